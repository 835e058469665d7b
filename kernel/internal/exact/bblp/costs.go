package bblp

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/lp"
)

// pseudoCosts (Bénichou and others, 1971) learns how far the bound falls, for each unit that an item's share has to
// move, when the item is taken or denied.
type pseudoCosts struct {
	items   []itemCosts
	overall itemCosts // the stand-in for items not yet branched on
}

type itemCosts struct{ take, deny average }

// average is a mean that follows recent samples once it has enough of them.
type average struct{ mean, samples float32 }

func (a *average) add(sample float32) {
	const window = 64
	if a.samples < window {
		a.samples++
	}
	a.mean += (sample - a.mean) / a.samples
}

func (a *average) merge(other average) {
	if other.samples > 0 {
		*a = average{
			a.mean + (other.mean-a.mean)*other.samples/(a.samples+other.samples), max(a.samples, other.samples),
		}
	}
}

func (a average) or(fallback average) float64 {
	if a.samples == 0 {
		a = fallback
	}
	return float64(a.mean)
}

func (p *pseudoCosts) reset(items int) {
	p.items, p.overall = buffer.Zeroed(p.items, items), itemCosts{}
}

// merge takes in what another worker has learnt. Much of that both had from the last merge, so the samples do not add
// up.
func (p *pseudoCosts) merge(other *pseudoCosts) {
	for at, costs := range other.items {
		p.items[at].take.merge(costs.take)
		p.items[at].deny.merge(costs.deny)
	}
}

// learn records the outcome of a branch. A side that was closed fell at least to the cutoff.
func (p *pseudoCosts) learn(b branch, s *lp.Simplex, open bool, cutoff int64) {
	if b.share == 0 {
		return
	}
	fall := b.lead + float64(b.bound-cutoff)
	if open {
		fall = max(0, b.lead-s.Lead(b.bound)) // a solve that gave up may have risen
	}
	if b.denies {
		rate := float32(fall / b.share)
		p.items[b.item].deny.add(rate)
		p.overall.deny.add(rate)
	} else {
		rate := float32(fall / (1 - b.share))
		p.items[b.item].take.add(rate)
		p.overall.take.add(rate)
	}
}

// score multiplies the falls expected on the two sides, which favours branches that shrink both. The deny side counts
// twice, as it keeps most of the box.
func (p *pseudoCosts) score(item int32, share float64) float64 {
	const floor = 1e-6
	costs := &p.items[item]
	deny := (costs.deny.or(p.overall.deny) + floor) * share
	return deny * deny * (costs.take.or(p.overall.take) + floor) * (1 - share)
}

// falls returns the falls expected on the two sides of a branch, and the fewer of their samples.
func (p *pseudoCosts) falls(item int32, share float64) (take, deny float64, samples float32) {
	costs := &p.items[item]
	return costs.take.or(p.overall.take) * (1 - share), costs.deny.or(p.overall.deny) * share, min(costs.take.samples,
		costs.deny.samples)
}

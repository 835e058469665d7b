package bblp

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// branch is one side of a node: its item is taken, or denied.
type branch struct {
	item   int32
	denies bool
	share  float64 // the item's value in the node's relaxation
	lead   float64 // of that relaxation over bound
	bound  int64   // of the node
	level  int     // branches since the queued node
}

const noItem = -1

// solved returns a branch of a solved node, which is known to be within a bound.
func solved(s *lp.Simplex, bound int64) branch {
	bound = min(bound, s.Bound())
	return branch{item: noItem, bound: bound, lead: s.Lead(bound)}
}

// pseudoCosts learns how far the bound falls, for each unit that an item's share
// has to move, when the item is taken or denied.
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

func (a average) or(fallback average) float64 {
	if a.samples == 0 {
		a = fallback
	}
	return float64(a.mean)
}

func (p *pseudoCosts) reset(items int) {
	p.items, p.overall = buffer.Zeroed(p.items, items), itemCosts{}
}

// learn records the outcome of a branch. A side that was closed fell at least to
// the target.
func (p *pseudoCosts) learn(b branch, s *lp.Simplex, open bool, target int64) {
	if b.share == 0 {
		return
	}
	fall := b.lead + float64(b.bound-target)
	if open {
		fall = b.lead - s.Lead(b.bound)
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

// score multiplies the falls expected on the two sides, which favours branches that
// shrink both. The deny side counts twice, as it keeps most of the box.
func (p *pseudoCosts) score(item int32, share float64) float64 {
	const floor = 1e-6
	costs := &p.items[item]
	deny := (costs.deny.or(p.overall.deny) + floor) * share
	return deny * deny * (costs.take.or(p.overall.take) + floor) * (1 - share)
}

// choose returns the column to branch on, or false if the node is done.
func (w *worker) choose(s *lp.Simplex, from branch) (column int, b branch, ok bool) {
	b = solved(s, from.bound)
	b.level = from.level + 1
	column, best := -1, 0.0
	for _, fraction := range s.Fractions() {
		if score := w.costs.score(s.Item(fraction.Column), fraction.Value); column < 0 || score > best {
			column, best, b.share = fraction.Column, score, fraction.Value
		}
	}
	if column < 0 {
		// The relaxation looks whole. That closes the node only if the exact check
		// and the bound agree; else rounding misled us, and we branch on.
		w.offer(s)
		if b.bound < w.tree.Board.Target() {
			return 0, b, false
		}
		if column = freeColumn(s, s.Round()); column < 0 {
			return 0, b, false
		}
	}
	b.item = s.Item(column)
	return column, b, true
}

// freeColumn returns the column of a choice's item in the first class that has
// several live items, or −1 if the box is that one choice.
func freeColumn(s *lp.Simplex, choice []int32) int {
	for g := range s.Groups() {
		if class, first, end := s.Group(g); countLive(s, first, end) > 1 {
			return s.Column(choice[class])
		}
	}
	return -1
}

func countLive(s *lp.Simplex, first, end int) (live int) {
	for c := first; c < end; c++ {
		if s.Live(c) {
			live++
		}
	}
	return live
}

// findDenied lists the columns that go when a column's item is denied. This is
// orbital branching: the item is also denied to each class of the same orbit that
// has all of this class's live items. A choice in which such a class takes it
// stays in the box when the two classes swap, keeps its totals, and is then on
// the side that takes the item. That holds for any box, however it was reached,
// so it is sound together with fixing and with stealing.
func (w *worker) findDenied(s *lp.Simplex, column int) {
	w.denied = append(w.denied[:0], column)
	own, orbits := s.GroupOf(column), w.tree.Orbits
	class, first, end := s.Group(own)
	orbit := orbits.Of(class)
	if orbit == symmetry.None {
		return
	}
	start := w.tree.Instance.Start
	w.ranks = buffer.Zeroed(w.ranks, int(start[class+1]-start[class]))
	for c := first; c < end; c++ {
		w.ranks[orbits.Rank(s.Item(c))] = s.Live(c)
	}
	needed, rank := countLive(s, first, end), orbits.Rank(s.Item(column))
	for g := range s.Groups() {
		class, first, end := s.Group(g)
		if g == own || orbits.Of(class) != orbit {
			continue
		}
		shared, twin := 0, -1
		for c := first; c < end; c++ {
			if r := orbits.Rank(s.Item(c)); w.ranks[r] && s.Live(c) {
				if shared++; r == rank {
					twin = c
				}
			}
		}
		if shared == needed {
			w.denied = append(w.denied, twin)
		}
	}
	w.total += int64(2 * s.Width())
	w.counts.FixedBySymmetry += int64(len(w.denied) - 1)
}

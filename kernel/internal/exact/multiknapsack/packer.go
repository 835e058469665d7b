package multiknapsack

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// verdict is what is known of a subset.
type verdict uint8

const (
	undecided verdict = iota
	packed
	unpackable
)

// packer decides whether a subset can be packed into the bins, by bin completion (Korf; Fukunaga and Korf). It
// fills one bin at a time. The largest object left goes in some bin, together with each set of others that wastes
// no more than the subset can spare. Subset sums lead straight to those sets.
//
// Of equal empty bins only the first is tried. A set is dominated, and skipped, if another object could join it or
// replace a smaller one: making that change in a packing leaves a packing, with a fuller bin. One goroutine uses a
// packer at a time.
type packer struct {
	*model
	control  *monitor.Control
	maxWords int

	order   []int32 // the kinds, as they are tried
	left    []int32 // by kind: objects not yet placed
	slack   []int64 // by resource: what the open bins may still waste
	closed  []bool  // by bin
	levels  []level // one for each bin filled
	packing []placement

	work, limit, nextPoll monitor.Work
	skipped               int64 // bins not tried, for an equal one
}

// level is the filling of one bin.
type level struct {
	bin        int
	first      int     // its first placement
	room       []int64 // by resource
	kinds      []int32 // those that may join
	suffixSize []int64 // by place in kinds and resource: the total size from there on
	sums       sums
}

func newPacker(m *model, control *monitor.Control, memory int64) *packer {
	return &packer{
		model: m, control: control, levels: make([]level, len(m.capacity)), closed: make([]bool, len(m.capacity)),
		maxWords: int(max(1, min(maxSumWords, memory/int64(8*(maxSumRows+1)*len(m.capacity))))),
	}
}

// decide spends up to about the given effort on a subset. An order that starts badly can take very
// long, so half of any effort beyond the first goes to short tries in shuffled orders.
func (p *packer) decide(chosen subset, effort monitor.Work, random *rand.Rand) verdict {
	start, short := p.work, p.firstEffort()
	for effort > short && p.work-start < effort/2 && !p.control.Stopped() {
		if v := p.try(chosen, short, random); v != undecided {
			return v
		}
	}
	return p.try(chosen, max(short, effort/2), nil)
}

// firstEffort is enough to fill each bin a few times.
func (m *model) firstEffort() monitor.Work {
	bins := int64(len(m.capacity))
	return minEffort + bins*(effortKindWork*int64(len(m.kinds))+min(m.total[m.main]/bins, maxCapacityWork))
}

// try searches in one order: from the largest kind down or, given a source of randomness, roughly so.
func (p *packer) try(chosen subset, effort monitor.Work, random *rand.Rand) verdict {
	p.limit = p.work + effort
	p.left = append(p.left[:0], chosen.counts...)
	p.packing = p.packing[:0]
	p.slack, p.order = append(p.slack[:0], p.total...), p.order[:0]
	for k, count := range chosen.counts {
		if count > 0 {
			p.order = append(p.order, int32(k))
		}
		for r, size := range p.kinds[k].size {
			p.slack[r] -= int64(count) * size
		}
	}
	if random != nil {
		sizes, noise := make([]float64, len(p.kinds)), random.Float64()
		for _, k := range p.order {
			sizes[k] = p.kinds[k].relativeSize * (1 + 2*noise*random.Float64())
		}
		slices.SortFunc(p.order, func(a, b int32) int { return cmp.Compare(sizes[b], sizes[a]) })
	}
	clear(p.closed)
	p.work += int64(tryWork + tryKindWork*len(chosen.counts))
	switch {
	case p.fill(0, p.order):
		return packed
	case p.work > p.limit:
		return undecided
	}
	return unpackable
}

// givesUp reports whether the effort is spent, or the solve is stopped.
func (p *packer) givesUp() bool {
	if p.work > p.nextPoll {
		p.nextPoll = p.work + monitor.Millisecond
		if p.control.Stopped() {
			p.limit = -1
		}
	}
	return p.work > p.limit
}

// fill packs what is left of the given kinds into the open bins.
func (p *packer) fill(depth int, kinds []int32) bool {
	for len(kinds) > 0 && p.left[kinds[0]] == 0 {
		kinds = kinds[1:]
	}
	if len(kinds) == 0 {
		return true
	}
	largest := &p.kinds[kinds[0]]
	for bin, capacity := range p.capacity {
		p.work += binWork
		if p.closed[bin] || !largest.allows(bin) || !flat.Within(largest.size, capacity) {
			continue
		}
		if equal := p.equalBefore[bin]; equal != none && !p.closed[equal] {
			p.skipped++
			continue
		}
		l := &p.levels[depth]
		l.bin = bin
		l.first = len(p.packing)
		l.room = append(l.room[:0], capacity...)
		p.closed[bin] = true
		p.put(l, kinds[0])
		p.listCandidates(l, kinds)
		if p.complete(depth, 0, kinds) {
			return true
		}
		p.takeBack(l)
		p.closed[bin] = false
		if p.givesUp() {
			break
		}
	}
	return false
}

func (p *packer) put(l *level, kind int32) {
	p.left[kind]--
	p.packing = append(p.packing, placement{kind, int32(l.bin)})
	for r, size := range p.kinds[kind].size {
		l.room[r] -= size
	}
}

func (p *packer) takeBack(l *level) {
	kind := p.packing[len(p.packing)-1].kind
	p.left[kind]++
	p.packing = p.packing[:len(p.packing)-1]
	for r, size := range p.kinds[kind].size {
		l.room[r] += size
	}
}

// listCandidates lists the kinds that may join a bin, with their totals and subset sums.
func (p *packer) listCandidates(l *level, kinds []int32) {
	l.kinds = l.kinds[:0]
	for _, k := range kinds {
		if p.left[k] > 0 && p.kinds[k].allows(l.bin) && flat.Within(p.kinds[k].size, l.room) {
			l.kinds = append(l.kinds, k)
		}
	}
	resources := len(l.room)
	l.suffixSize = buffer.Sized(l.suffixSize, (len(l.kinds)+1)*resources)
	clear(l.suffixSize[len(l.kinds)*resources:])
	l.sums.begin(l.room[p.main], p.maxWords)
	for place, k := range slices.Backward(l.kinds) {
		copies, sizes := int64(p.left[k]), p.kinds[k].size
		for r, size := range sizes {
			l.suffixSize[place*resources+r] = l.suffixSize[(place+1)*resources+r] + copies*size
		}
		p.work += int64(sumRowWork + l.sums.prepend(sizes[p.main], copies))
	}
	p.work += int64(listWork + listKindWork*len(kinds))
}

// canFill reports whether the kinds from a place on may fill a bin as far as it must be.
func (p *packer) canFill(l *level, place int) bool {
	p.work += canFillWork
	for r, room := range l.room {
		if room-l.suffixSize[place*len(l.room)+r] > p.slack[r] {
			return false
		}
	}
	room := l.room[p.main]
	return l.sums.reaches(len(l.kinds)-place, room-p.slack[p.main], room)
}

// complete adds to a bin each set of the kinds from a place on, and goes on to the next bin.
func (p *packer) complete(depth, place int, kinds []int32) bool {
	l := &p.levels[depth]
	for ; place < len(l.kinds); place++ {
		if !p.canFill(l, place) || p.givesUp() {
			return false
		}
		if k := l.kinds[place]; p.left[k] > 0 && flat.Within(p.kinds[k].size, l.room) {
			p.put(l, k)
			next := place
			if p.left[k] == 0 {
				next++
			}
			if p.complete(depth, next, kinds) {
				return true
			}
			p.takeBack(l)
		}
	}
	if !flat.Within(l.room, p.slack) || p.dominated(l) {
		return false
	}
	for r, room := range l.room {
		p.slack[r] -= room
	}
	done := p.fill(depth+1, kinds)
	for r, room := range l.room {
		p.slack[r] += room
	}
	return done
}

// dominated reports whether an object that is left could join a bin, or replace a smaller one
// other than the bin's first.
func (p *packer) dominated(l *level) bool {
	inside := p.packing[l.first+1:]
	p.work += int64(swapWork * len(l.kinds) * (1 + len(inside)))
	for _, k := range l.kinds {
		if p.left[k] == 0 {
			continue
		}
		size := p.kinds[k].size
		if flat.Within(size, l.room) {
			return true
		}
		for _, other := range inside {
			var short, grown int64 // short is negative if the new object is smaller in a resource, or does not fit
			for r, smaller := range p.kinds[other.kind].size {
				short |= (size[r] - smaller) | (l.room[r] + smaller - size[r])
				grown |= size[r] - smaller
			}
			if p.anywhere && short >= 0 && grown > 0 {
				return true
			}
		}
	}
	return false
}

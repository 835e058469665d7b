package dp

import (
	"math"
	"slices"
	"unsafe"
)

// state is a choice: the base, with some flips of the core.
//
// A list of states is sorted by key and then by weight, an order that a flip preserves. Among equal keys the profits
// rise, because a state that is no lighter than another and no more profitable is dominated.
type state struct {
	totals
	step // its last flip, until the trail has it
}

const stateBytes = int64(unsafe.Sizeof(state{}))

// expand returns the states that any one of a class's flips makes of a list, without those that are dominated or cannot
// reach the target. It merges halves, so that a large class costs only a logarithm more. The result is meaningless if
// the solver has halted.
func (s *solver) expand(list []state, flips []flip, outside *rates) []state {
	if len(flips) == 1 {
		if s.haltsBefore(len(list)) {
			return nil
		}
		return s.shift(list, &flips[0], outside)
	}
	a := s.expand(list, flips[:len(flips)/2], outside)
	b := s.expand(list, flips[len(flips)/2:], outside)
	if len(a) == 0 {
		a, b = b, a
	}
	defer s.pool.put(b)
	if len(b) == 0 || s.haltsBefore(len(a)+len(b)) {
		return a
	}
	defer s.pool.put(a)
	s.work += mergeWork * int64(len(a)+len(b))
	return merge(s.pool.get(len(a)+len(b)), a, b)
}

// shift applies a flip to each state, records any that is the best so far, and keeps those that could reach the target
// with flips from outside the core.
//
// What a state has left of the gap must pay for one more flip. In each dimension it must also pay for shedding the
// weight that is over the capacity, or for filling or wasting the slack.
func (s *solver) shift(list []state, f *flip, outside *rates) []state {
	out, kept := s.pool.get(len(list)), 0
	capacity := s.dims[0].capacity
	price := s.dims[0].price
	gain := outside[gaining(0)]
	shed := outside[shedding(0)]
	target := s.target
	key := int64(-1)
	keyGap := 0.0
	keyNeed := int64(0)
	for at := range list {
		next := state{list[at].plus(f.totals), step{list[at].previous, f.item}}
		if next.key != key {
			key = next.key
			keyGap, keyNeed = s.keyTerms(key, outside)
		}
		slack := capacity - next.weight
		improves := (s.best.profit-next.profit)&^slack < 0 // more profit, and slack ≥ 0, in one branch
		if improves && s.fits(next.totals) {
			s.record(next.profit, next.step, step{root, unchanged})
		}
		gapLeft := float64(next.profit-target) + price*float64(slack) + keyGap
		need := max(keyNeed, ordered(gain*float64(slack)), ordered(shed*float64(-slack)))
		out[kept] = next
		if ordered(gapLeft) >= need {
			kept++
		}
	}
	s.work += flipWork + shiftWork*int64(len(list)*len(s.dims))
	s.states += int64(kept)
	return out[:kept]
}

// keyTerms returns what the dimensions in a key add to the gap left, and the least that they require of it.
func (s *solver) keyTerms(key int64, outside *rates) (gapLeft float64, need int64) {
	gapLeft, need = s.allowance, ordered(outside[anyFlip])
	for at := 1; at < len(s.dims); at++ {
		d := &s.dims[at]
		slack := float64(d.capacity - d.in(key))
		gapLeft += d.price * slack
		need = max(need, ordered(outside[gaining(at)]*slack), ordered(outside[shedding(at)]*-slack))
	}
	return gapLeft, need
}

// ordered returns an integer that keeps the order of floats above 0, and puts the others below those. Unlike floats,
// integers are compared without a branch.
func ordered(v float64) int64 { return int64(math.Float64bits(v)) }

// before reports whether a comes first in a list. Of equal weights, the more profitable does.
func before(a, b *totals) bool {
	if a.key != b.key {
		return a.key < b.key
	}
	if a.weight != b.weight {
		return a.weight < b.weight
	}
	return a.profit >= b.profit
}

// merge merges two lists into out, whose length is the sum of theirs, and drops the dominated states.
func merge(out, a, b []state) []state {
	kept := 0
	key := int64(-1)
	profit := int64(0)
	for i, j := 0, 0; i+j < len(out); {
		var next *state
		if j == len(b) || i < len(a) && before(&a[i].totals, &b[j].totals) {
			next, i = &a[i], i+1
		} else {
			next, j = &b[j], j+1
		}
		if next.key != key || next.profit > profit {
			out[kept] = *next
			key = next.key
			profit = next.profit
			kept++
		}
	}
	return out[:kept]
}

// pool keeps the lists that are not in use.
type pool struct {
	free  [][]state
	bytes int64 // of these and the ones in use
}

// get returns the smallest free list that is long enough, or else a new one, for which it drops a free one.
func (p *pool) get(length int) []state {
	best := -1
	for at, list := range p.free {
		if cap(list) >= length && (best < 0 || cap(list) < cap(p.free[best])) {
			best = at
		}
	}
	if best >= 0 {
		list := p.free[best]
		p.free = slices.Delete(p.free, best, best+1)
		return list[:length]
	}
	if len(p.free) > 0 {
		p.bytes -= stateBytes * int64(cap(p.free[0]))
		p.free = slices.Delete(p.free, 0, 1)
	}
	list := make([]state, length, withHeadroom(length))
	p.bytes += stateBytes * int64(cap(list))
	return list
}

// withHeadroom returns the capacity that a new list gets.
func withHeadroom(length int) int { return length + length/2 + 32 }

func (p *pool) put(list []state) {
	if cap(list) > 0 {
		p.free = append(p.free, list)
	}
}

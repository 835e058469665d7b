package dp

import (
	"math"
	"math/bits"

	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// solver is the expanding-core DP on one view.
//
// It works in rounds. A round finds the best choice that reaches its target, or proves that there is none. The targets
// fall from the bound, so no round needs a good incumbent to prune by, and each lowers the bound.
type solver struct {
	subproblem

	round         round
	nextGap       float64 // of the next round, or 0 before the first
	lastRoundWork monitor.Work

	core     expandingCore
	pool     pool
	trail    trail
	selector core.Selector
}

// round is the progress of the search for one target.
type round struct {
	list     []state // empty between rounds
	beganAt  monitor.Work
	pairedAt monitor.Work // the round's own work after its last pairing
}

// begin starts on the view. The base is as for setBase.
func (s *solver) begin(base []int32) {
	s.dropList()
	s.nextGap = 0
	s.lastRoundWork = 0
	s.setBase(base)
}

func (s *solver) dropList() {
	s.pool.put(s.round.list)
	s.round.list = nil
}

// run works until it is done, has halted, or has spent the given work in all.
func (s *solver) run(until monitor.Work) {
	for s.work < until && !s.done() && !s.halted {
		if len(s.round.list) == 0 {
			s.beginRound()
		} else {
			s.step()
		}
	}
}

// step lets the next class enter. If that would double the round's work since the last pairing, it pairs first.
func (s *solver) step() {
	r := &s.round
	class, outside, ok := s.core.next()
	if !ok {
		s.endRound()
		return
	}
	s.listFlips(class)
	workAfter := s.work - r.beganAt + expansionWork(r.list, len(s.flips))
	if workAfter > 2*r.pairedAt+firstPairing {
		before := s.work
		s.pairBeyondCore((workAfter - r.pairedAt) / 2)
		r.pairedAt = workAfter + s.work - before
		if s.done() || s.halted {
			return
		}
		s.listFlips(class)
	}
	r.list = s.advance(r.list, &outside)
	s.trail.collect(r.list)
	if len(r.list) == 0 && !s.halted {
		s.endRound()
	}
}

func (s *solver) beginRound() {
	if s.nextGap == 0 {
		s.nextGap = s.firstGap()
	}
	s.setTarget(max(s.cutoff, min(s.bound, s.profitAt(s.nextGap))))
	s.work += s.core.begin(&s.subproblem)
	s.trail.reset()
	s.round = round{list: s.baseList(), beganAt: s.work}
}

// firstGap returns a gap that pays for a flip in each of a few classes.
func (s *solver) firstGap() float64 {
	s.selector.Begin(firstCore)
	for class, cost := range s.minCost {
		s.selector.Add(int32(class), float32(max(0, cost)))
	}
	_, greatest := s.selector.Finish()
	return min(max(float64(greatest), 0.5), hugeCost)
}

// endRound records that no choice reaches the target. It widens the gap, the faster the less the work has grown.
func (s *solver) endRound() {
	s.dropList()
	s.bound = min(s.bound, s.target-1)
	work := s.work - s.round.beganAt + int64(s.classes()) + roundWork
	growth := gapGrowth
	switch ratio := float64(work) / float64(max(1, s.lastRoundWork)); {
	case ratio < lowWorkGrowth:
		growth = fastGapGrowth
	case ratio > highWorkGrowth && s.lastRoundWork > 0:
		growth = slowGapGrowth
	}
	s.nextGap = growth * max(s.nextGap, s.gap())
	s.lastRoundWork = work
}

func (s *solver) baseList() []state {
	return append(s.pool.get(1)[:0], state{s.baseTotals, step{root, unchanged}})
}

// expansionWork estimates the work of applying so many flips to a list.
func expansionWork(list []state, flips int) monitor.Work {
	return int64(shiftWork+mergeWork*bits.Len(uint(flips-1))) * int64(len(list)) * int64(flips)
}

// advance replaces a list by the one in which the class at hand may flip too.
func (s *solver) advance(list []state, outside *rates) []state {
	if len(s.flips) == 1 { // the target has risen, and the gap pays for none any more
		return list
	}
	next := s.expand(list, s.flips, outside)
	s.pool.put(list)
	s.trail.take(next)
	s.work += trailWork * int64(len(next))
	return next
}

// haltsBefore reports whether to give up, rather than make a list of the given length.
func (s *solver) haltsBefore(length int) bool {
	s.halted = s.halted || len(s.trail.steps) > math.MaxInt32-length
	return s.halts(s.bytes() + (stateBytes+stepBytes)*int64(withHeadroom(length)))
}

// record makes the flips of two states the best choice.
func (s *solver) record(profit int64, a, b step) {
	s.best.profit = profit
	s.best.items = s.trail.items(s.trail.items(s.best.items[:0], a), b)
	s.narrow(profit+1, s.bound)
}

// release ends the search, and frees its memory unless there is little.
func (s *solver) release() {
	s.dropList()
	if s.bytes() > maxIdleBytes {
		s.pool = pool{}
		s.trail = trail{}
	}
}

// bytes returns the memory that grows with the gap.
func (s *solver) bytes() int64 { return s.pool.bytes + stepBytes*int64(cap(s.trail.steps)) }

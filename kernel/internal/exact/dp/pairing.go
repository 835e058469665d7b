package dp

import (
	"iter"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// pairBeyondCore is a primal heuristic, after Horowitz and Sahni's two lists. Where many flips cost almost nothing, the
// optimum is a matter of filling the capacity exactly, and one list would have to grow as long as the weights are
// large. So it builds a second list from classes outside the core, and pairs the states of the two. Then only the
// product of their lengths must be that large.
//
// The classes that would enter soon give the densest sums, and scattered ones the widest, so it tries both.
func (s *solver) pairBeyondCore(work monitor.Work) {
	const scatter = 2654435761 // a prime above any number of classes
	s.pairWith(work/2, s.core.outside(0, 1))
	if !s.halted && !s.done() {
		s.pairWith(work/2, s.core.outside(s.round.pairedAt, scatter))
	}
}

// pairWith builds a second list from some classes, and pairs it with the round's.
func (s *solver) pairWith(work monitor.Work, classes iter.Seq[int32]) {
	steps, until := len(s.trail.steps), s.work+work
	second := s.baseList()
	var free rates // the first list may supply any flip
	for class := range classes {
		s.listFlips(class)
		for len(s.flips) > 3 && expansionWork(second, len(s.flips)) > until-s.work {
			s.flips = s.flips[:(len(s.flips)+1)/2]
		}
		// Before an expensive class, see whether the list is long enough already.
		if len(second) > 1 && expansionWork(second, len(s.flips)) > 3*s.pairingWork(second) {
			s.pair(second)
			if s.done() {
				break
			}
		}
		second = s.advance(second, &free)
		if len(second) == 0 || s.work >= until || s.halted || s.done() {
			break
		}
	}
	if !s.halted {
		s.pair(second)
	}
	s.pool.put(second)
	s.trail.steps = s.trail.steps[:steps]
}

// outside yields the classes outside the core, from every stride-th place of the main dimension's two heaps in turn.
// A class may be in both heaps, but is yielded once.
func (c *expandingCore) outside(first, stride int64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		heaps, seen := c.heaps[gaining(0):gaining(1)], map[int32]bool{}
		for draw := range int64(max(len(heaps[0]), len(heaps[1]))) {
			for _, h := range heaps {
				if draw >= int64(len(h)) {
					continue
				}
				class := h[(first+draw*stride)%int64(len(h))].class()
				if !c.entered[class] && !seen[class] && !yield(class) {
					return
				}
				seen[class] = true
			}
		}
	}
}

// pair joins each state of the second list to the last state of the round's that keeps it within the capacities, in
// the lists' order. With one dimension, that is its best partner.
func (s *solver) pair(second []state) {
	full := totals{weight: s.dims[0].capacity}
	for _, d := range s.keyDims() {
		full.key += d.capacity << d.shift
	}
	first := s.round.list
	at := len(first) - 1
	for _, partner := range second {
		change := partner.minus(s.baseTotals)
		limit := totals{full.key - change.key, full.weight - change.weight, -1}
		for at >= 0 && !before(&first[at].totals, &limit) {
			at--
		}
		if at < 0 {
			break
		}
		if both := first[at].plus(change); both.profit > s.best.profit && s.fits(both) {
			s.record(both.profit, first[at].step, partner.step)
		}
	}
	s.work += s.pairingWork(second)
}

func (s *solver) pairingWork(second []state) monitor.Work {
	return pairWork * int64(len(s.round.list)+len(second))
}

package dp

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// subproblem is a view, restated as flips of a base, with what is known of its optimum.
//
// At any prices λ ≥ 0, a choice's profit equals
//
//	the base's profit + λ·(the base's slack) − its flips' reduced costs − λ·(its own slack).
//
// So the flips of a choice that fits and reaches a target profit cost at most a known amount, the gap.
type subproblem struct {
	view
	meter

	base       []int32
	baseTotals totals
	baseSlack  float64   // λ·(the base's slack)
	minCost    []float64 // by class: the least reduced cost of a flip
	baseError  float64   // what negative reduced costs, and the rounding of the priced weights, can add to a gap

	best struct {
		profit int64   // or incumbent.NoProfit
		items  []int32 // in which it differs from the base
	}
	offered struct { // the last best choice that was shown to the incumbent
		profit int64 // or incumbent.NoProfit
		choice []int32
		spare  []int64 // by dimension of the instance
	}
	cutoff    int64   // the least profit that is of use
	bound     int64   // on the choices that reach the cutoff
	target    int64   // the least profit that is looked for now; at least the cutoff
	allowance float64 // baseError, and the rounding of numbers as large as the target's gap

	flips  []flip // of the class at hand
	pricer pricer
}

// meter counts a search's work, and holds its limits.
type meter struct {
	stopped  func() bool
	memory   int64
	halted   bool // by a stop, by the memory limit, or for having no more to give
	work     monitor.Work
	polledAt monitor.Work // the work at the last look for a stop
	states   int64
}

// halts reports whether to give up, rather than hold so many bytes.
func (m *meter) halts(bytes int64) bool {
	if m.work > m.polledAt+pollInterval {
		m.polledAt = m.work
		m.halted = m.halted || m.stopped()
	}
	m.halted = m.halted || bytes > m.memory
	return m.halted
}

// flip takes an item in place of its class's item in the base. Its totals are the change that this makes.
type flip struct {
	totals
	item int32
}

// setBase starts from a choice that is about the best at the view's prices. If there is none, the view must have one
// dimension, and setBase finds the price and the base.
func (s *subproblem) setBase(base []int32) {
	s.halted = false
	s.cutoff = 0
	s.base = buffer.Sized(s.base, s.classes())
	copy(s.base, base)
	if base == nil {
		s.work += readWork * s.pricer.solve(&s.view, s.base)
	}
	s.minCost = buffer.Sized(s.minCost, s.classes())
	s.baseTotals = totals{}
	negativeCosts := 0.0
	for i, from := range s.base {
		least := hugeCost
		for j := s.start[i]; j < s.start[i+1]; j++ {
			if j != from {
				least = min(least, s.cost(from, j))
			}
		}
		s.minCost[i] = least
		s.baseTotals = s.baseTotals.plus(s.item(from))
		negativeCosts -= min(least, 0)
	}
	s.work += baseWork + costWork*int64(len(s.weight)*len(s.dims))

	pricedTotal := 0.0
	s.baseSlack = s.dims[0].price * float64(s.dims[0].capacity-s.baseTotals.weight)
	for at, d := range s.dims {
		pricedTotal += d.price * float64(d.total)
		if at > 0 {
			s.baseSlack += d.price * float64(d.capacity-d.in(s.baseTotals.key))
		}
	}
	s.baseError = negativeCosts*certify.SumFactor + s.margin(3*pricedTotal)
	s.bound = s.profitAt(-s.baseError - s.margin(1))
	s.best.profit, s.offered.profit = incumbent.NoProfit, incumbent.NoProfit
	s.best.items = s.best.items[:0]
	if s.fits(s.baseTotals) {
		s.best.profit = s.baseTotals.profit
	}
}

// margin covers the rounding of three sums together: baseSlack, the gap that a state has left, and the reduced costs
// of its later flips, each of which is a sum of its own. A sum has a product for each dimension, a profit and the
// allowance. Over all classes the products are within the priced total weight, T. A profit matters only if it is within
// T of the gap, and the gap is within T of the distance from the base's profit to the target. So the size is 3T, which
// setBase accounts for, plus that distance, which setTarget does.
func (s *subproblem) margin(size float64) float64 { return certify.Margin(size, len(s.dims)+2) }

// setTarget looks for profits from the given one up. Its allowance also serves any higher target.
func (s *subproblem) setTarget(target int64) {
	s.target = target
	s.allowance = s.baseError + s.margin(math.Abs(float64(s.baseTotals.profit-target))+1)
}

// gap returns the most that the flips of a choice that reaches the target can cost.
func (s *subproblem) gap() float64 {
	return s.baseSlack + float64(s.baseTotals.profit-s.target) + s.allowance
}

// profitAt is the inverse of gap, without the allowance. It rounds down, and stays within ±2^62.
func (s *subproblem) profitAt(gap float64) int64 {
	return s.baseTotals.profit + int64(max(-0x1p61, min(math.Floor(s.baseSlack-gap), 0x1p61)))
}

// liveClasses returns how many classes have a flip within a gap.
func (s *subproblem) liveClasses(gap float64) (live int) {
	for _, cost := range s.minCost {
		if cost <= gap {
			live++
		}
	}
	return live
}

// narrow confines the search to the profits from cutoff to bound.
func (s *subproblem) narrow(cutoff, bound int64) {
	s.cutoff = max(s.cutoff, cutoff, s.best.profit+1)
	s.bound = min(s.bound, bound)
	s.target = max(s.target, s.cutoff)
}

// done reports whether it is proved that no choice of the view reaches the cutoff.
func (s *subproblem) done() bool { return s.bound < s.cutoff }

// listFlips finds the flips of a class that cost no more than the gap. The first changes nothing.
func (s *subproblem) listFlips(class int32) {
	from, gap := s.base[class], s.gap()
	s.flips = append(s.flips[:0], flip{item: unchanged})
	for j := s.start[class]; j < s.start[class+1]; j++ {
		if j != from && s.cost(from, j) <= gap {
			s.flips = append(s.flips, flip{s.item(j).minus(s.item(from)), j})
		}
	}
	s.work += classWork + readWork*int64(s.start[class+1]-s.start[class])
}

// choice writes out the best choice.
func (s *subproblem) choice(into []int32) []int32 {
	into = append(into[:0], s.base...)
	for _, item := range s.best.items {
		nextClass, _ := slices.BinarySearch(s.start, item+1)
		into[nextClass-1] = item
	}
	return into
}

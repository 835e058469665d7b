package dp

import "github.com/mmkp/mmkp/kernel/internal/engine/monitor"

// Budget solves a multiple-choice knapsack with one dimension, for callers outside the schedule. It needs no root, and
// keeps its memory from call to call.
type Budget struct {
	// Stopped is asked now and then whether to give up. It must be set.
	Stopped func() bool
	// Memory is the most that one Solve may hold.
	Memory int64

	solver solver
}

// Set gives the classes, and each item's weight and profit, as a flat.Instance holds them: each
// class has a weight of 0. They must not change during a Solve.
func (b *Budget) Set(start []int32, weight, profit []int64) {
	v := &b.solver.view
	v.start = start
	v.weight = weight
	v.profit = profit
	v.key = v.key[:0]
	v.dims = append(v.dims[:0], dimension{total: v.total(weight)})
}

// Solve returns the profit of the best choice that it finds within a capacity ≥ 0, a bound on
// all of them, and the work spent. The first two are equal unless it gave up. With no work to
// spend, the bound is the relaxation's.
func (b *Budget) Solve(capacity int64, work monitor.Work) (profit, bound int64, spent monitor.Work) {
	d := &b.solver.dims[0]
	d.capacity = min(capacity, d.total)
	return b.solve(nil, work)
}

// Again repeats the last Solve after slight changes to the profits, from the price that it found.
func (b *Budget) Again(work monitor.Work) (profit, bound int64, spent monitor.Work) {
	return b.solve(b.solver.base, work)
}

func (b *Budget) solve(base []int32, work monitor.Work) (profit, bound int64, spent monitor.Work) {
	s := &b.solver
	s.meter = meter{stopped: b.Stopped, memory: b.Memory}
	s.begin(base)
	s.narrow(0, s.bound)
	s.run(work)
	s.release()
	return s.best.profit, max(s.bound, s.best.profit), s.work
}

// Choice writes the choice that Solve found into a buffer.
func (b *Budget) Choice(into []int32) []int32 { return b.solver.choice(into) }

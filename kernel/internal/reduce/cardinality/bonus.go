package cardinality

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/dp"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Bonus is the technique for a single dimension. It needs no root. It bounds the count exactly, whereas with several
// items to a class the relaxation may allow a count that no choice has.
//
// A choice's profit is bonus × its count, plus a remainder, which its own linear relaxation bounds. If the bonus is
// positive, the count is at most the greatest that fits. If it is negative, the count is at least the smallest that
// reaches the cutoff. Either limit is a knapsack problem with small profits, which the DP solves quickly.
type Bonus struct {
	job    *technique.Job
	counts counts
	budget dp.Budget
	spent  monitor.Work

	weight, profit []int64 // of the knapsack at hand
}

var unitPrice = []float64{1}

// Start implements technique.Technique. It cuts only once, as presolve may drop the cut again.
func (b *Bonus) Start(job *technique.Job) bool {
	b.job, b.spent = job, 0
	return job.Presolve && job.Restarts == 0 && job.Instance.Dims() == 1 && !job.Instance.Sparse()
}

// Expect implements technique.Technique.
func (b *Bonus) Expect(int64) technique.Forecast {
	in := b.job.Instance
	return technique.Forecast{
		ProofWork: technique.Unknown, SetupWork: float64(passWork(in)), Bytes: float64(60 * in.Items()),
	}
}

// Run implements technique.Technique.
func (b *Bonus) Run(budget technique.Budget) technique.Report {
	in, c := b.job.Instance, &b.counts
	classes, _ := slices.BinarySearch(in.Start[:in.Classes()], sampleItems)
	c.find(in, unitPrice, classes)
	if !(math.Abs(c.bonus) > c.spread) {
		return technique.Report{Work: sampleItemWork * int64(len(c.of)), Done: true}
	}
	c.find(in, unitPrice, in.Classes())
	b.spent = passWork(in)
	b.budget.Stopped = b.job.Control.Stopped
	b.budget.Memory = budget.Memory
	size := math.Round(math.Abs(c.bonus))
	if !(size > c.spread && size*float64(c.total)+float64(in.Total(in.ProfitRow())) < 1<<(flat.SumBits-1)) {
		return technique.Report{Work: b.spent, Done: true}
	}
	s := side{sign: int64(math.Copysign(1, c.bonus))}
	weight, capacity := in.Weight, in.Capacity[0]
	if s.sign < 0 { // the profit that a choice forgoes is its weight
		capacity = -b.combine(&b.weight, -1, 0) - b.job.Incumbent.Cutoff()
		weight = b.weight
	}
	countOffset := b.combine(&b.profit, 0, s.sign)
	s.limit = countOffset + b.solve(weight, max(0, capacity), dpPasses*passWork(in))
	remainderOffset := b.combine(&b.profit, 1, -s.sign*int64(size))
	s.bound = remainderOffset + b.solve(in.Weight, in.Capacity[0], 0) + int64(size)*s.limit
	b.job.Incumbent.TightenBound(s.bound)
	// If the profits are on the line, the cut would say no more than the bound does. If they are far off it, the cut
	// prunes too little to pay for the DP's second dimension.
	edited := c.spread > onLine && c.spread < size/spreadDivisor && !b.job.Incumbent.Closed() && b.binds(s)
	if edited {
		c.cut(in, s)
		b.job.Control.Count(monitor.Counters{Cuts: 1})
	}
	return technique.Report{Work: b.spent, Done: true, Edited: edited}
}

// binds reports whether the incumbent has reached a side's limit.
func (b *Bonus) binds(s side) bool {
	choice, profit := b.job.Incumbent.Best(nil)
	return profit != incumbent.NoProfit && s.sign*b.counts.sum(choice) >= s.limit
}

// combine fills a row with profits × each item's profit + counts × its count, less the least such value of its class.
// It returns the sum of those least values.
func (b *Bonus) combine(row *[]int64, profits, counts int64) (least int64) {
	in := b.job.Instance
	*row = buffer.Sized(*row, in.Items())
	for j, count := range b.counts.of {
		(*row)[j] = profits*in.Profit[j] + counts*count
	}
	for i := range in.Classes() {
		class := (*row)[in.Start[i]:in.Start[i+1]]
		shift := slices.Min(class)
		for j := range class {
			class[j] -= shift
		}
		least += shift
	}
	return least
}

// solve returns a bound on the knapsack with the profits at hand.
func (b *Bonus) solve(weight []int64, capacity int64, work monitor.Work) int64 {
	b.budget.Set(b.job.Instance.Start, weight, b.profit)
	_, bound, spent := b.budget.Solve(capacity, work)
	b.spent += spent + passWork(b.job.Instance)/2
	return bound
}

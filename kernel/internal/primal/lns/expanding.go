package lns

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// Expanding builds a first choice for a sparse instance. It solves the core of the fractional classes and those of
// least regret, and then larger ones for as long as that is quick (Pisinger, "An expanding-core algorithm for the
// exact 0-1 knapsack problem", 1995). Presolve leaves such a core few dimensions, so its whole search can cost less
// than one dive of the tree.
type Expanding struct {
	// Techniques returns a new set of those for a nested search.
	Techniques func() []schedule.Entry
	// FirstCore is the least number of classes in a core; 0 means one that suits real instances.
	FirstCore int

	job *technique.Job
}

// These were set by hand. Judge a change by the prerequisites of BenchmarkWithout in package kernel.
const (
	firstCore, coreGrowth = 24, 1.3
	maxFractional         = 100 // classes; a core of more would not be solved in time
	// A core is at most a part of the instance, and the last is the first to take a part of leastEffort.
	coreDivisor, quickDivisor = 2, 3
)

// Start implements technique.Technique.
func (e *Expanding) Start(job *technique.Job) bool {
	e.job = job
	in := job.Instance
	return !job.EnumerateAll && job.Restarts == 0 && in.Sparse() &&
		in.Classes() > coreDivisor*cmp.Or(e.FirstCore, firstCore)
}

// Expect implements technique.Technique.
func (e *Expanding) Expect(int64) technique.Forecast {
	return technique.Forecast{ProofWork: technique.Unknown}
}

// Run implements technique.Technique.
func (e *Expanding) Run(budget technique.Budget) technique.Report {
	job := e.job
	n := newCoreNeighbourhood(job)
	w := newWorker(job, e.Techniques(), n.draw, 0)
	w.choice = slices.Clone(n.core.Base) // which need not fit
	job.Instance.Evaluate(w.choice, w.spare)
	w.spent = indexWork * int64(job.Instance.Items())
	w.size = float64(max(cmp.Or(e.FirstCore, firstCore), n.fractional))
	largest := float64(job.Instance.Classes() / coreDivisor)
	for quick := n.fractional <= maxFractional; quick && w.size <= largest && !job.Over(); w.size *= coreGrowth {
		before := w.spent
		w.solve(technique.Budget{Workers: 1, Work: leastEffort, Memory: budget.Memory})
		quick = w.spent-before < leastEffort/quickDivisor
	}
	return technique.Report{Work: w.spent, Done: true}
}

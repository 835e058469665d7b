// Package lns is large neighbourhood search (Shaw, "Using constraint programming and local search methods to solve
// vehicle routing problems", 1998). It frees some classes of the incumbent, fixes the rest, and solves what is left by
// a nested search. So it finds exchanges among many classes that no short chain of moves would.
//
// It proves nothing, and every choice that it offers has been checked in integers.
package lns

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// The tuned numbers were set by hand. Judge a change by BenchmarkWithout and BenchmarkPrimalIntegral in package kernel.
const (
	// A nested search gets the worker's work so far over effortDivisor, from leastEffort to mostEffort.
	effortDivisor           = 32
	leastEffort, mostEffort = 2 * monitor.Millisecond, 200 * monitor.Millisecond
	// The number of free classes grows after a search that ends in time, and shrinks after one that does not.
	firstSize, leastSize = 20, 4
	growth, shrinkage    = 1.05, 1.1
	// While it waits for an incumbent, a slice is booked at its budget over waitDivisor, so that the next comes soon.
	waitDivisor = 16

	leastDimsPerWeight = 4    // the dimensions, over those in which a typical item has a weight
	mostMisses         = 32   // draws that add no dimension; after half of them, it tries any class
	coreItems          = 4096 // for Expanding
)

// Work costs.
const (
	indexWork                = 10 // for each weight or item of the instance
	classWork                = 10 // to evaluate a choice
	columnWork, weightWork   = 5, 2
	rowEntryWork             = 4
	drawWork                 = 20 // for each class of the core
	buildWork, buildItemWork = 2000, 200
)

// drawFunc frees about w.size classes, and returns which of their items are worth searching. Workers call it at the
// same time.
type drawFunc func(w *worker) (keep func(class, item int32) bool)

// Search frees the classes that share a few dimensions. It needs a sparse instance, and an incumbent. Each worker
// draws neighbourhoods of its own.
type Search struct {
	// Techniques returns a new set of those for a nested search.
	Techniques func() []schedule.Entry

	job     *technique.Job
	draw    drawFunc
	workers technique.Pool[worker]
}

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	s.Release()
	s.job = job
	in := job.Instance
	if job.EnumerateAll || in.Classes() == 0 {
		return false
	}
	return leastDimsPerWeight*max(1, in.TypicalLoads()) <= float64(in.Dims()-in.Cuts)
}

// Release implements technique.Releaser.
func (s *Search) Release() { *s = Search{Techniques: s.Techniques} }

// Expect implements technique.Technique. The setup keeps it out of the searches that end early.
func (s *Search) Expect(int64) technique.Forecast {
	const weightBytes, itemBytes = 12, 4 // of the rows, and of the items' classes
	in := s.job.Instance
	bytes := (weightBytes*in.TypicalLoads() + itemBytes) * float64(in.Items())
	return technique.Forecast{ProofWork: technique.Never, SetupWork: float64(leastEffort), Bytes: bytes}
}

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) (report technique.Report) {
	job := s.job
	if job.Incumbent.Profit() == incumbent.NoProfit {
		return technique.Report{Work: budget.Work / waitDivisor}
	}
	if s.draw == nil {
		s.draw = newRelatedNeighbourhood(job.Instance).draw
		report.Work = indexWork * int64(len(job.Instance.Weight))
	}
	workers, each := budget.Divide(0)
	for len(s.workers) < workers { // here, as Techniques need not be safe for concurrent use
		s.workers = append(s.workers, newWorker(job, s.Techniques(), s.draw, uint64(len(s.workers))))
	}
	report.Work += s.workers.Run(workers, func(_ int, w *worker) monitor.Work { return w.run(each) })
	return report
}

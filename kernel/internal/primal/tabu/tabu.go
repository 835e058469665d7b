// Package tabu is tabu search with strategic oscillation (Glover and Kochenberger, "Critical event tabu search for
// multidimensional knapsack problems", 1996). It proves nothing, and offers only choices that fit in integers.
//
// Each step changes one class, by the move that leaves the most profit less a penalty on overflow, and a class may not
// soon go back to an item that it has left. A dimension's penalty rises while it overflows and falls while it does not,
// so the walk keeps crossing the edge of what fits. It starts from the rounded relaxation, so its first few steps
// repair that, and a long walk finds a choice even among dozens of tight dimensions.
package tabu

import (
	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// The tuned numbers were set by hand. Judge a change by BenchmarkWithout in package kernel.
const (
	baseCoreItems, coreItemsPerDim = 384, 4
	// A move stays tabu for leastTenure steps, and up to tenureRange more at random.
	leastTenure, tenureRange = 2, 6
	// A penalty rises by this part in a step, and stays within these multiples of a typical price.
	penaltyRise               = 0.03
	leastPenalty, mostPenalty = 1.0 / 64, 1e6
	// A new cost weight is drawn every phaseSteps, and is divided by costWeightDecay while nothing has fitted.
	phaseSteps                                       = 2048
	firstCostWeight, mostCostWeight, costWeightDecay = 8, 1000, 1.5

	// A brief walk takes briefSteps and briefStepsPerDim more for each dimension, but at most mostStepsPerClass for
	// each class. It reads a sparse core densely, which above mostSparseDims costs more than a first choice saves.
	briefSteps, briefStepsPerDim, mostStepsPerClass = 32, 8, 3
	mostSparseDims                                  = 32
	// Its penalties must rise fast. Of 0.03, 0.15 and 0.4, the last did best on the study's groups and on Khan-C.
	briefRise = 0.4

	stripsAtOnce = 2  // of moves, scored against the best score before them
	pollSteps    = 16 // between looks at the clock
)

// Work costs. A step takes stepWork, dimWork for each dimension, and 1 for each scoresPerWork numbers of the moves.
const (
	setupWork                        = 100 * monitor.Microsecond // keeps it out of the searches that end early
	stepWork, dimWork, scoresPerWork = 150, 6, 32
)

// Search is the technique. Each worker has a walk of its own.
type Search struct {
	// Brief makes it one short walk, cheap enough to run first on the smallest problem, where a good choice spares the
	// tree most of its nodes.
	Brief bool

	job   *technique.Job
	core  core.Core
	walks technique.Pool[walk]
}

// Start implements technique.Technique. A step reads every weight of the core, zero or not.
func (s *Search) Start(job *technique.Job) bool {
	s.job = job
	s.walks = nil
	return !job.Instance.Sparse() || s.Brief && job.Instance.Dims() <= mostSparseDims
}

// Expect implements technique.Technique.
func (s *Search) Expect(int64) technique.Forecast {
	if s.Brief {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	return technique.Forecast{ProofWork: technique.Never, SetupWork: float64(setupWork)}
}

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) (report technique.Report) {
	if in := s.job.Instance; s.walks == nil {
		report.Work = s.core.Set(in, s.job.Root, baseCoreItems+coreItemsPerDim*in.Dims())
	}
	if s.core.Classes() == 0 {
		return technique.Report{Work: report.Work, Done: true}
	}
	walkBytes := 8 * len(s.core.Options) * (s.core.Dims + 8)
	workers, each := budget.Divide(int64(walkBytes))
	steps, rise := 1+each.Work/s.stepWork(), float32(penaltyRise)
	if s.Brief {
		rise = briefRise
		workers, steps = 1, int64(min(briefSteps+briefStepsPerDim*s.core.Dims, mostStepsPerClass*s.core.Classes()))
	}
	report.Work += s.walks.Run(workers, func(index int, w *walk) (work monitor.Work) {
		if w.job == nil {
			work = w.start(s.job, &s.core, uint64(index))
			w.rise = rise
		}
		return work + s.stepWork()*w.run(steps)
	})
	report.Done = s.Brief
	return report
}

func (s *Search) stepWork() monitor.Work {
	c := &s.core
	updateWork := 3 * len(c.Options) / c.Classes() / 2 // in each dimension, for the moves of the class that changes
	scores := simd.Strips(len(c.Options)) * simd.Strip * (c.Dims + 1)
	return monitor.Work(stepWork + c.Dims*(dimWork+updateWork) + scores/scoresPerWork)
}

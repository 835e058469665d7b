// Package dp solves instances in which few dimensions bind, by dynamic programming over an expanding core (Pisinger's
// minimal algorithms for the 0-1 and the multiple-choice knapsack).
//
// It starts from the base, the rounded solution of the linear relaxation. A flip replaces one class's item in the base
// by another. Classes enter the core one at a time, those with the cheapest flips first, and one sorted list holds the
// choices that are neither dominated nor ruled out by a bound. Most classes never enter.
//
// It works on a view, which keeps a few dimensions and leaves the others out. So its best choice bounds the instance,
// and is optimal if it also fits the others. The view starts with every dimension that has a price, and adds those
// that its best choice violates.
//
// If the user's problem has one dimension, with large weights, a relaxed decision diagram works beside the core.
package dp

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// Search is the technique.
type Search struct {
	// DiagramWidth is for tests. If it is set, the diagram alone solves problems of one dimension, from that width.
	DiagramWidth int

	job     *technique.Job
	dims    []int // of the core's view
	budgets int   // the dimensions that have a price, cuts aside
	solver  solver
	diagram diagram

	longestList int          // of the core's
	overrun     monitor.Work // of the last slice: a class enters whole, and the next may cost several times as much
}

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	// Dominance skips choices, and only the root tells which of several dimensions bind.
	if job.EnumerateAll || len(job.Prices) == 0 && job.Instance.Dims() > 1 {
		return false
	}
	s.job = job
	s.dims = s.dims[:0]
	for k, price := range job.Prices {
		if certify.Multiplier(price) > 0 {
			s.dims = append(s.dims, k)
		}
	}
	s.budgets, _ = slices.BinarySearch(s.dims, s.userDims())
	if len(s.dims) > maxDims {
		s.dims = s.dims[:s.budgets]
	}
	if len(s.dims) == 0 {
		s.dims = append(s.dims, 0)
	}
	s.solver.meter = meter{stopped: s.solver.stopped}
	s.diagram = diagram{}
	s.longestList = 0
	s.overrun = 0
	return s.budgets <= maxBudgets && (s.budgets > 0 || s.userDims() <= maxBudgets)
}

// userDims returns the number of dimensions that are not cuts.
func (s *Search) userDims() int { return s.job.Instance.Dims() - s.job.Instance.Cuts }

func (s *Search) spent() monitor.Work { return s.solver.work + s.diagram.work }

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) technique.Report {
	core, diagram, before := &s.solver, &s.diagram, s.spent()
	if before == 0 {
		// With small weights the core's lists stay short.
		heavy := func(weight int64) bool { return weight > longList }
		core.halted = s.userDims() == 1 && s.DiagramWidth > 0
		diagram.halted = !core.halted && (s.userDims() > 1 || !slices.ContainsFunc(s.job.Instance.Weight, heavy))
	}
	for s.spent()-before < budget.Work && (!core.halted || !diagram.halted) && !s.job.Over() {
		core.memory, diagram.memory = budget.Memory, budget.Memory
		if !core.halted && !diagram.halted {
			core.memory, diagram.memory = budget.Memory/2, budget.Memory/2
		}
		// Each pass of the diagram visits every class, so it can only win with fewer nodes than the core has states.
		both := !core.halted && !diagram.halted &&
			(diagram.work < diagramTrial || s.longestList >= longList+diagram.width)
		switch {
		case both && budget.Workers > 1:
			s.runTogether((budget.Work - s.spent() + before + 1) / 2)
		case core.halted || both && s.diagramIsDue():
			s.runDiagram(min(budget.Work/2+1, diagram.work/4+minTurn))
		default:
			s.runCore(min(budget.Work/2+1, core.work/4+minTurn))
		}
	}
	s.overrun = max(0, s.spent()-before-budget.Work)
	return technique.Report{Work: s.spent() - before, Done: core.halted && diagram.halted}
}

// diagramIsDue reports whether the diagram has had less than its share of one worker.
func (s *Search) diagramIsDue() bool {
	work := float64(s.diagram.work)
	return float64(s.solver.work-diagramDelay) > max(work/diagramShare, math.Sqrt(work*float64(diagramRamp)))
}

// runTogether gives the core some work, and runs the diagram on a second worker for as long as that takes.
func (s *Search) runTogether(work monitor.Work) {
	var finished atomic.Bool
	monitor.FanOut(2, 2, func(worker int) {
		if worker == 0 {
			s.runCore(work)
			finished.Store(true)
			return
		}
		for more := true; more; more = !finished.Load() && !s.diagram.halted {
			s.runDiagram(minTurn)
		}
	})
}

func (s *Search) runCore(work monitor.Work) {
	core, inc := &s.solver, s.job.Incumbent
	if core.work == 0 {
		s.beginCore()
	}
	core.narrow(inc.Cutoff(), inc.Bound())
	core.run(core.work + work)
	s.longestList = max(s.longestList, len(core.round.list))
	s.report(&core.subproblem)
	if core.done() {
		s.widen()
	}
	if core.halted {
		core.release()
	}
}

func (s *Search) runDiagram(work monitor.Work) {
	d, inc := &s.diagram, s.job.Incumbent
	if d.work == 0 {
		d.stopped = s.job.Over
		d.firstWidth = cmp.Or(s.DiagramWidth, firstWidth)
		d.set(s.job.Instance, []int{0})
		d.setBase(nil)
	}
	d.narrow(inc.Cutoff(), inc.Bound())
	d.run(d.work + work)
	s.report(&d.subproblem)
	if d.halted || d.done() {
		d.halted = true
		d.passes = passes{}
	}
}

// beginCore sets up the core's view. If the dimensions do not fit a key, it keeps only the first, and does not widen.
func (s *Search) beginCore() {
	core, in := &s.solver, s.job.Instance
	if core.stopped == nil { // made once, as it allocates
		core.stopped = func() bool { return s.job.Over() }
	}
	core.work += int64(readWork * in.Items() * len(s.dims))
	if !core.set(in, s.dims) {
		core.set(in, s.dims[:1])
	}
	if len(core.dims) == 1 {
		core.begin(nil)
		return
	}
	for at, d := range core.dims {
		core.dims[at].price = certify.Multiplier(s.job.Prices[d.index])
	}
	core.begin(s.job.Root.Round())
}

// report shares a subproblem's results with the incumbent.
func (s *Search) report(p *subproblem) {
	in, inc := s.job.Instance, s.job.Incumbent
	s.job.Control.Count(monitor.Counters{States: p.states})
	p.states = 0
	if p.best.profit > max(p.offered.profit, inc.Profit()) {
		p.offered.profit = p.best.profit
		p.offered.choice = p.choice(p.offered.choice)
		p.offered.spare = buffer.Sized(p.offered.spare, in.Dims())
		s.job.Offer(p.offered.choice, p.offered.spare)
		p.work += int64(readWork * in.Classes())
	}
	inc.TightenBound(max(p.bound, p.best.profit))
}

// widen starts the core again with the dimensions that its best choice violates, or halts it if a view cannot hold
// them. A cut is added only if no other dimension is violated.
func (s *Search) widen() {
	core, before := &s.solver, len(s.dims)
	core.halted = true
	if s.job.Over() || core.offered.profit == incumbent.NoProfit || len(core.dims) < before {
		return
	}
	for k, spare := range core.offered.spare {
		if spare < 0 && (k < s.userDims() || len(s.dims) == before) {
			s.dims = append(s.dims, k)
		}
	}
	if len(s.dims) > before && len(s.dims) <= maxDims {
		s.beginCore()
	}
}

// Expect implements technique.Technique. The number of states is hard to predict, so the forecast goes by the number
// of dimensions. With one, no other technique is as likely to finish first. With more, the DP either finishes soon or
// its lists explode, so the forecast worsens with the work spent.
func (s *Search) Expect(int64) technique.Forecast {
	setup, spent := float64(setupWork*s.job.Instance.Items()), float64(s.spent())
	forecast := technique.Forecast{ProofWork: 2 * (spent + setup)}
	if s.userDims() == 1 {
		return forecast
	}
	forecast.ProofWork *= 1 + spent/min(patienceSetups*setup, float64(maxPatience))
	forecast.SetupWork = overrunGrowth * float64(s.overrun)
	if spent == 0 {
		forecast.SetupWork = setup + float64(startDelay)
	} else if dims := s.solver.dims; s.budgets > 1 && len(dims) > 1 && dims[1].variety > maxKeyVariety {
		// The states' keys seldom agree, so the DP only enumerates, which meet in the middle does better.
		forecast.ProofWork = technique.Never
	}
	return forecast
}

// Release implements technique.Releaser.
func (s *Search) Release() {
	s.solver.release()
	s.diagram = diagram{}
}

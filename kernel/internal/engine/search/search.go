// Package search takes a flat instance through its stages: presolve, orbits, the root relaxation, and then slices of
// the techniques, which the schedule shares out. When a technique edits the instance, the search restarts.
//
// Presolve and the techniques renumber items and shift profits. The original space is the instance as it was before
// any of that; the search speaks to its caller only in those terms.
package search

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/presolve"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
)

// The work booked for one round of Prepare, apart from the simplex, which counts its own.
const (
	prepareWork       = 2 * monitor.Microsecond
	prepareItemWork   = 30
	prepareWeightWork = 10
)

// Search is one search, and the memory that it keeps for the next. Build its Instance and call Begin; then Presolve,
// FindOrbits and SolveRoot, or Prepare for all three; then Run, and End.
type Search struct {
	Instance flat.Instance

	settings   Settings
	record     record
	spent      monitor.Work
	handedOver bool // to the fallback

	// These start afresh at a restart.
	orbits    symmetry.Orbits
	root      root
	condensed technique.Condensed
	job       technique.Job
	schedule  schedule.Schedule
	stage     schedule.Stage
	started   bool // the schedule has the job
	idle      bool // no technique can go on

	// Scratch space, and method values that are made once because each would allocate.
	reducer  presolve.Reducer
	spare    []int64
	top      []int32
	stopped  func() bool
	entering func(monitor.Phase)
}

// Begin starts a search of the instance, which from here on defines the original space.
func (s *Search) Begin(settings Settings) {
	if s.stopped == nil {
		s.stopped = func() bool { return s.settings.Control.Stopped() }
		s.entering = s.enter
		s.root.workspace.Interrupt = s.betweenPivots
	}
	s.settings = settings
	s.spent = 0
	s.handedOver = false
	s.root.solved = false
	s.stage = schedule.AfterRoot
	s.started, s.idle = false, false
	s.job.Restarts = 0
	s.orbits.Clear()
	s.record.begin(&s.Instance, &s.orbits, &s.settings)
}

// Prepare is the three stages that come before Run.
func (s *Search) Prepare() {
	s.Presolve()
	s.FindOrbits()
	s.SolveRoot()
}

// Presolve reduces the instance, if the settings allow, and resets the incumbent for what is left.
func (s *Search) Presolve() {
	in, inc := &s.Instance, &s.record.incumbent
	s.enter(monitor.PhasePresolve)
	defer s.watch("presolve")
	s.spent += prepareWork + int64(prepareItemWork*in.Items()+prepareWeightWork*len(in.Weight))
	if s.settings.Presolve && s.bestItemsFit() {
		s.record.attach()
		s.offer(s.top)
		inc.Close()
		return
	}
	feasible := true
	if s.settings.Presolve {
		feasible = s.reducer.Reduce(in, s.stopped)
	} else if s.settings.Tighten {
		presolve.DivideProfits(in)
	}
	s.record.attach()
	switch {
	case !feasible || in.Overfull():
		inc.Close()
	case in.Items() == in.Classes(): // there is one choice, and it weighs nothing
		inc.Offer(in.Start[:in.Classes()], 0)
		inc.Close()
	}
}

// bestItemsFit puts each class's most profitable item in top, and reports whether they fit together.
func (s *Search) bestItemsFit() bool {
	in := &s.Instance
	s.top = buffer.Sized(s.top, in.Classes())
	s.spare = buffer.Sized(s.spare, in.Dims())
	for i := range s.top {
		best := in.Start[i]
		for j := best + 1; j < in.Start[i+1]; j++ {
			if in.Profit[j] > in.Profit[best] {
				best = j
			}
		}
		s.top[i] = best
	}
	_, fits := in.Evaluate(s.top, s.spare)
	return fits
}

// FindOrbits looks for interchangeable classes, if the settings allow.
func (s *Search) FindOrbits() {
	s.orbits.Clear()
	if s.settings.Symmetry && !s.Over() {
		s.orbits.Find(&s.Instance)
	}
}

func (s *Search) offer(choice []int32) {
	if profit, fits := s.Instance.Evaluate(choice, s.spare); fits {
		s.record.incumbent.Offer(choice, profit)
	}
}

// Job returns what the techniques are given. It is complete once SolveRoot has left the search open.
func (s *Search) Job() *technique.Job {
	settings, prices := &s.settings, s.job.Prices[:0]
	s.job = technique.Job{
		Instance:     &s.Instance,
		Orbits:       &s.orbits,
		Model:        &s.root.model,
		Root:         &s.root.simplex,
		Prices:       prices,
		Incumbent:    &s.record.incumbent,
		Control:      settings.Control,
		Tier:         settings.Tier,
		Enter:        s.entering,
		Restarts:     s.job.Restarts,
		Presolve:     settings.Presolve,
		Tighten:      settings.Presolve || settings.Tighten,
		Symmetry:     settings.Symmetry && !settings.EnumerateAll,
		EnumerateAll: settings.EnumerateAll,
	}
	if !s.root.solved {
		return &s.job
	}
	s.job.Counted = s.condensed.Reset()
	for k := range s.Instance.Dims() {
		s.job.Prices = append(s.job.Prices, s.root.simplex.Price(k))
	}
	s.job.HasHint = len(s.record.hint()) > 0
	return &s.job
}

// Run searches until it is over or has spent the budget's work, and returns the work spent.
func (s *Search) Run(budget technique.Budget) monitor.Work {
	before := s.spent
	for s.spent-before < budget.Work && !s.Over() {
		rest := budget
		rest.Work -= s.spent - before
		s.Step(rest)
	}
	return s.spent - before
}

// Step gives one slice, within the limit, to one technique. The search must not be over.
func (s *Search) Step(limit technique.Budget) {
	if !s.started {
		s.started = true
		s.schedule.Start(s.Job(), s.settings.Techniques, s.stage)
	}
	report := s.schedule.Step(limit)
	s.spent += report.Work
	s.idle = report.Done
	if report.Edited && !s.Closed() {
		s.restart()
		return
	}
	s.watch(s.schedule.Last())
	if report.GaveUp && s.settings.Fallback != nil && !s.handedOver {
		s.handedOver = true
		s.settings.Techniques = s.settings.Fallback()
		s.enterStage(s.stage)
	}
}

// restart follows an edit of the instance. What the incumbent knew carries over, through the original space.
func (s *Search) restart() {
	s.settings.Control.Count(monitor.Counters{Restarts: 1})
	s.record.detach()
	s.watch(s.schedule.Last())
	s.root.solved = false
	s.started = false
	s.job.Restarts++
	s.Prepare()
}

// enterStage makes the next Step start the techniques of a stage.
func (s *Search) enterStage(stage schedule.Stage) {
	s.schedule.Release()
	s.stage = stage
	s.started, s.idle = false, false
}

// End frees what a large search held.
func (s *Search) End() {
	const keptItems = 1 << 16
	s.schedule.Release()
	if s.Instance.Items() > keptItems {
		s.condensed = technique.Condensed{}
	}
}

func (s *Search) enter(phase monitor.Phase) {
	if !s.settings.Nested {
		s.settings.Control.Enter(phase)
	}
}

func (s *Search) watch(step string) {
	if s.settings.Watch != nil {
		s.settings.Watch(step)
	}
}

// Over reports whether the search is closed or stopped, or no technique can go on.
func (s *Search) Over() bool { return s.Closed() || s.idle || s.stopped() }

// Closed reports whether nothing is left to look for.
func (s *Search) Closed() bool { return s.record.attached && s.record.incumbent.Closed() }

// HandedOver reports whether a technique gave up, and the fallback took over.
func (s *Search) HandedOver() bool { return s.handedOver }

// Spent returns the work done.
func (s *Search) Spent() monitor.Work { return s.spent }

// Orbits returns the orbits of the instance as it now is.
func (s *Search) Orbits() *symmetry.Orbits { return &s.orbits }

// Leader returns the phase of the technique that has done most since the last restart.
func (s *Search) Leader() monitor.Phase {
	if !s.started {
		return monitor.PhaseRoot
	}
	return s.schedule.Busiest()
}

// SetCutoffAbove says that a profit is reached elsewhere, so only more is of use. Like Bound, it may be called while
// the search runs, but not from two goroutines at once.
func (s *Search) SetCutoffAbove(profit int64) { s.record.setCutoffAbove(profit) }

// Bound returns a profit that no solution exceeds, but for those shown and those that do not reach the cutoff that
// the caller set. It returns false if there is no other solution.
func (s *Search) Bound() (int64, bool) { return s.record.bound() }

// Best returns the best solution, valid until the search goes on, and its profit, or false.
func (s *Search) Best() (solution []int32, profit int64, found bool) {
	return s.record.solution, s.record.profit, s.record.profit != none
}

package search

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
)

const (
	// From manyClasses on, the root costs more than the techniques before it mostly need to close or shrink an
	// instance.
	manyClasses = 1000
	// Those techniques may spend beforeRootWork, and beforeRootItemWork for each item.
	beforeRootWork     = 5 * monitor.Millisecond
	beforeRootItemWork = 300
	// From manyItems on, loading the simplex takes long enough to be followed by a look at the clock.
	manyItems = 1 << 14

	// With thousands of dimensions the root can take longer than a user will wait for a first choice. Once it has
	// taken longRoot, heuristics run between its pivots, in slices of duringRootSlice, for as long as the pivots do.
	longRoot        = 50 * monitor.Millisecond
	duringRootSlice = 20 * monitor.Millisecond
)

// root is the linear relaxation of the whole instance.
type root struct {
	model     lp.Model
	workspace lp.Workspace
	simplex   lp.Simplex
	solved    bool
	during    *duringRoot // while it is being solved, once that has taken long
}

// duringRoot is the state of the heuristics that run between the pivots of one root.
type duringRoot struct {
	job      technique.Job
	schedule schedule.Schedule
	spent    monitor.Work // by each worker
	done     bool
}

// RunBeforeRoot runs the stage schedule.BeforeRoot, for a little of the limit, on an instance of one dimension or of
// very many classes.
func (s *Search) RunBeforeRoot(limit technique.Budget) {
	in := &s.Instance
	if in.Dims() > 1 && in.Classes() < manyClasses || s.Over() {
		return
	}
	work := min(limit.Work/2, beforeRootWork+beforeRootItemWork*int64(in.Items()))
	s.enterStage(schedule.BeforeRoot)
	s.Run(technique.Budget{Workers: 1, Work: work, Memory: limit.Memory})
	s.enterStage(schedule.AfterRoot)
}

// SolveRoot solves the linear relaxation, and offers the hint and the rounded solution.
func (s *Search) SolveRoot() {
	r := &s.root
	if r.solved || s.Over() || !s.settings.Control.CountNodes(1) {
		return
	}
	in, inc := &s.Instance, &s.record.incumbent
	s.enter(monitor.PhaseRoot)
	defer s.watch("root")
	defer r.endHeuristics()

	s.spare = buffer.Sized(s.spare, in.Dims())
	if hint := s.record.hint(); len(hint) > 0 {
		s.offer(hint)
	}
	r.model.Set(&in.Problem, s.settings.Tier)
	r.workspace.Set(&r.model)
	if !r.simplex.Load(&r.workspace, nil) || in.Items() > manyItems && s.Over() {
		return
	}
	status := r.simplex.Solve(inc.Cutoff())
	s.settings.Control.Count(monitor.Counters{Pivots: r.workspace.Pivots})
	s.spent += r.workspace.Work
	if status == lp.Infeasible {
		inc.Close()
		return
	}
	inc.TightenBound(r.simplex.Bound())
	if status != lp.CutOff && !s.settings.NoRounding {
		s.offer(r.simplex.Round())
	}
	r.solved = true
}

// betweenPivots is the root's Interrupt: it runs the stage schedule.DuringRoot, and reports whether to stop.
func (s *Search) betweenPivots() bool {
	r := &s.root
	if s.settings.Nested || r.solved || r.workspace.Work < longRoot {
		return s.settings.Control.Stopped()
	}
	if r.during == nil {
		job := *s.Job()
		job.Model, job.Root = nil, nil
		job.Prices = make([]float64, s.Instance.Dims())
		r.during = &duringRoot{job: job}
		r.during.schedule.Start(&r.during.job, s.settings.Techniques, schedule.DuringRoot)
	}
	d := r.during
	for !d.done && longRoot+d.spent <= r.workspace.Work && !s.Over() {
		workers, memory := s.settings.Resources.Now()
		budget := technique.Budget{Workers: workers, Work: duringRootSlice * int64(workers), Memory: memory / 2}
		report := d.schedule.Step(budget)
		d.spent += max(1, report.Work/int64(workers))
		d.done = report.Done
		s.enter(monitor.PhaseRoot)
	}
	return s.Over()
}

func (r *root) endHeuristics() {
	if r.during != nil {
		r.during.schedule.Release()
		r.during = nil
	}
}

package tighten

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
)

// Fixing restarts a sparse instance without the items that the root's reduced costs rule out, once those are most of
// them (Achterberg, "Constraint integer programming", 2007, on restarts). The tree rules them out too, but it keeps
// their dimensions, which presolve can drop. No choice that reaches the cutoff is lost; see lp.Simplex.Fix.
type Fixing struct {
	job    *technique.Job
	cutoff int64 // at which it last looked
	root   lp.Simplex
	keep   []bool
}

// Start implements technique.Technique.
func (f *Fixing) Start(job *technique.Job) bool {
	f.job = job
	f.cutoff = 0
	return job.Presolve && job.Instance.Sparse()
}

// Expect implements technique.Technique. It waits for a better cutoff.
func (f *Fixing) Expect(int64) technique.Forecast {
	if f.job.Incumbent.Cutoff() > f.cutoff {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	return technique.Forecast{ProofWork: technique.Never, SetupWork: technique.Never}
}

// Run implements technique.Technique.
func (f *Fixing) Run(technique.Budget) technique.Report {
	in, root := f.job.Instance, &f.root
	report := technique.Report{Work: fixItemWork * int64(in.Items())}
	f.cutoff = f.job.Incumbent.Cutoff()
	root.Fork(f.job.Root)
	_, fixed := root.Fix(f.cutoff)
	if 2*fixed < in.Items()-in.Classes() {
		return report
	}

	f.keep = buffer.Zeroed(f.keep, in.Items())
	for column := in.Dims(); column < root.Width(); column++ {
		f.keep[root.Item(column)] = root.Live(column)
	}
	// The classes without columns keep their one item, and the heuristics keep their place to start from.
	best, _ := f.job.Incumbent.Best(nil)
	for _, item := range append(best, root.Round()...) {
		f.keep[item] = true
	}
	f.job.Control.Count(monitor.Counters{FixedByReducedCost: int64(fixed)})
	in.KeepItems(f.keep)
	report.Edited = true
	return report
}

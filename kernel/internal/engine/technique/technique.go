// Package technique is the contract between the search and its techniques: the ways in which it finds a better
// choice, proves a bound or reduces the instance.
//
// To add one, copy a small one, tighten.Merging, into a package of its own, and add an entry to kernel/techniques.go.
package technique

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Technique works in slices, reports choices and bounds to the incumbent, and forecasts what more work would bring.
// One goroutine calls it, and one technique runs at a time. It keeps its buffers from job to job.
type Technique interface {
	// Start begins a job, or reports that the job does not suit this technique. It is called on the smallest
	// problems too, so it leaves any real work to Run.
	Start(*Job) bool
	// Run does one slice, of about the budget's work. It returns early once the incumbent is closed or the solve is
	// stopped.
	Run(Budget) Report
	// Expect forecasts the work of bringing the bound down to goal, which is at least the cutoff less 1. The schedule
	// asks again only when the search's work has grown by a fraction, so a forecast may cost a little work itself.
	Expect(goal int64) Forecast
}

// Releaser is a technique whose buffers can be too large for an idle solver to keep.
type Releaser interface {
	// Release frees them. It is called when a search or one of its stages ends, and has no effect on the schedule.
	Release()
}

// Job is an instance with its solved root. Techniques share it, and only read it, but see Report.Edited.
type Job struct {
	Instance *flat.Instance
	Orbits   *symmetry.Orbits
	// Model, Root and Prices are the linear relaxation, its solution and its dual values by dimension. Before the
	// root, Prices is empty and the other two must not be used. During the root, they are nil and the prices are 0.
	Model  *lp.Model
	Root   *lp.Simplex
	Prices []float64
	// Counted, if set, is memory for HasCounts and Condense, which are for after the root.
	Counted *Condensed

	Incumbent *incumbent.Incumbent
	Control   *monitor.Control
	Tier      lp.Tier
	// Enter books the rest of a Run's time to another phase. Call it on the goroutine that called Run.
	Enter func(monitor.Phase)

	// HasHint says that the search has a choice from before the last edit, or from its caller, which need not fit.
	HasHint bool
	// Restarts is how many times this search has started its techniques before.
	Restarts int
	// Presolve allows any edit of the instance, Tighten those that lose no choice that reaches the cutoff, and
	// Symmetry the breaking of symmetry.
	Presolve, Tighten, Symmetry bool
	// EnumerateAll says that every choice that reaches the cutoff is wanted, not only the best. No proof may pass
	// over one without offering it, even if another is as good. Presolve and Symmetry are then off.
	EnumerateAll bool
}

// Budget is what one Run may use.
type Budget struct {
	Workers int
	Work    monitor.Work // for all workers together
	Memory  int64        // the bytes that the technique may hold
}

// Report is the outcome of one Run.
type Report struct {
	Work monitor.Work // spent
	// Done says that the technique has nothing more to give on this job.
	Done bool
	// GaveUp says that it was to finish the proof alone, and cannot. The search goes on with its fallback.
	GaveUp bool
	// Edited says that it changed the instance, after its last call to the incumbent, in a way that keeps an optimum
	// if any choice reaches the cutoff. The search then restarts: it presolves, solves the root and starts every
	// technique again.
	Edited bool
}

// Forecast is a technique's estimate of what lies ahead, in monitor.Work. It only steers.
type Forecast struct {
	// ProofWork is the work, from the start of the job, that would bring the bound down to the goal. It may be
	// Never or Unknown.
	ProofWork float64
	// Urgent says that the other techniques can do little until this one is done. They then get only their least
	// share, and ProofWork is not read.
	Urgent bool
	// SetupWork is the work that the next Run needs before it can gain anything, or 0.
	SetupWork float64
	// Bytes is the memory without which it cannot run, or 0.
	Bytes float64
	// ForecastWork is the work that this forecast took.
	ForecastWork monitor.Work
}

// Unknown is the ProofWork of a technique that cannot tell until it has run. It is then taken to be as good as the
// best, so a step with SetupWork runs once the search has spent about as much without it.
const Unknown = 0

// Never is the ProofWork of a technique that cannot lower the bound.
var Never = math.Inf(1)

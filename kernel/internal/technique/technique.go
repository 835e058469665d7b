// Package technique is the contract between the search and the ways in which it can
// find a better choice or prove a lower bound.
//
// To add one, copy the smallest, tighten.Rounding, into a package of its own, and add
// a line to kernel/techniques.go.
package technique

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Technique is given slices of work, reports to the board, and says what it expects of
// more. One goroutine calls it, and one technique runs at a time. It keeps its memory from
// job to job; one that can hold much also has a method Release(), called when a search ends.
type Technique interface {
	// Start begins a job, or reports that it is not one for this technique. It is called
	// on the smallest problems too, so it leaves any real work to Run.
	Start(*Job) bool
	// Run does about a slice's work. It returns early once the board is closed or the
	// solve is stopped.
	Run(Slice) Report
	// Expect forecasts what more work would bring. The goal is a bound that the board has
	// yet to reach, at least its target less 1. The schedule asks again whenever the
	// search's work has grown by a fraction, so a forecast may take a little thought.
	Expect(goal int64) Outlook
}

// Job is an instance with its solved root. Techniques share it, and only read it, but see
// Report.Edited.
type Job struct {
	Instance *flat.Instance
	Orbits   *symmetry.Orbits
	Model    *lp.Model
	Root     *lp.Simplex
	Prices   []float64 // the root's, by dimension
	Board    *board.Board
	Control  *board.Control
	Tier     lp.Tier
	// Enter books the rest of a Run to another phase. Call it on the goroutine that called Run.
	Enter func(board.Phase)

	// Hint is a good choice from before the instance was last edited, or the caller's start,
	// or nil. It need not fit. It is where to look while the board has no choice.
	Hint []int32
	// Restarts is how many times this search has started its techniques before.
	Restarts int
	// Presolve allows any edit of the instance, Tighten those that lose no choice that reaches the
	// target, and Symmetry the breaking of symmetry.
	Presolve, Tighten, Symmetry bool
	// Every says that the board lists choices in place of keeping the best: no proof may pass
	// over one that reaches the target without offering it, though another is as good.
	// Presolve and Symmetry are then off.
	Every bool
}

// Slice is the means for one Run.
type Slice struct {
	Workers int
	Work    board.Work // for all workers together
	Memory  int64      // the bytes that the technique may hold
}

// Report is the outcome of a slice.
type Report struct {
	Work board.Work // spent
	// Done says that the technique has nothing more to give on this job.
	Done bool
	// Edited says that it changed the instance, in a way that keeps an optimum if any choice
	// reaches the board's target, and after its last word to the board. The search then
	// presolves, solves the root and starts every technique again.
	Edited bool
}

// Outlook is a forecast, in board.Work. It only steers.
type Outlook struct {
	// Proof is the work, from the start of the job, that would bring the bound down to the
	// goal. It may be Never or Unknown.
	Proof float64
	// Lump is the work that the next Run needs before it can gain anything, or 0.
	Lump float64
	// Bytes is the memory without which it cannot run, or 0.
	Bytes float64
	// Thought is the work that this forecast took.
	Thought board.Work
}

// Unknown is the Proof of a technique that cannot tell until it has run. It is then taken to be as
// good as the best, so a step with a Lump runs once the search has spent about as much without it.
const Unknown = 0

// Never is the Proof of a technique that only looks for choices.
var Never = math.Inf(1)

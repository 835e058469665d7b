// Package cuts strengthens an instance's linear relaxation, by probing, by tightening coefficients and with cutting
// planes.
//
// The result is a problem of its own with the same items, so the instance keeps its structure for the other techniques.
// Every row of it is derived in integers, and holds for every choice that fits and reaches the cutoff; floats only
// choose which rows to derive. So the relaxation's certified bound covers the cuts too, and no choice is lost to a tie
// or to symmetry.
package cuts

import (
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
)

// Relaxation is the strengthened problem with its solved root. It is built in steps, and keeps its memory from job to
// job.
type Relaxation struct {
	Problem lp.Problem
	Model   lp.Model
	Root    lp.Simplex

	job *technique.Job
	separator
	families
	workspace  lp.Workspace
	snapshot   lp.Snapshot // of the last root in the sparse form, or empty
	posed      int         // the dimensions of that root
	renumbered []int32

	prepared, finished bool
	bound              int64
	values             []float64 // of the root, after each round
	ownTerms           int       // of the rows that are not cuts
}

// Bytes returns about how much memory a Relaxation of a problem's size holds.
func Bytes(p *lp.Problem) int64 {
	return int64(bytesPerTerm*len(p.Weight) + bytesPerItem*p.Items() + bytesPerDim*p.Dims())
}

// These add up the rows, the problem, and the simplex's matrix and factor.
const bytesPerTerm, bytesPerItem, bytesPerDim = 160, 200, 400

// Start begins a job.
func (r *Relaxation) Start(job *technique.Job) {
	in := job.Instance
	r.job = job
	r.prepared = false
	r.finished = false
	r.work = 0
	r.workspace.Work = 0
	r.random = rand.New(rand.NewPCG(1, 1))
	r.workspace.Interrupt = job.Control.Stopped
	r.Problem.Start = in.Start
	r.Problem.Profit = in.Profit
	r.Problem.Copies = in.Copies
	r.bound = job.Root.Bound()
	r.set(in)
	r.rounder.set(&r.system)
	r.snapshot, r.posed = r.snapshot[:0], in.Dims()
	if job.Model.Sparse() {
		r.snapshot = buffer.Sized(r.snapshot, job.Model.SnapshotWords())
		job.Root.Save(r.snapshot)
	}
}

// Work returns the work done since Start.
func (r *Relaxation) Work() monitor.Work { return r.work + r.workspace.Work }

// Bound returns the relaxation's own bound, which other techniques may have bettered.
func (r *Relaxation) Bound() int64 { return r.bound }

// Rounds returns how often the root has been solved.
func (r *Relaxation) Rounds() int { return len(r.values) }

// Finished reports whether further steps would not pay. Unless the incumbent is closed or the solve stopped, Root is
// then solved, and Problem stays as it is until Reinforce.
func (r *Relaxation) Finished() bool { return r.finished }

// Step prepares the problem or adds a round of cuts, within about the given bytes, and tightens the incumbent's bound.
// It reports whether Root has a new solution.
func (r *Relaxation) Step(memory int64) (solved bool) {
	const patience = 2 // rounds for which a cut is kept while it does not bind
	if r.prepared {
		r.fix()
	}
	switch {
	case !r.prepared:
		r.prepare()
	case r.tailsOff() || !r.separate(memory):
		r.finished = true
		r.purge(0)
		r.resolve()
	default:
		r.purge(patience)
		r.resolve()
	}
	r.finished = r.finished || r.job.Incumbent.Closed() || r.job.Control.Stopped()
	return !r.job.Incumbent.Closed()
}

// fix removes the items that the root's reduced costs rule out at the cutoff.
func (r *Relaxation) fix() {
	cutoff := r.job.Incumbent.Cutoff()
	if r.Root.Bound() < cutoff {
		return
	}
	_, fixed := r.Root.Fix(cutoff)
	r.job.Control.Count(monitor.Counters{FixedByReducedCost: int64(fixed)})
	for c := r.Problem.Dims(); c < r.Root.Width(); c++ {
		if !r.Root.Live(c) {
			r.remove(r.Root.Item(c))
		}
	}
	r.work += int64(fixColumnWork * r.Root.Width())
}

// prepare simplifies and probes until that changes little, and solves the root.
func (r *Relaxation) prepare() {
	const maxPasses = 6
	limit := r.work + min(termBudget*int64(r.size()), maxProbeBudget)
	for pass, changes := 0, 1; ; pass++ {
		feasible := r.simplifyAll()
		r.prober.begin(&r.system)
		if feasible && (changes == 0 || pass == maxPasses || r.work > limit) {
			break
		}
		if feasible {
			changes, feasible = r.prober.probe(limit, r.job.Control.Stopped)
		}
		if !feasible {
			r.job.Incumbent.Close()
			return
		}
	}
	r.prepared = true
	r.values = r.values[:0]
	r.ownTerms = 0
	for k := range r.rows {
		if !r.rows[k].cut {
			r.ownTerms += len(r.rows[k].terms)
		}
	}
	r.resolve()
}

// purge drops the cuts that have not bound for more than some rounds.
func (r *Relaxation) purge(patience int) {
	for k := range r.Problem.Dims() {
		r.rows[k].idle++
		if r.Root.Binds(k) {
			r.rows[k].idle = 0
		}
	}
	r.rows = slices.DeleteFunc(r.rows, func(row row) bool { return row.cut && row.idle > patience })
}

// resolve makes the rows the model's dimensions, and solves the root from the last basis.
func (r *Relaxation) resolve() {
	if len(r.rows) == 0 {
		r.rows = append(r.rows, row{}) // a problem needs a dimension
	}
	r.renumbered = buffer.Sized(r.renumbered, r.posed)
	for k := range r.renumbered {
		r.renumbered[k] = -1
	}
	for k := range r.rows {
		if place := r.rows[k].place; place > 0 {
			r.renumbered[place-1] = int32(k)
		}
		r.rows[k].place = int32(k) + 1
	}
	r.write(&r.Problem)
	r.Model.SetAsIs(&r.Problem, r.job.Tier)
	r.work = r.Work() // since Set clears the workspace's
	r.posed = len(r.rows)
	r.workspace.Set(&r.Model)
	if len(r.snapshot) > 0 {
		r.snapshot = r.Model.Carry(r.snapshot, r.renumbered)
	} else {
		r.Root.Load(&r.workspace, nil)
		r.save()
	}
	for item, live := range r.live {
		if !live {
			r.snapshot.Drop(int32(item))
		}
	}
	if !r.Root.Load(&r.workspace, r.snapshot) {
		r.job.Incumbent.Close()
		return
	}
	r.solve()
}

func (r *Relaxation) save() {
	r.snapshot = buffer.Sized(r.snapshot, r.Model.SnapshotWords())
	r.Root.Save(r.snapshot)
}

func (r *Relaxation) solve() {
	inc := r.job.Incumbent
	status := r.Root.Solve(inc.Cutoff())
	r.job.Control.Count(monitor.Counters{Pivots: r.workspace.Pivots})
	if status == lp.Infeasible || status == lp.CutOff {
		inc.Close()
		return
	}
	r.bound = min(r.bound, r.Root.Bound())
	inc.TightenBound(r.bound)
	r.save()
	r.values = append(r.values, r.Root.Value())
	r.finished = r.finished || status != lp.Optimal
}

// tailsOff reports whether the last rounds closed too little of the gap. As the best choice may be poor, the gap is
// taken to be at most twice what the cuts have gained.
func (r *Relaxation) tailsOff() bool {
	// These were set by hand. The window is doubled while the work is cheap, as the bound often falls after a pause.
	const minShare, maxRounds, lastRounds, cheap = 0.02, 100, 3, 10 * monitor.Millisecond
	last := len(r.values) - 1
	window := lastRounds
	if r.Work() < cheap {
		window *= 2
	}
	if last < window {
		return false
	}
	gap := min(r.Root.Lead(r.job.Incumbent.Cutoff()-1), 2*(r.values[0]-r.values[last]))
	return r.values[last-window]-r.values[last] <= max(minShare*gap, 1e-6) || last >= maxRounds
}

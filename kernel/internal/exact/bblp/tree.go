// Package bblp is branch and bound on the linear relaxation.
//
// A node is a box: a set of live items in each class, and a range for each count. A worker takes the best queued node
// and plunges: it searches below that node depth-first for a while, on a stack of packed simplexes that are copied, not
// undone. Then it queues what is still open. So the search is best-first in the large, and stays in the cache in the
// small.
//
// A branch takes an item on one side and denies it on the other. A node's lead is how far its bound is above some
// profit.
package bblp

import (
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
	"github.com/mmkp/mmkp/parallel"
)

// Tree is a search that can be run in slices. It keeps its memory across jobs.
type Tree struct {
	*technique.Job
	// Paper asks for the plain best-first method of paper.go.
	Paper bool

	// condensed is the origin of the job, if it has counts. The tree then branches on a count at the floor and ceiling
	// of its value, where a branch on a digit would seldom move the relaxation at all.
	condensed *technique.Condensed
	// strongBranching also turns on diving. It is for sparse instances, whose nodes cost so much that those pay.
	strongBranching bool
	bins            map[int32]binPlace // by item
	priorities      []float64          // by count
	rounds          roundState
	sample          sample
	forecast        forecast
	slice           technique.Budget
	queue           parallel.Queue[slot]
	arena           arena
	workers         []*worker
	ready           int // how many workers are set up for this job
	learned         int // and how many have pseudo-costs for it
	spent           atomic.Int64
	steals          int64
	frontier        int64 // if not 0, the open nodes at which Frontier has enough
}

type node = parallel.Node[slot]

// Start implements technique.Technique.
func (t *Tree) Start(job *technique.Job) bool {
	t.learned = 0
	t.condensed = nil
	t.restart(job, 0)
	t.placeItems()
	t.weighCounts()
	return true
}

// restart starts again from a job's root, with the same items, and keeps what the workers have learnt of them. Its
// model may later gain the given number of dimensions; see modelGrew.
func (t *Tree) restart(job *technique.Job, spareDims int) {
	t.Job = job
	t.ready = 0
	t.frontier = 0
	t.forecast = forecast{}
	t.rounds = roundState{}
	t.strongBranching = job.Instance.Sparse() || job.Model.Sparse()
	t.sample.clear()
	t.queueRoot(job.Model.SnapshotWords()+spareDims, job.Root.Bound())
}

// queueRoot leaves the root as the only open node, given the length of a snapshot and a bound.
func (t *Tree) queueRoot(words int, bound int64) {
	t.steals = 0
	t.queue.Reset()
	t.arena.reset(words)
	t.queue.Add(t.save(t.arena.one(), t.Root, solved(t.Root, bound)))
}

// modelGrew follows the addition of dimensions to a model in the sparse form.
func (t *Tree) modelGrew() { t.ready = 0 }

func (t *Tree) long() bool { return t.forecast.spent > float64(longSearch) }

// Release frees the queue of a large search.
func (t *Tree) Release() {
	const keptChunks = 64
	if chunks := t.arena.chunks.Load(); chunks != nil && len(*chunks) > keptChunks {
		t.arena.chunks.Store(nil)
		t.queue = parallel.Queue[slot]{}
	}
}

// save makes a node of a box, with the bound of a branch.
func (t *Tree) save(at slot, s *lp.Simplex, b branch) node {
	s.Save(t.arena.snapshot(at))
	return node{Bound: b.bound, Rank: b.lead, Data: at}
}

// Run implements technique.Technique. The slice's memory is for the queue and the workers' stacks.
func (t *Tree) Run(budget technique.Budget) technique.Report {
	// Each worker holds a copy of the relaxation, and about as much again. The sparse form has its weights both ways,
	// with cuts, and a factor.
	const entryBytes, itemEntries, sparseGrowth = 16, 5, 8
	each := entryBytes * int64(len(t.Instance.Weight)+itemEntries*t.Instance.Items())
	if t.Model.Sparse() {
		each *= sparseGrowth
	}
	budget.Workers = int(max(1, min(int64(budget.Workers), 2*budget.Memory/each)))
	t.slice = budget
	t.spent.Store(0)
	for ; t.ready < budget.Workers; t.ready++ {
		if t.ready == len(t.workers) {
			t.workers = append(t.workers, &worker{tree: t})
		}
		t.workers[t.ready].start()
	}
	t.shareCosts()
	t.beginRounds()
	exhausted := t.queue.Run(t.Control.Context(), budget.Workers, t.Incumbent.SharedCutoff(), (*visitor)(t))
	for _, w := range t.workers[:budget.Workers] {
		w.report()
	}
	t.Control.Count(monitor.Counters{Steals: t.queue.Steals() - t.steals})
	t.steals = t.queue.Steals()
	t.Incumbent.TightenBound(t.Bound())
	t.forecast.spent += float64(t.spent.Load())
	t.advanceRounds(t.spent.Load(), exhausted)
	return technique.Report{Work: t.spent.Load()}
}

// shareCosts gives the first worker's pseudo-costs to each that joins. Before a slice so long that it does not delay
// them, all pool theirs, which keeps the tree about as small as one worker's.
func (t *Tree) shareCosts() {
	workers, first := t.workers[:t.slice.Workers], &t.workers[0].costs
	if t.slice.Work > mergeCostsWork*int64(t.Instance.Items()*len(workers)*len(workers)) && t.learned > 0 {
		for _, w := range workers[1:min(t.learned, len(workers))] {
			first.merge(&w.costs)
		}
		t.learned = 1
	}
	for ; t.learned < len(workers); t.learned++ {
		costs := &workers[t.learned].costs
		costs.reset(t.Instance.Items())
		copy(costs.items, first.items)
		costs.overall = first.overall
	}
}

// Bound returns the tree's own bound, which other techniques may have bettered.
func (t *Tree) Bound() int64 { return max(t.queue.Bound(), t.cutoff()-1) }

// queueFull reports whether the queue has used its share of the memory; the rest is for the stacks.
func (t *Tree) queueFull() bool { return t.arena.used() > t.slice.Memory/4*3 }

// visitor is the Tree as its queue sees it.
type visitor Tree

func (v *visitor) Visit(handle *parallel.Worker[slot], n node) {
	w := v.workers[handle.ID()]
	w.handle = handle
	w.visit(n)
	w.stackHeld()
	if v.frontier > 0 && v.arena.taken.Load()-int64(len(w.freeList)) >= v.frontier {
		v.queue.Pause()
	}
}

func (v *visitor) Discard(handle *parallel.Worker[slot], n node) {
	w := v.workers[handle.ID()]
	w.counts.PrunedByBound++
	v.arena.release(&w.freeList, n.Data)
}

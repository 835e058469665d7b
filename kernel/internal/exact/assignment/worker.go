package assignment

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// worker solves nodes. One goroutine uses it at a time.
type worker struct {
	relaxation
	job     *technique.Job
	orbital *orbital
	volume  volume
	counts  monitor.Counters

	choice  []int32
	checked []int64 // scratch: the slack of a choice that is offered
}

func newWorker(job *technique.Job, m *model, symmetry *orbital) *worker {
	w := &worker{job: job, orbital: symmetry, checked: make([]int64, m.in.Dims())}
	w.model = m
	w.entryOf = make([]int32, m.in.Items())
	w.members = make([][]int32, len(m.knapsacks))
	w.leaving = make([]int64, len(m.knapsacks))
	w.table.set(m, job.Tier)
	return w
}

// spent returns the work since the last call.
func (w *worker) spent() monitor.Work {
	work := w.work + w.table.work
	w.work, w.table.work = 0, 0
	return work
}

// need returns the scaled profit that the open classes must bring to reach a target, and the cutoff.
func (w *worker) need(target int64) int64 {
	return w.scaled(max(target, w.job.Incumbent.Cutoff()) - w.settled)
}

// offer shows the incumbent the node's choice, completed by the given entries, if it fits.
func (w *worker) offer(taken []int32) {
	w.choice = append(w.choice[:0], w.node.choice...)
	for _, e := range taken {
		item := w.entries[e].item
		w.choice[w.classOf[item]] = item
	}
	profit, fits := w.job.Offer(w.choice, w.checked)
	if !fits && profit >= w.job.Incumbent.Cutoff() && slices.Min(w.checked[:w.in.Dims()-w.in.Cuts]) >= 0 {
		w.orbital.brokenByCut.Store(true)
	}
	w.work += int64(offerWork * len(w.choice))
}

// enter loads a node, and reports whether it has anything to search.
func (w *worker) enter(n *node) bool {
	switch {
	case !w.load(n):
		w.counts.PrunedInfeasible++
		return false
	case w.open() == 0:
		w.offer(nil)
		return false
	}
	return true
}

// explore bounds a node and fixes what it can. It returns nil if that leaves no choice that reaches the target.
// Otherwise it makes the node take an item, and returns the one that excludes it.
func (w *worker) explore(n *node, target int64) *node {
	if !w.enter(n) {
		return nil
	}
	for w.descend(target) {
		entries, item := len(w.entries), w.branchingItem()
		removed := w.fix(w.volume.centre, w.need(target))
		w.counts.FixedByReducedCost += int64(removed)
		if removed > 0 && !w.enter(n) {
			return nil
		}
		if w.entryOf[item] != none && 100*len(w.entries) > repricePercent*entries {
			return w.branch(item)
		}
	}
	w.counts.PrunedByBound++
	return nil
}

// descend improves the node's prices, and reports whether its bound still reaches the target.
func (w *worker) descend(target int64) bool {
	v := &w.volume
	complete := v.begin(&w.relaxation, nodeSettings)
	for steps := 0; ; steps++ {
		if complete {
			w.offer(w.taken)
		}
		need := w.need(target)
		if v.bound < need {
			return false
		}
		if steps == nodeSteps || len(w.entries) > slowEntries && w.job.Control.Stopped() {
			v.store(&w.relaxation)
			return true
		}
		complete = v.step(&w.relaxation, float64(v.bound-need)+w.grain/2)
	}
}

// branchingItem returns the item to branch on. It prefers one whose share is fractional, and that is large for its
// knapsack.
func (w *worker) branchingItem() (best int32) {
	const tolerance = 0.001
	bestScore := math.Inf(-1)
	for at, e := range w.entries {
		share := w.volume.share[at]
		size := math.Abs(float64(e.profit)-w.volume.centre[e.class]) + w.grain
		if score := share * (1 + tolerance - share) * size; at == 0 || score > bestScore {
			best, bestScore = e.item, score
		}
	}
	return best
}

// branch makes the node in hand take an item, and returns the node that excludes it.
func (w *worker) branch(item int32) *node {
	n, class := w.node, w.classOf[item]
	excluded := w.orbital.equivalents(&w.relaxation, item)
	w.counts.FixedBySymmetry += int64(len(excluded) - 1)
	other := n.clone()
	other.live = slices.DeleteFunc(other.live, func(j int32) bool {
		return w.classOf[j] == class && slices.Contains(excluded, j)
	})
	n.live = slices.DeleteFunc(n.live, func(j int32) bool { return w.classOf[j] == class && j != item })
	return other
}

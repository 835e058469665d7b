package knapsacks

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// nodeSteps is how many prices a node tries before it fixes items and branches.
const nodeSteps = 24

// worker solves nodes. One goroutine uses it at a time.
type worker struct {
	relaxation
	job     *technique.Job
	twins   *twins
	descent descent
	counts  board.Counts

	choice []int32
	left   []int64 // by dimension: scratch for checking a choice
}

func newWorker(job *technique.Job, m *model, equal *twins) *worker {
	w := &worker{job: job, twins: equal, left: make([]int64, m.in.Dims())}
	w.model, w.entryOf = m, make([]int32, m.in.Items())
	w.members, w.leaving = make([][]int32, len(m.sacks)), make([]int64, len(m.sacks))
	w.table.set(m, job.Tier)
	return w
}

// spent returns the work since the last call.
func (w *worker) spent() board.Work {
	work := w.work + w.table.work
	w.work, w.table.work = 0, 0
	return work
}

// need returns the scaled profit that the open classes must bring to reach a target, or the board's.
func (w *worker) need(target int64) int64 {
	return w.scaled(max(target, w.job.Board.Target()) - w.settled)
}

// offer shows the board the node's choice, completed by the given entries, if it fits.
func (w *worker) offer(taken []int32) {
	w.choice = append(w.choice[:0], w.node.choice...)
	for _, e := range taken {
		item := w.entries[e].item
		w.choice[w.classOf[item]] = item
	}
	if profit, fits := w.in.Evaluate(w.choice, w.left); fits {
		w.job.Board.Offer(w.choice, profit)
	} else if profit >= w.job.Board.Target() && slices.Min(w.left[:w.in.Dims()-w.in.Cuts]) >= 0 {
		w.twins.uneven.Store(true)
	}
	w.work += int64(10 * len(w.choice))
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

// explore bounds a node and fixes what it can. Unless that leaves no choice that reaches the
// target, it splits the node into n, which takes an item, and other, which is denied it.
func (w *worker) explore(n, other *node, target int64) (split bool) {
	d := &w.descent
	if !w.enter(n) {
		return false
	}
	for {
		if !w.descend(target) {
			w.counts.PrunedByBound++
			return false
		}
		entries, item := len(w.entries), w.mostDoubtful()
		removed := w.fix(d.centre, w.need(target))
		w.counts.FixedByReducedCost += int64(removed)
		if removed > 0 && !w.enter(n) {
			return false
		}
		if w.entryOf[item] != none && 10*len(w.entries) > 7*entries { // or else the prices are worth another look
			w.branch(item, other)
			return true
		}
	}
}

// descend improves the node's prices, and reports whether its bound still reaches the target.
func (w *worker) descend(target int64) bool {
	d := &w.descent
	whole := d.begin(&w.relaxation, nodeTemper)
	for steps := 0; ; steps++ {
		if whole {
			w.offer(w.taken)
		}
		need := w.need(target)
		if d.bound < need {
			return false
		}
		if steps == nodeSteps {
			d.store(&w.relaxation)
			return true
		}
		whole = d.step(&w.relaxation, float64(d.bound-need)+w.grain/2)
	}
}

// mostDoubtful returns the item to branch on: one that is far from taken and far from left,
// and large for its knapsack.
func (w *worker) mostDoubtful() int32 {
	d := &w.descent
	best, most := int32(none), -1.0
	for at, e := range w.entries {
		share := d.share[at] / d.shareUnit
		size := math.Abs(float64(e.profit)-d.centre[e.class]) + w.grain
		if score := share * (1.001 - share) * size; best == none || score > most {
			best, most = e.item, score
		}
	}
	return best
}

func (w *worker) branch(item int32, other *node) {
	n, class := w.node, w.classOf[item]
	denied := w.twins.alike(&w.relaxation, item)
	w.counts.FixedBySymmetry += int64(len(denied) - 1)
	other.copyFrom(n)
	other.live = slices.DeleteFunc(other.live, func(j int32) bool { return w.classOf[j] == class && slices.Contains(denied, j) })
	n.live = slices.DeleteFunc(n.live, func(j int32) bool { return w.classOf[j] == class && j != item })
}

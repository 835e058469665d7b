package bblp

import (
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/jitter"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/lp"
	"github.com/mmkp/mmkp/parallel"
)

// worker is one goroutine's workspace.
type worker struct {
	tree   *Tree
	handle *parallel.Worker[slot]

	work     lp.Workspace  // its Work counts all that the worker has done since the job began
	frames   []*lp.Simplex // by depth below the node being visited
	costs    pseudoCosts
	freeList freeList // empty between slices
	trials   trials
	diving   diving
	offerer  offerer
	denied   []int       // columns that the branch at hand removes on its deny side
	ranks    []bool      // scratch for orbital branching
	box      lp.Snapshot // likewise

	capacityWait, capacityPause int // nodes until, and between, capacity tests

	visitState
	progress
	_ [64]byte
}

// visitState lasts for one visit of a queued node.
type visitState struct {
	plungeEnd   monitor.Work // when to go back to the queue
	plungeFloor float64      // or at what lead over the cutoff, with strong branching
	stopping    bool         // the slice is over: queue what is open, without solving it
	stackBytes  int64
	held        []heldNode
}

// progress is what a worker has done, and how much of that the tree knows.
type progress struct {
	reported  monitor.Work
	nextBound monitor.Work // when to publish the bound
	nodes     int64        // not yet counted
	pivots    int64        // already counted
	counts    monitor.Counters
}

func (w *worker) start() {
	t := w.tree
	if w.frames == nil {
		w.frames = []*lp.Simplex{new(lp.Simplex)}
		w.work.Interrupt = func() bool { return t.Control.Stopped() }
	}
	w.work.Set(t.Model)
	w.denied = buffer.Sized(w.denied, 1) // on a cache line of its own
	w.capacityWait, w.capacityPause = firstCapacityWait, minCapacityPause
	w.reported = 0
	w.nextBound = 0
	w.pivots = 0
	w.trials.spent = 0
	w.diving.spent = 0
	w.diving.gainedAt = 0
	w.diving.count = 0
	w.diving.noise = jitter.Source(t.ready)
}

func (w *worker) visit(n node) {
	t := w.tree
	root := w.frames[0]
	before := w.work.Work
	box := t.arena.snapshot(n.Data)
	w.work.Narrow(box)
	if !root.Load(&w.work, box) {
		t.arena.release(&w.freeList, n.Data)
		return
	}
	loading := w.work.Work - before
	w.stopping, w.stackBytes = false, 0
	if t.Paper {
		w.expand(n)
		return
	}
	t.arena.release(&w.freeList, n.Data)
	w.plungeEnd = w.work.Work + min(max(w.work.Work/plungeDivisor, minPlungeLoads*loading), maxPlungeLoads*loading)
	if t.strongBranching {
		share := plungeLeadShare
		if t.long() {
			share = longPlungeLeadShare
		}
		w.plungeFloor = share * (float64(n.Bound-t.cutoff()) + n.Rank)
	}
	if t.frontier > 0 {
		w.plungeEnd = 0
	}
	w.plunge(0, branch{item: noItem, bound: n.Bound, lead: n.Rank})
}

// frame returns the simplex for a depth.
func (w *worker) frame(depth int) *lp.Simplex {
	if depth == len(w.frames) {
		w.frames = append(w.frames, new(lp.Simplex))
	}
	return w.frames[depth]
}

func (w *worker) save(s *lp.Simplex, b branch) node {
	return w.tree.save(w.tree.arena.allocate(&w.freeList), s, b)
}

// enqueue gives an open node to the scheduler. At the memory limit it is held back for stackHeld.
func (w *worker) enqueue(n node, level int) {
	if w.tree.queueFull() {
		w.held = append(w.held, heldNode{n, level})
	} else {
		w.handle.Push(n)
	}
}

type heldNode struct {
	node
	level int
}

// stackHeld queues the held nodes so that the deepest is taken first. The search then goes on depth-first, and the
// queue grows by no more than the tree's depth.
func (w *worker) stackHeld() {
	slices.SortStableFunc(w.held, func(a, b heldNode) int { return a.level - b.level })
	for _, held := range w.held {
		w.handle.Stack(held.node)
	}
	w.held = w.held[:0]
}

// admit counts one more node, unless the slice or the solve is over.
func (w *worker) admit() bool {
	t := w.tree
	if w.work.Work-w.reported > min(pollInterval, t.slice.Work) {
		w.poll()
	}
	if t.Control.LimitsNodes() {
		w.stopping = w.stopping || !t.Control.CountNodes(1)
	} else if !w.stopping {
		w.nodes++
	}
	if w.stopping {
		t.queue.Pause()
	}
	return !w.stopping
}

func (w *worker) poll() {
	t := w.tree
	if w.work.Work >= w.nextBound {
		w.nextBound = w.work.Work + min(minBoundInterval+w.work.Work/boundDivisor, maxBoundInterval)
		t.Incumbent.TightenBound(t.Bound())
	}
	if w.flush() >= t.slice.Work {
		t.queue.Pause()
	}
	w.stopping = w.stopping || t.Control.Stopped() || t.Incumbent.Closed()
}

// flush hands over the nodes and work counted, and returns the slice's work.
func (w *worker) flush() monitor.Work {
	w.tree.Control.CountNodes(w.nodes)
	spent := w.tree.spent.Add(w.work.Work - w.reported)
	w.nodes, w.reported = 0, w.work.Work
	return spent
}

func (w *worker) report() {
	w.tree.arena.empty(&w.freeList, 0)
	w.flush()
	w.counts.Pivots, w.pivots = w.work.Pivots-w.pivots, w.work.Pivots
	w.tree.Control.Count(w.counts)
	w.counts = monitor.Counters{}
}

// relax solves a node's relaxation, and reports whether the node is still open.
func (w *worker) relax(s *lp.Simplex, cutoff int64) bool {
	switch s.Solve(cutoff) {
	case lp.Stalled:
		// The copies of a count can be too light to pivot on, but the capacity test is exact at any size.
		w.capacityWait = 0
		return true
	case lp.CutOff:
		w.counts.PrunedByBound++
	case lp.Infeasible:
		w.counts.PrunedInfeasible++
	default:
		return true
	}
	return false
}

// offer records the rounded solution of a relaxation, if it fits.
func (w *worker) offer(s *lp.Simplex) { w.work.Work += w.offerer.offer(w.tree, s) }

package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Worker is one goroutine's handle on the queue.
type Worker[T any] struct {
	queue *Queue[T]
	id    int
	peer  int // whose heap it last compared with its own
	open  openNodes[T]
	best  atomic.Int64 // the bound on top of its heap, for others to read
	bound atomic.Int64 // and that of all its open nodes
	_     [64]byte     // keeps workers off each other's cache lines
}

// openNodes is everything that a worker's lock guards.
type openNodes[T any] struct {
	sync.Mutex
	heap     nodeHeap[T]
	stack    []Node[T]
	visiting int64 // the bound of the node being visited
	counted  int32 // its part in the queue's nonEmpty: 0 or 1
}

func (w *Worker[T]) reset() {
	w.open.Lock()
	w.open.heap = w.open.heap[:0]
	w.open.stack = w.open.stack[:0]
	w.open.visiting = NoBound
	w.peer = 0
	w.unlock()
}

// unlock publishes what has changed under the worker's lock, and releases it.
func (w *Worker[T]) unlock() {
	open := &w.open
	bound := max(open.visiting, open.heap.best())
	for i := range open.stack {
		bound = max(bound, open.stack[i].Bound)
	}
	publish(&w.best, open.heap.best())
	publish(&w.bound, bound)
	if counted := int32(min(1, len(open.heap)+len(open.stack))); counted != open.counted {
		w.queue.nonEmpty.Add(counted - open.counted)
		open.counted = counted
	}
	open.Unlock()
}

// publish leaves the readers' caches alone if nothing has changed.
func publish(to *atomic.Int64, value int64) {
	if to.Load() != value {
		to.Store(value)
	}
}

// ID returns the worker's index, from 0.
func (w *Worker[T]) ID() int { return w.id }

// Push queues a node, to be taken best first.
func (w *Worker[T]) Push(node Node[T]) {
	w.open.Lock()
	w.open.heap.push(node)
	w.unlock()
	w.queue.wakeOne()
}

// Stack queues a node to be taken before any pushed one, the latest first. That
// is depth-first search, whose open nodes are bounded by the depth of the tree.
func (w *Worker[T]) Stack(node Node[T]) {
	w.open.Lock()
	w.open.stack = append(w.open.stack, node)
	w.unlock()
	w.queue.wakeOne()
}

// Yield reports whether a long visit should queue what it has open and return,
// because the run is pausing or another worker has nothing to take.
func (w *Worker[T]) Yield() bool {
	q := w.queue
	return q.paused.Load() || q.idle.Load() > 0 && q.nonEmpty.Load() == 0
}

func (w *Worker[T]) run(ctx context.Context, incumbent *Incumbent, search Search[T]) {
	q := w.queue
	for {
		if ctx.Err() != nil {
			q.Pause()
		}
		if q.paused.Load() {
			break
		}
		w.catchUp(incumbent.Target())
		node, ok := w.take()
		switch {
		case !ok:
			if !w.stealAny() && !q.await() {
				return
			}
		case node.Bound < incumbent.Target():
			search.Discard(w, node)
		default:
			search.Visit(w, node)
		}
	}
	w.open.Lock()
	w.open.visiting = NoBound
	w.unlock()
}

// take ends the last visit, and starts one of the worker's own next node.
func (w *Worker[T]) take() (node Node[T], ok bool) {
	open := &w.open
	open.Lock()
	defer w.unlock()
	switch last := len(open.stack) - 1; {
	case last >= 0:
		node, open.stack = open.stack[last], open.stack[:last]
	case len(open.heap) > 0:
		node = open.heap.pop()
	default:
		open.visiting = NoBound
		return node, false
	}
	open.visiting = node.Bound
	return node, true
}

// catchUp looks at one other worker, and steals from it if its own best node has
// under three quarters of that one's lead over the target.
func (w *Worker[T]) catchUp(target int64) {
	workers := w.queue.workers
	w.peer++
	if w.peer >= len(workers) {
		w.peer = 0
	}
	own, other := w.best.Load(), workers[w.peer].best.Load()
	const behind = 0.75
	if own != NoBound && other > own && float64(own)-float64(target) < behind*(float64(other)-float64(target)) {
		w.steal(workers[w.peer])
	}
}

// stealAny steals from the first worker that has anything.
func (w *Worker[T]) stealAny() bool {
	workers := w.queue.workers
	for step := 1; step < len(workers) && w.queue.nonEmpty.Load() > 0; step++ {
		if w.steal(workers[(w.id+step)%len(workers)]) {
			return true
		}
	}
	return false
}

// steal takes the victim's best nodes, up to half, or else the oldest of its
// stack, which has the largest subtree.
func (w *Worker[T]) steal(victim *Worker[T]) bool {
	const most = 4
	first, second := w, victim // locks are always taken in the order of IDs
	if first.id > second.id {
		first, second = second, first
	}
	first.open.Lock()
	second.open.Lock()
	// The thief shows its nodes before the victim gives them up, so the queue never looks
	// empty; and the steal is counted in between, which is how Bound notices.
	defer victim.unlock()

	switch from := &victim.open; {
	case len(from.heap) > 0:
		for range min(most, (len(from.heap)+1)/2) {
			w.open.heap.push(from.heap.pop())
		}
	case len(from.stack) > 0:
		w.open.stack = append(w.open.stack, from.stack[0])
		from.stack = append(from.stack[:0], from.stack[1:]...)
	default:
		w.unlock()
		return false
	}
	w.unlock()
	w.queue.steals.Add(1)
	return true
}

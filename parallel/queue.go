// Package parallel is a work-stealing best-first scheduler for branch and bound
// searches that maximise. It knows nothing of the problem.
//
// Each worker takes the best node of its own heap. One that has none, or whose
// best has fallen well behind another's, steals the other's best nodes. The
// search is over when every heap is empty and no node is being visited.
package parallel

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
)

// NoBound is the bound of a search without open nodes.
const NoBound = math.MinInt64

// Node is an open subproblem.
type Node[T any] struct {
	Bound int64   // no solution in it is worth more
	Rank  float64 // among equal bounds, the highest goes first
	Data  T
}

// Search is the problem's side of the work. Each queued node reaches one of its
// methods once, on the goroutine of the given worker.
type Search[T any] interface {
	// Visit explores a node, and gives the worker whatever it leaves open.
	Visit(worker *Worker[T], node Node[T])
	// Discard releases a node whose bound is below the incumbent's target.
	Discard(worker *Worker[T], node Node[T])
}

// Incumbent holds the least value still worth finding. Reading it takes no lock.
type Incumbent struct{ target atomic.Int64 }

// Target returns the least value still worth finding.
func (i *Incumbent) Target() int64 { return i.target.Load() }

// Reset sets the target for a new search.
func (i *Incumbent) Reset(target int64) { i.target.Store(target) }

// Raise lifts the target, unless it is already as high.
func (i *Incumbent) Raise(target int64) {
	for old := i.target.Load(); old < target && !i.target.CompareAndSwap(old, target); {
		old = i.target.Load()
	}
}

// Queue holds the open nodes of one search, between runs too. The zero value is
// empty. Pause and Bound may be called at any time; its other methods only while
// no Run is under way.
type Queue[T any] struct {
	workers     []*Worker[T]
	workersLock sync.RWMutex // guards the growth of workers against Bound
	steals      atomic.Int64
	_           [64]byte

	// Every visit reads these, so none changes while all the workers have nodes.
	nonEmpty atomic.Int32 // how many workers have a node queued
	paused   atomic.Bool
	idle     atomic.Int32 // changed only under park's lock
	_        [64]byte

	park struct {
		sync.Mutex
		wake     sync.Cond
		running  int32
		finished bool
	}
}

// Reset empties the queue and keeps its memory.
func (q *Queue[T]) Reset() {
	for _, w := range q.workers {
		w.reset()
	}
	q.steals.Store(0)
}

// Add queues a node.
func (q *Queue[T]) Add(node Node[T]) {
	q.addWorkers(1)
	q.workers[0].Push(node)
}

func (q *Queue[T]) addWorkers(workers int) {
	if len(q.workers) >= workers {
		return
	}
	q.workersLock.Lock()
	defer q.workersLock.Unlock()
	for len(q.workers) < workers {
		w := &Worker[T]{queue: q, id: len(q.workers)}
		w.reset()
		q.workers = append(q.workers, w)
	}
}

// Run visits nodes on the given number of workers until none is left, Pause is
// called or ctx ends, and reports whether none is left. One worker runs on the
// calling goroutine, in the same order every time. No goroutine outlives Run,
// and a later Run goes on where this one stopped.
func (q *Queue[T]) Run(ctx context.Context, workers int, incumbent *Incumbent, search Search[T]) bool {
	workers = max(workers, 1)
	q.addWorkers(workers)
	q.paused.Store(false)
	q.park.Lock()
	q.park.wake.L = &q.park.Mutex
	q.park.running = int32(workers)
	q.park.finished = false
	q.park.Unlock()

	var others sync.WaitGroup
	for _, w := range q.workers[1:workers] {
		others.Go(func() { w.run(ctx, incumbent, search) })
	}
	q.workers[0].run(ctx, incumbent, search)
	others.Wait()
	return q.nonEmpty.Load() == 0
}

// Pause ends the Run under way once the visits in progress return.
func (q *Queue[T]) Pause() {
	if q.paused.Swap(true) {
		return
	}
	q.park.Lock()
	q.park.wake.Broadcast()
	q.park.Unlock()
}

// Bound returns the highest bound of any node that is queued or being visited,
// or NoBound. It holds up no worker. It could miss a node that is stolen while it
// goes round them, so it goes round again if there was a steal.
func (q *Queue[T]) Bound() int64 {
	q.workersLock.RLock()
	defer q.workersLock.RUnlock()
	for {
		steals, bound := q.steals.Load(), int64(NoBound)
		for _, w := range q.workers {
			bound = max(bound, w.bound.Load())
		}
		if q.steals.Load() == steals {
			return bound
		}
	}
}

// Steals returns how often a worker has taken nodes from another since Reset.
func (q *Queue[T]) Steals() int64 { return q.steals.Load() }

// await parks an idle worker until there may be a node for it, and reports false
// if the run is over. Only a visit adds nodes, so with every worker parked and
// nothing queued, nothing ever will be.
func (q *Queue[T]) await() bool {
	q.park.Lock()
	defer q.park.Unlock()
	idle := q.idle.Add(1)
	defer q.idle.Add(-1)
	if idle == q.park.running && q.nonEmpty.Load() == 0 {
		q.park.finished = true
		q.park.wake.Broadcast()
	}
	for q.nonEmpty.Load() == 0 && !q.park.finished && !q.paused.Load() {
		q.park.wake.Wait()
	}
	return !q.park.finished
}

// wakeOne wakes one parked worker. A worker counts itself idle before it reads
// nonEmpty, and nonEmpty rises before this reads idle, so one always sees the other.
func (q *Queue[T]) wakeOne() {
	if q.idle.Load() > 0 {
		q.park.Lock()
		q.park.wake.Signal()
		q.park.Unlock()
	}
}

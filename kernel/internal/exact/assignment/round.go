package assignment

import (
	"sync"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// round is a depth-first search for every choice that reaches one target. A node takes
// long enough for all workers to share one stack.
type round struct {
	target int64

	mu      sync.Mutex
	changed sync.Cond    // of open, busy or budget
	open    []*node      // the deepest last
	busy    int          // workers that hold a node
	budget  monitor.Work // left in this slice
}

// bytes returns what the nodes hold.
func (r *round) bytes() (bytes int64) {
	for _, n := range r.open {
		bytes += int64(4*cap(n.choice) + 4*cap(n.live) + 8*cap(n.prices))
	}
	return bytes
}

// run searches for about the given work, and returns what it spent.
func (r *round) run(workers []*worker, work monitor.Work) monitor.Work {
	r.changed.L = &r.mu
	r.budget = work
	monitor.FanOut(len(workers), len(workers), func(i int) { r.serve(workers[i]) })
	return work - r.budget
}

// serve has a worker explore open nodes until the round or the slice ends.
func (r *round) serve(w *worker) {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.changed.Broadcast()
	for {
		for len(r.open) == 0 && r.busy > 0 && r.budget > 0 {
			r.changed.Wait()
		}
		if len(r.open) == 0 || r.budget <= 0 || w.job.Over() || !w.job.Control.CountNodes(1) {
			return
		}
		n := r.open[len(r.open)-1]
		r.open = r.open[:len(r.open)-1]
		r.busy++
		r.mu.Unlock()

		other := w.explore(n, r.target)

		r.mu.Lock()
		r.busy--
		r.budget -= w.spent()
		if other != nil {
			r.open = append(r.open, other, n)
			r.changed.Signal()
		}
	}
}

package kernel

import (
	"context"
	"iter"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// Outcome is the answer to one problem of a stream.
type Outcome struct {
	Problem Problem
	Result  Result
	Err     error // from the stream, or from Solve
}

// How far SolveAll reads ahead of its caller.
const (
	aheadProblems = 64      // for each worker
	aheadNumbers  = 1 << 22 // in all; a larger problem goes alone
)

// SolveAll solves a stream of problems across the workers, in bounded memory, and
// yields an Outcome for each, in input order. An error in the stream is passed on in
// its place, and the stream goes on.
//
// The workers and the memory limit are divided among the solves under way, so a lone
// or last problem gets them all. The other limits apply to each problem. Progress and
// OnPhase may be called from several solves at once.
//
// The stream is read on another goroutine. When ctx ends, the solves under way yield
// their best so far and no more are begun. SolveAll does not wait for a stream that
// is then blocked; its next yield returns false.
func SolveAll(ctx context.Context, problems iter.Seq2[Problem, error], options Options) iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		ctx, cancel := context.WithCancel(ctx)
		workers := max(1, min(options.workers(), maxWorkers))
		s := &stream{
			options: options, room: semaphore.NewWeighted(aheadNumbers),
			ordered: make(chan *task, aheadProblems*workers), waiting: make(chan *task, aheadProblems*workers),
		}
		var lanes errgroup.Group
		defer func() {
			cancel()
			_ = lanes.Wait() // lanes do not fail
		}()
		go s.read(ctx, problems)
		for range workers {
			lanes.Go(func() error {
				s.solve(ctx)
				return nil
			})
		}
		for t := receive(ctx, s.ordered); t != nil; t = receive(ctx, s.ordered) {
			select {
			case <-t.done:
			case <-ctx.Done():
				_ = lanes.Wait()
			}
			if t.begun && !yield(t.Outcome) {
				return
			}
			s.room.Release(t.size)
		}
	}
}

type stream struct {
	options          Options
	room             *semaphore.Weighted
	ordered, waiting chan *task
	solving          atomic.Int32
}

type task struct {
	Outcome
	size  int64
	begun bool
	done  chan struct{}
}

// receive returns the next task, or nil if none is left, or ctx ends and none is ready.
func receive(ctx context.Context, from <-chan *task) *task {
	select {
	case t := <-from:
		return t
	default:
	}
	select {
	case t := <-from:
		return t
	case <-ctx.Done():
		return nil
	}
}

func (s *stream) read(ctx context.Context, problems iter.Seq2[Problem, error]) {
	defer close(s.ordered)
	defer close(s.waiting)
	for problem, err := range problems {
		t := &task{Outcome: Outcome{Problem: problem, Err: err}, done: make(chan struct{})}
		t.size = min(int64(problem.itemCount())*int64(len(problem.Dimensions)+4), aheadNumbers)
		if s.room.Acquire(ctx, t.size) != nil {
			return
		}
		for _, queue := range [...]chan *task{s.ordered, s.waiting} {
			select {
			case queue <- t:
			case <-ctx.Done():
				return
			}
		}
	}
}

func (s *stream) solve(ctx context.Context) {
	var solver Solver
	solver.host.sharers = &s.solving
	for t := receive(ctx, s.waiting); t != nil && ctx.Err() == nil; t = receive(ctx, s.waiting) {
		if t.begun = true; t.Err == nil {
			s.solving.Add(1)
			t.Result, t.Err = solver.Solve(ctx, t.Problem, s.options)
			s.solving.Add(-1)
		}
		close(t.done)
	}
}

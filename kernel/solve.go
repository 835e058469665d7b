package kernel

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/pipeline"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
	"github.com/mmkp/mmkp/kernel/internal/query/conflict"
	"github.com/mmkp/mmkp/kernel/internal/query/longrows"
)

// Solve finds the best choice of a problem. It is safe to call from many
// goroutines.
//
// An error means an invalid problem or option. A limit or a cancelled context is
// no error: the Result then has the best choice so far, and a bound that holds.
func Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	return new(Solver).Solve(ctx, problem, options)
}

// Solver keeps its buffers from one solve to the next, so a stream of small
// problems allocates little but its results. The zero value is ready to use, by one
// goroutine at a time, and must not be copied afterwards.
type Solver struct {
	problem  model.Problem // the user's
	options  Options
	lowering multiplicity.Lowering
	pool     solutions.Pool

	control    monitor.Control
	pipeline   pipeline.Pipeline
	portfolios [MethodPaper + 1][]schedule.Entry
	sharers    *atomic.Int32 // if set, counts the solves among which the workers and the memory are divided
}

// Solve is like the function [Solve].
func (s *Solver) Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	defer s.forget()
	if err := s.begin(ctx, problem, options, 1); err != nil { // validate, and lower the counts
		return Result{}, err
	}
	return s.solve()
}

// solve searches the problem that begin has set up.
func (s *Solver) solve() (Result, error) {
	s.fill(&s.pool)
	r, err := s.result() // lift the choice, and check it on the user's problem
	if err != nil {
		return Result{}, err
	}
	if r.Status == Infeasible {
		s.explain(&r)
	}
	if s.pool.Err != nil {
		return Result{}, s.pool.Err
	}
	return r, nil
}

// explain adds to an infeasible result why nothing fits.
func (s *Solver) explain(r *Result) {
	inquiry := conflict.Inquiry{Problem: &s.problem, Pool: &s.pool, Solve: s.fill, Control: &s.control}
	defer inquiry.Close()
	inquiry.NoteCauses()
	if s.options.Explain {
		r.Conflict = inquiry.Conflict()
		if taken := inquiry.Nearest(); taken != nil {
			r.Nearest = s.certifyNearest(taken)
		}
	}
	r.Notes, r.Stats = s.pool.Notes, s.stats()
}

// fill solves a pool's problem: by one pass, or by several if its numbers are too long for that.
func (s *Solver) fill(pool *solutions.Pool) {
	s.pipeline.Settings = s.settings()
	if slices.ContainsFunc(pool.Problem.Classes, model.Class.Impossible) {
		pool.TightenBound(nil)
	} else if !s.pipeline.Run(pipeline.Pass{Pool: pool}) {
		longrows.Solve(pool, &s.pipeline)
	}
}

// Package frontier traces the trade-off between the objective and the use of one dimension, by
// solving the problem under a series of limits on it. It calls the pipeline from above.
//
// It speaks of a choice's load: its use, negated if the dimension has only a lower limit, so that
// less is always better.
package frontier

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/query/longrows"
)

// minDPWork, plus the work of the solve without a limit, is what the DP may spend on one limit before a
// full solve takes over.
const minDPWork = 2 * monitor.Millisecond

// Lane is one worker. It solves one problem at a time.
type Lane struct {
	Solve   solutions.Solver
	Stopped func() bool

	budget *longrows.Budget
}

// Point is the best choice found under one limit.
type Point struct {
	Limit decimal.Number // on the use
	solutions.Entry
	Bound decimal.Number // a gain that no choice within the limit exceeds
}

// Sweep is one tracing.
type Sweep struct {
	Problem *model.Problem
	Over    int
	Gap     float64
	Lanes   []Lane
	// Control, if set, lets the DP answer the limits directly where no other dimension has one.
	Control *monitor.Control
	Memory  int64 // for all lanes together
	// OnPoint is called with each point once it is final, in any order, one call at a time.
	OnPoint func(Point) error
	// Err is an error of a solve or of OnPoint. The points then mean nothing.
	Err error

	Unproved  atomic.Bool // the frontier rests on a solve that is not proved
	BeyondGap atomic.Bool // nor within the gap
	TooLong   atomic.Bool // there are more points than were asked for

	limit         model.Limit     // the side of the dimension that the solves move
	exponent      int             // every load is a multiple of 10 to this power
	lightest, top *solutions.Pool // of the least load, and of the best choice

	lock   sync.Mutex // of OnPoint, Err and points
	points int
}

// Complete reports whether no point is missing or unproved.
func (s *Sweep) Complete() bool { return !s.TooLong.Load() && !s.Unproved.Load() }

// relyOn records that the frontier rests on a solve, which may be unproved.
func (s *Sweep) relyOn(pool *solutions.Pool) {
	if !pool.Proved() {
		s.Unproved.Store(true)
	}
	if !pool.WithinGap() {
		s.BeyondGap.Store(true)
	}
}

func (s *Sweep) loadOf(e *solutions.Entry) decimal.Number { return s.limit.Load(e.Usage[s.Over].Used) }

// solve solves a problem from a start, which need not fit.
func (s *Sweep) solve(lane Lane, request solutions.Request) *solutions.Pool {
	pool := &solutions.Pool{Request: request}
	if request.Hint != nil {
		pool.Consider(request.Hint)
	}
	lane.Solve(pool)
	if pool.Err != nil {
		s.lock.Lock()
		defer s.lock.Unlock()
		s.Err = pool.Err
	}
	return pool
}

// solveWithin solves under a limit on the load, by the lane's budget if that gives a proof.
func (s *Sweep) solveWithin(lane Lane, load decimal.Number, request solutions.Request) *solutions.Pool {
	request.Problem = s.within(load)
	if lane.budget != nil && !lane.Stopped() {
		memory := s.Memory / int64(len(s.Lanes))
		choice, proved := lane.budget.Best(load, minDPWork+s.top.Spent, memory, lane.Stopped)
		pool := &solutions.Pool{Request: request}
		if proved && choice != nil && pool.Consider(choice) {
			pool.TightenBound(nil)
			return pool
		}
	}
	return s.solve(lane, request)
}

// shareBudget gives each lane a budget, if the load has the only limit.
func (s *Sweep) shareBudget() {
	for k, d := range s.Problem.Dimensions {
		if s.Control == nil || k != s.Over && (d.Min != nil || d.Max != nil) {
			return
		}
	}
	budget := longrows.NewBudget(s.Problem, s.limit.LoadOf, s.Control)
	for at := 0; budget != nil && at < len(s.Lanes); at++ {
		s.Lanes[at].budget = budget.Fork()
	}
}

// within returns the problem with a load of at most the given one, which is within its own limit.
func (s *Sweep) within(load decimal.Number) *model.Problem {
	p := *s.Problem
	p.Dimensions = slices.Clone(p.Dimensions)
	if s.limit.Lower {
		p.Dimensions[s.Over].Min = new(load.Neg())
	} else {
		p.Dimensions[s.Over].Max = &load
	}
	return &p
}

// findEnds finds the best choice and the lightest, each within the given work once it has any choice.
// It reports false if there is no choice.
func (s *Sweep) findEnds(work monitor.Work) bool {
	d := s.Problem.Dimensions[s.Over]
	s.limit = model.Limit{Dimension: s.Over, Lower: d.Max == nil && d.Min != nil}
	s.exponent = s.Problem.Spans()[s.Over].Exponent
	lane := s.Lanes[0]
	s.top = s.solve(lane, solutions.Request{Problem: s.Problem, Gap: s.Gap, Work: work})
	if s.top.Best() == nil && !s.top.Infeasible() {
		s.top = s.solve(lane, solutions.Request{Problem: s.Problem, Gap: s.Gap})
	}
	if s.top.Best() == nil {
		s.relyOn(s.top)
		return false
	}
	byLoad := model.Problem{Minimize: true, Dimensions: s.Problem.Dimensions}
	byLoad.Classes = s.Problem.Revalued(s.limit.LoadOf)
	s.lightest = s.solve(lane, solutions.Request{Problem: &byLoad, Hint: s.top.Best().Choice, Work: work})
	s.shareBudget()
	return true
}

// between returns the load that is part ÷ parts of the way from the lightest choice's to the best
// one's, rounded down.
func (s *Sweep) between(part, parts int) decimal.Number {
	least := s.loadOf(s.lightest.Best())
	way := s.loadOf(s.top.Best()).Sub(least)
	return least.Add(way.Mul(decimal.Int(int64(part))).Quo(decimal.Int(int64(parts)), s.exponent))
}

// each deals tasks to the lanes as they come free.
func (s *Sweep) each(tasks int, do func(lane Lane, task int)) {
	var next atomic.Int64
	lanes := min(tasks, len(s.Lanes))
	monitor.FanOut(max(1, lanes), lanes, func(lane int) {
		for task := int(next.Add(1) - 1); task < tasks; task = int(next.Add(1) - 1) {
			do(s.Lanes[lane], task)
		}
	})
}

// emit hands on a point, unless there have already been most of them.
func (s *Sweep) emit(p Point, most int) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.points == most {
		s.TooLong.Store(true)
		return
	}
	s.points++
	if s.Err == nil {
		s.Err = s.OnPoint(p)
	}
}

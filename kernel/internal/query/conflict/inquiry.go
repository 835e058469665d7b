// Package conflict says why nothing fits: the causes that stand alone, a minimal set of limits that
// conflict, and the choice that breaks the limits least.
//
// Each question is put as a problem with the user's own classes and counts, and with other limits and
// values. The pipeline solves it within a budget of work. A small problem is first given to a direct
// search (direct.go), which needs no setting up for each question.
package conflict

import (
	"cmp"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
)

// The budgets, which docs/modelling.md promises.
const (
	causesWork = 100 * monitor.Millisecond // for the notes on single dimensions
	extraWork  = 200 * monitor.Millisecond // for each question, beyond twice the solve's own work
)

// Estimates of the work to prepare one solve, which the pipeline does not count.
const (
	setupWork          = 2000
	setupItemWork      = 40
	setupWeightWork    = 10
	setupDimensionWork = 20
)

// Inquiry explains one infeasible problem. Call NoteCauses first, and Close last.
type Inquiry struct {
	Problem *model.Problem  // as the user stated it
	Pool    *solutions.Pool // of the solve that proved it infeasible; it takes the notes and any fault
	Solve   solutions.Solver
	Control *monitor.Control

	spans     []model.Span // nil if a class is the cause
	alone     []int        // the dimensions that cannot be met even alone
	valueless []model.Class
	setup     monitor.Work // of one solve
	budget    monitor.Work

	direct      *directSearch // nil if the problem does not suit it
	directTried bool
}

// Close hands the inquiry's memory on to the next.
func (q *Inquiry) Close() {
	if q.direct != nil {
		directSearches.Put(q.direct)
		q.direct = nil
	}
}

// refill gives the next question its budget.
func (q *Inquiry) refill() { q.budget = 2*(q.Pool.Spent+q.setup) + extraWork }

func (q *Inquiry) exhausted() bool { return q.budget <= 0 || q.Control.Stopped() }

// solve solves a problem that may have counts, from a start that fits or nil. It returns the best
// choice or nil, and the pool, which says what was proved.
func (q *Inquiry) solve(request solutions.Request, start []model.Taken) ([]model.Taken, *solutions.Pool) {
	pool := &solutions.Pool{Request: request}
	q.budget -= q.setup
	lowering, err := multiplicity.Lower(request.Problem)
	if err != nil { // without the user's limits the counts are too many, so nothing is proved
		q.budget = 0
		return nil, pool
	}
	pool.Problem = lowering.Problem
	if start != nil {
		pool.Consider(lowering.Choice(start))
	}
	q.Solve(pool)
	q.budget -= pool.Spent
	q.Pool.Err = cmp.Or(q.Pool.Err, pool.Err)
	if best := pool.Best(); best != nil {
		return lowering.Lift(best.Choice), pool
	}
	return nil, pool
}

// withoutLimits returns the problem with no limits and every value 0, so that a search ends at its first choice.
func (q *Inquiry) withoutLimits() *model.Problem {
	if q.valueless == nil {
		q.valueless = q.Problem.Revalued(func(*model.Item) decimal.Number { return decimal.Number{} })
	}
	return &model.Problem{Dimensions: make([]model.Dimension, len(q.Problem.Dimensions)), Classes: q.valueless}
}

// Package solutions holds the solution pool: the best choices and the bound of one problem, in exact decimals,
// over all the searches that a solve makes. A choice enters it only through the exact check.
//
// It speaks in gains: values, negated if the problem is to be minimised. A nil gain stands for −∞.
package solutions

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Solver fills in a pool, as far as its request and the solve's limits allow.
type Solver func(*Pool)

// Request is a problem to solve, and how far.
type Request struct {
	Problem *model.Problem
	Cutoff  *decimal.Number // a gain reached elsewhere, or nil
	Hint    []int           // a choice to search around, which need not fit, or nil
	Gap     float64
	Work    monitor.Work // the most to spend in a pass; 0 is no limit
	// OnReport, if set, is called when the best choice improves and several times a second,
	// with the pool up to date. It may call Consider.
	OnReport func(improved bool)
}

// Entry is a choice that fits.
type Entry struct {
	Choice []int
	Gain   decimal.Number
	model.Evaluation
	Problem *model.Problem // that it was evaluated on

	arrival int    // how many choices were kept before it
	key     string // in a list of the best
}

// Pool is a request, and what has been found for it. With only its Request set, it keeps the one best choice.
type Pool struct {
	Request
	// Bound is a gain that no choice exceeds but those kept, and is at least CurrentCutoff. It is nil if
	// there is no other choice, or no pass has reported yet.
	Bound *decimal.Number
	// MaxLoss is the most that rounding the values can have lost, if they were rounded.
	MaxLoss *decimal.Number

	Closed                  bool // the last pass ran to its end
	Improved                bool // the best choice has changed since the last report
	Spent                   monitor.Work
	Orbits, DimensionOrbits []int // of the first pass that had any, largest first
	Notes                   []string
	// Err is set if the search vouched for a choice that fails the exact check.
	Err error

	best     Entry
	arrivals int // how many choices have been kept, those since dropped too
	bounded  bool

	list // if more than the best choice is wanted
}

// ErrRefused is a Pool's Err.
var ErrRefused = errors.New("internal error: the search returned a choice that fails the exact check")

// Move makes a pool of one best choice speak of another form of its problem, with the same optimum.
func (pool *Pool) Move(problem *model.Problem, translate func(choice []int) []int) {
	pool.Problem, pool.Hint = problem, nil
	if best := pool.Best(); best != nil {
		pool.arrivals = 0
		if !pool.Consider(translate(best.Choice)) {
			pool.Err = ErrRefused
		}
	}
}

// Best returns the best choice, or nil.
func (pool *Pool) Best() *Entry {
	if pool.arrivals == 0 {
		return nil
	}
	return &pool.best
}

// Start returns the choice to search around, or nil.
func (pool *Pool) Start() []int {
	if best := pool.Best(); best != nil {
		return best.Choice
	}
	return pool.Hint
}

// Consider reports whether a choice fits, and takes it over if it is among the best so far. A tie displaces nothing.
func (pool *Pool) Consider(choice []int) (fits bool) {
	best := pool.Best()
	if best != nil && slices.Equal(choice, best.Choice) {
		return true
	}
	var key []byte
	if pool.Lists() { // a search shows most choices several times, so this comes before the evaluation
		key = pool.keyOf(choice)
		if pool.listed[string(key)] {
			return true
		}
	}
	entry := Entry{Choice: choice, Evaluation: pool.Problem.Evaluate(choice), Problem: pool.Problem}
	if !entry.Feasible {
		return false
	}
	entry.Gain = pool.Problem.Gain(entry.Objective)
	if last := pool.last(); last != nil && entry.Gain.Cmp(last.Gain) <= 0 {
		return true
	}
	if pool.Lists() {
		entry.key = string(key)
		pool.listed[entry.key] = true
	}
	entry.arrival = pool.arrivals
	pool.arrivals++
	if best == nil || entry.Gain.Cmp(best.Gain) > 0 {
		pool.best, entry = entry, pool.best
		pool.Improved = true
	}
	if best != nil && pool.Lists() {
		pool.addRunnerUp(entry)
	}
	return true
}

// CurrentCutoff returns the gain that a choice must exceed to be of use, or nil.
func (pool *Pool) CurrentCutoff() *decimal.Number {
	if last := pool.last(); last != nil {
		return decimal.Greater(new(last.Gain), pool.Cutoff)
	}
	return pool.Cutoff
}

// TightenBound records a bound on the choices that are not kept and exceed CurrentCutoff.
func (pool *Pool) TightenBound(bound *decimal.Number) {
	if !pool.bounded || decimal.Exceeds(pool.Bound, bound) {
		pool.Bound, pool.bounded = bound, true
	}
	pool.Bound = decimal.Greater(pool.Bound, pool.CurrentCutoff())
}

// DualBound returns a gain that no choice at all exceeds, or nil if none fits.
func (pool *Pool) DualBound() *decimal.Number {
	if best := pool.Best(); best != nil {
		return decimal.Greater(pool.Bound, new(best.Gain))
	}
	return pool.Bound
}

// Proved reports whether no choice but those kept exceeds CurrentCutoff.
func (pool *Pool) Proved() bool {
	return pool.bounded && !decimal.Exceeds(pool.Bound, pool.CurrentCutoff())
}

// WithinGap reports whether the pool is proved, or its bound is within the gap of CurrentCutoff.
func (pool *Pool) WithinGap() bool {
	cutoff := pool.CurrentCutoff()
	gap := pool.Gap
	if pool.Lists() { // above 1, the last of a list can be within the gap while a better one, nearer to 0, is not
		gap = min(gap, 1)
	}
	return pool.Proved() || pool.bounded && cutoff != nil && WithinGap(*cutoff, *pool.Bound, gap)
}

// WithinGap reports whether bound − gain ≤ gap × |gain|, in exact arithmetic.
func WithinGap(gain, bound decimal.Number, gap float64) bool {
	return bound.Sub(gain).Cmp(gain.Abs().Mul(decimal.Float(min(gap, math.MaxFloat64)))) <= 0
}

// Infeasible reports whether it is proved that nothing fits.
func (pool *Pool) Infeasible() bool { return pool.bounded && pool.DualBound() == nil }

// RoundingLoss returns the most by which rounding can have left the best choice short, or nil.
func (pool *Pool) RoundingLoss() *decimal.Number {
	if pool.MaxLoss == nil || pool.Best() == nil {
		return nil
	}
	if open := pool.DualBound().Sub(pool.Best().Gain); open.Cmp(*pool.MaxLoss) < 0 {
		return &open
	}
	return pool.MaxLoss
}

// Note adds a sentence for the user, once.
func (pool *Pool) Note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(pool.Notes, text) {
		pool.Notes = append(pool.Notes, text)
	}
}

// Report takes in a bound, and calls OnReport, which must be set, if anything fits.
func (pool *Pool) Report(bound *decimal.Number) {
	pool.TightenBound(bound)
	if pool.DualBound() != nil {
		pool.OnReport(pool.Improved)
	}
	pool.Improved = false
}

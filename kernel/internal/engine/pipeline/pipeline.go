// Package pipeline runs one pass: a single search of a pool's problem, with the translation between the pool's
// decimals and the search's integers. Most solves are one pass. Long numbers, frontiers and parts take several.
package pipeline

import (
	"cmp"
	"slices"
	"sync"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/scale"
)

// Pass is one search. Only Pool is needed; the other fields are for numbers that are too long.
type Pass struct {
	// Pool's problem takes one item or none from each class, and has no class that is impossible.
	Pool *solutions.Pool
	// Rounded stands in for the long rows. A choice that is found may then fail the exact check.
	Rounded *scale.Rounded
	Work    monitor.Work // the most to spend, if that is less than the pool allows

	EnumerateAll bool // the pool is shown each choice that exceeds the cutoff, as it is for a list of the best
	NoSymmetry   bool // no classes are taken to be interchangeable
	Partial      bool // some choices that fit are left out, so the search's bound says nothing
	// Abandon, if set, is asked at each new cutoff whether to give the pass up.
	Abandon func() bool
}

// Pipeline holds the scaler and the search, and keeps their memory from one pass to the next.
type Pipeline struct {
	Settings search.Settings // of the solve
	Scaler   scale.Scaler
	Search   search.Search
	// Refused says that the last choice of the last pass failed the exact check.
	Refused bool

	pass     Pass
	eager    bool // each better choice is checked as it is found, not only the best at the end
	start    []int32
	poolLock sync.Mutex
}

// Run makes a pass, and records in the pool what that proved. It reports false if there was no search: the solve
// was stopped, or the values or the limits in Scaler.Long have too many digits.
func (p *Pipeline) Run(pass Pass) bool {
	s := p.Begin(pass, p.Settings) // decimals to integers
	if s == nil {
		return false
	}
	work := min(cmp.Or(pass.Work, monitor.Unlimited), cmp.Or(pass.Pool.Work, monitor.Unlimited))
	s.Presolve()
	s.FindOrbits()
	keepSizes(&pass.Pool.Orbits, s.Orbits().Sizes) // before a restart changes them
	keepSizes(&pass.Pool.DimensionOrbits, s.Orbits().Bins.Sizes())
	s.RunBeforeRoot(p.Budget(work))
	s.SolveRoot()
	for !s.Over() && s.Spent() < work { // cuts, heuristics and the exact techniques
		s.Step(p.Budget(work - s.Spent()))
	}
	p.End() // postsolve, and the exact check
	p.Record()
	return true
}

func keepSizes(kept *[]int, sizes []int) {
	if *kept == nil && len(sizes) > 0 {
		*kept = slices.Sorted(slices.Values(sizes))
		slices.Reverse(*kept)
	}
}

// Budget returns some work, with the workers and the memory that are now at hand.
func (p *Pipeline) Budget(work monitor.Work) technique.Budget {
	workers, memory := p.Settings.Resources.Now()
	return technique.Budget{Workers: workers, Work: work, Memory: memory}
}

// Begin scales the problem and starts its search, or returns nil where Run would report false.
func (p *Pipeline) Begin(pass Pass, settings search.Settings) *search.Search {
	pool := pass.Pool
	p.Refused = false
	if !p.Scaler.Flatten(pool.Problem, pass.Rounded, &p.Search.Instance, settings.Control) {
		return nil
	}
	p.pass = pass
	pool.Improved = false
	settings.Gap = incumbent.Gap{Relative: pool.Gap, Offset: p.Scaler.Offset()}
	settings.EnumerateAll = pass.EnumerateAll || pool.Lists()
	settings.SymmetricCopies = pool.SymmetricCopies
	settings.Symmetry = settings.Symmetry && !pass.NoSymmetry
	settings.Tighten = settings.Presolve
	settings.Presolve = settings.Presolve && !settings.EnumerateAll // it keeps only some optimum

	p.eager = settings.EnumerateAll || pass.Rounded != nil || pool.OnReport != nil
	if p.eager {
		settings.OnSolution = p.check
	}
	if start := pool.Start(); start != nil {
		p.start = convert(p.start, start)
		settings.Start = p.start
	}
	p.Search.Begin(settings)
	p.setCutoff()
	if pool.OnReport != nil {
		settings.Control.Heartbeat = p.heartbeat
	}
	return &p.Search
}

// End takes the best solution back to the problem's own items, and gives it to the pool.
func (p *Pipeline) End() {
	p.Settings.Control.Heartbeat = nil
	p.Search.End()
	p.Settings.Control.Enter(monitor.PhasePrepare)
	if solution, _, found := p.Search.Best(); found && !p.eager {
		p.check(solution)
	}
}

// Record gives the pool the bound of the pass that has ended.
func (p *Pipeline) Record() {
	pool := p.pass.Pool
	pool.TightenBound(p.bound())
	pool.Closed = p.Search.Closed()
	pool.Spent += p.Search.Spent()
	if p.Search.HandedOver() {
		pool.Note("the meet does not suit this problem, so the tree took over")
	}
	p.pass = Pass{} // drops the caller's data
}

func convert[To, From int | int32](to []To, from []From) []To {
	to = slices.Grow(to[:0], len(from))
	for _, label := range from {
		to = append(to, To(label))
	}
	return to
}

// check gives a solution to the pool's exact check.
func (p *Pipeline) check(solution []int32) {
	choice := convert([]int{}, solution)
	p.poolLock.Lock()
	defer p.poolLock.Unlock()
	pool := p.pass.Pool
	p.Refused = !pool.Consider(choice)
	if p.Refused && p.pass.Rounded == nil {
		pool.Err = solutions.ErrRefused
	}
	p.setCutoff()
	if pool.Improved && pool.OnReport != nil {
		pool.Report(p.bound())
		p.setCutoff()
	}
}

func (p *Pipeline) heartbeat() {
	p.poolLock.Lock()
	defer p.poolLock.Unlock()
	p.pass.Pool.Report(p.bound())
	p.setCutoff()
}

// setCutoff hands the pool's cutoff to the search. A pass is abandoned by asking it to beat what no choice can.
func (p *Pipeline) setCutoff() {
	if p.pass.Abandon != nil && p.pass.Abandon() {
		p.pass.Partial = true
		p.Search.SetCutoffAbove(1 << flat.SumBits)
	} else if gain := p.pass.Pool.CurrentCutoff(); gain != nil {
		p.Search.SetCutoffAbove(p.Scaler.Profit(*gain))
	}
}

// bound returns a gain that no choice exceeds, but for those shown to the pool and those no better than the cutoff.
// It is nil if there is no other.
func (p *Pipeline) bound() *decimal.Number {
	if p.pass.Partial {
		return p.pass.Pool.Bound
	}
	if profit, fits := p.Search.Bound(); fits {
		return new(p.Scaler.Gain(profit))
	}
	return nil
}

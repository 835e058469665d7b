package split

import (
	"errors"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/exact/mitm"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// Search fills in the pool for the region of one part of several. Its bound then holds only
// for that region.
func (e Engine) Search(pool *solutions.Pool, r Region, index, count int) error {
	if r.Shared != nil {
		return e.searchShare(pool, r.Shared, index, count)
	}
	var bound *decimal.Number
	for _, b := range r.Boxes {
		if pool.Proved() || e.Pipeline.Settings.Control.Stopped() {
			return nil // the boxes that are left have only the bound of the split
		}
		inner := e.searchBox(pool, b)
		if inner.Err != nil {
			return inner.Err
		}
		bound = decimal.Greater(bound, inner.DualBound())
	}
	pool.TightenBound(bound)
	return nil
}

func (e Engine) searchShare(pool *solutions.Pool, rounds *mitm.SharedRounds, index, count int) error {
	s := e.beginUnreduced(pool)
	if s == nil {
		if e.Pipeline.Settings.Control.Stopped() {
			return nil
		}
		return errors.New("the problem has too many digits for it")
	}
	var m mitm.Search
	m.Start(s.Job())
	e.Pipeline.Settings.Control.Enter(monitor.PhaseMITM)
	err := m.RunShare(rounds, index, count, e.Pipeline.Budget(monitor.Unlimited))
	e.Pipeline.End()
	e.Pipeline.Record()
	return errors.Join(err, pool.Err)
}

// searchBox solves a box as a problem of its own, in which presolve and the orbits are found afresh.
func (e Engine) searchBox(pool *solutions.Pool, b box) *solutions.Pool {
	problem, labels := restrict(pool.Problem, b)
	inner := &solutions.Pool{Request: solutions.Request{Problem: problem, Cutoff: pool.CurrentCutoff(), Gap: pool.Gap}}
	passUp := func() {
		if best := inner.Best(); best != nil {
			choice := slices.Clone(best.Choice)
			for i, j := range choice {
				if j >= 0 {
					choice[i] = labels[i][j]
				}
			}
			pool.Consider(choice)
		}
	}
	if pool.OnReport != nil {
		inner.OnReport = func(improved bool) { // a box's bound says nothing of the others
			if improved {
				passUp()
			}
			pool.Report(pool.Bound)
			inner.Cutoff = pool.CurrentCutoff()
		}
	}
	e.Solve(inner)
	passUp()
	return inner
}

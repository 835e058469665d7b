package parts

import (
	"errors"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/ledger"
	"github.com/mmkp/mmkp/kernel/internal/meet"
)

// Search fills in the ledger for the region of one part of several. Its bound then holds only
// for that region.
func (e Engine) Search(l *ledger.Ledger, r Region, index, count int) error {
	if r.Ladder != nil {
		return e.searchShare(l, r.Ladder, index, count)
	}
	var bound *decimal.Number
	for _, b := range r.Boxes {
		if l.Proved() || e.Control.Stopped() {
			return nil // the boxes that are left have only the bound of the split
		}
		inner := e.searchBox(l, b)
		if inner.Err != nil {
			return inner.Err
		}
		bound = decimal.Greater(bound, inner.Ceiling())
	}
	l.Tighten(bound)
	return nil
}

func (e Engine) searchShare(l *ledger.Ledger, ladder *meet.Ladder, index, count int) error {
	s := e.beginUnreduced(l)
	if s == nil {
		if e.Pass.Finish(); e.Control.Stopped() {
			return nil
		}
		return errors.New("the problem has too many digits for it")
	}
	var m meet.Meet
	m.Start(s.Job())
	e.Control.Enter(board.Meeting)
	err := m.RunShare(ladder, index, count, e.means())
	l.Enter(e.Pass.Finish())
	return errors.Join(err, l.Err)
}

// searchBox solves a box as a problem of its own, in which presolve and the orbits are found afresh.
func (e Engine) searchBox(l *ledger.Ledger, b box) *ledger.Ledger {
	problem, labels := restrict(l.Problem, b)
	inner := new(ledger.Ledger)
	passUp := func() {
		if best := inner.Best(); best != nil {
			choice := slices.Clone(best.Choice)
			for i, j := range choice {
				if j >= 0 {
					choice[i] = labels[i][j]
				}
			}
			l.Consider(choice)
		}
	}
	terms := ledger.Terms{Problem: problem, Cutoff: l.ToBeat(), Gap: l.Gap}
	if l.OnReport != nil {
		terms.OnReport = func(improved bool) { // a box's bound says nothing of the others
			if improved {
				passUp()
			}
			inner.Cutoff = l.Report(l.Bound)
		}
	}
	inner.Open(terms)
	e.Solve(inner)
	passUp()
	return inner
}

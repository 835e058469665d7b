package kernel

import (
	"math/big"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
)

// wideProblem is a problem with a row too long for int64 sums. It is solved through
// derived problems that the search can take.
type wideProblem struct {
	problem *Problem
	values  *wideRow // of gains
	rows    []*wideRow
	limits  []*big.Int
}

// newWideProblem returns nil if a large problem's solve is stopped.
func newWideProblem(p *Problem, control *board.Control) *wideProblem {
	w := &wideProblem{problem: p, values: newWideRow(p, control, func(item *Item) Number { return p.gain(item.Value) })}
	whole := w.values != nil
	add := func(limit Number, cell func(*Item) Number) {
		if row := newWideRow(p, control, cell); row != nil {
			w.rows, w.limits = append(w.rows, row), append(w.limits, row.sumWithin(limit))
		} else {
			whole = false
		}
	}
	for k, dimension := range p.Dimensions {
		if dimension.Max != nil {
			add(*dimension.Max, func(item *Item) Number { return item.Weights[k] })
		}
		if dimension.Min != nil {
			add(dimension.Min.Neg(), func(item *Item) Number { return item.Weights[k].Neg() })
		}
	}
	if !whole {
		return nil
	}
	return w
}

// solveWide first solves a relaxation, with values rounded up and weights down. Its
// bound holds for the data as given, and its best choice nearly always fits them; if
// not, weights rounded up give one that does. Then, with a few times that work at
// most, it tries to rule out the choices that rounding may hide.
func (s *Solver) solveWide() {
	w, l := newWideProblem(&s.problem, &s.control), &s.ledger
	if w == nil {
		return
	}
	open := func() bool { return !l.proved() && !s.control.Stopped() && s.search.Closed() }
	found := s.runDerived(w.derive(nil, false))
	work := 2*s.search.Spent() + 200*board.Millisecond
	if slices.ContainsFunc(w.rows, (*wideRow).rounded) || w.values.rounded() {
		l.mostLost = new(w.values.span(int64(len(s.problem.Classes))))
	}
	if found == pickRefused && open() {
		s.runDerived(w.derive(nil, true))
		if l.choice != nil {
			l.mostLost = new(l.bound.Sub(l.gain()))
		}
	} else if s.options.Gap > 0 {
		return
	}
	// Counted from the best choice, only a tie or a near-tie can look better than it.
	if found == pickFits && open() && l.toBeat().Cmp(l.gain()) == 0 {
		centred := w.derive(l.choice, false)
		centred.work = work
		s.runDerived(centred)
	}
	if open() {
		screened := w.screened()
		screened.work = work
		s.runDerived(screened)
	}
}

func (s *Solver) runDerived(p pass) outcome {
	if !s.flatten(p.problem) { // derived rows are short enough, so it was stopped
		return noPick
	}
	return s.run(p)
}

// derive makes a pass on rounded rows, with values counted from a centre if there is
// one. Its weights are rounded up if it is to be restricted, and down if not.
func (w *wideProblem) derive(centre []int, restricted bool) pass {
	return w.passOf(w.round(centre, restricted), centre, restricted)
}

func (w *wideProblem) round(centre []int, up bool) *derived {
	d := newDerived(w.values, centre)
	for k, row := range w.rows {
		d.limit(row, w.limits[k], up)
	}
	return d
}

// screened makes a pass that shows the exact check every choice that may be better.
func (w *wideProblem) screened() pass {
	d := w.round(nil, false)
	d.tellApart(append(slices.Clip(w.rows), w.values))
	p := w.passOf(d, nil, false)
	p.screened = true
	return p
}

func (w *wideProblem) passOf(d *derived, centre []int, restricted bool) pass {
	zero := w.values.base() // the user's gain for a gain of 0 in d
	if centre != nil {
		zero = w.problem.gain(w.problem.evaluate(centre).Objective)
	}
	return pass{
		problem: &d.Problem, work: board.Unlimited, restricted: restricted, gapOffset: ratio(zero, w.values.span(1)),
		choiceOf: func(choice []int) []int {
			for i, class := range w.problem.Classes {
				if choice[i] == len(class.Items) {
					choice[i] = -1
				}
			}
			return choice
		},
		boundOf: func(gain Number) Number { return zero.Add(w.values.span(gain.coefficient)) },
		gainOf: func(users Number) Number {
			sum := w.values.sumWithin(users.Sub(zero).Add(w.values.base()))
			return Int(sum.Rsh(sum, w.values.dropped).Int64())
		},
	}
}

// ratio returns about a ÷ b, even where they are outside the range of a float64,
// but at most 2^200 in size.
func ratio(a, b Number) float64 {
	exponent := min(a.exponent(), b.exponent())
	quotient, _ := new(big.Rat).SetFrac(a.inBigUnits(exponent), b.inBigUnits(exponent)).Float64()
	return max(-0x1p200, min(quotient, 0x1p200))
}

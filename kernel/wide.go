package kernel

import (
	"math/big"

	"github.com/mmkp/mmkp/kernel/internal/board"
)

// wideProblem is a problem with a row too long for int64 sums. It is solved through
// derived problems that the search can take.
type wideProblem struct {
	problem *Problem
	values  *wideRow // of gains
	rows    []*wideRow
	limits  []*big.Int
	exact   bool // whether long rows are kept exact, not relaxed
}

func newWideProblem(p *Problem) *wideProblem {
	w := &wideProblem{problem: p, values: newWideRow(p, func(item *Item) Number { return p.gain(item.Value) })}
	add := func(limit Number, cell func(*Item) Number) {
		row := newWideRow(p, cell)
		w.rows, w.limits = append(w.rows, row), append(w.limits, row.sumWithin(limit))
	}
	for k, dimension := range p.Dimensions {
		if dimension.Max != nil {
			add(*dimension.Max, func(item *Item) Number { return item.Weights[k] })
		}
		if dimension.Min != nil {
			add(dimension.Min.Neg(), func(item *Item) Number { return item.Weights[k].Neg() })
		}
	}
	return w
}

// solveWide first solves a relaxation, with values rounded up and weights down.
// Its bound holds for the data as given, and its best choice nearly always fits
// them; if not, the weights are made exact. Then it tries to rule out the choices
// that the rounding of values may hide, with about as much work again.
func (s *Solver) solveWide() {
	w, l := newWideProblem(&s.problem), &s.ledger
	first := s.runDerived(w.rounded(l.toBeat()))
	if w.exact = first == pickRefused; w.exact && !s.control.Stopped() {
		s.runDerived(w.rounded(l.toBeat()))
	}
	if w.values.dropped == 0 {
		return
	}
	l.mostLost = new(w.values.span(int64(len(s.problem.Classes))))

	const mostPasses = 8
	work, tied := 2*s.search.Spent()+200*board.Millisecond, false
	for passes := 0; passes < mostPasses && s.options.Gap == 0 && s.search.Closed() && !l.proved(); passes++ {
		known := *l.toBeat()
		var p pass
		if tied || l.choice == nil || l.gain().Cmp(known) < 0 {
			p = w.strictlyAbove(known)
		} else {
			p = w.centredOn(l.choice, known)
		}
		if p.work = work; s.runDerived(p) == pickRefused {
			w.exact = true
		} else if l.toBeat().Cmp(known) == 0 {
			tied = true
		}
	}
}

func (s *Solver) runDerived(p pass) outcome {
	s.scaler.flatten(p.problem, &s.search.Instance) // derived rows are short enough
	return s.run(p)
}

// derive makes a pass with the user's limits. A gain of 0 in it stands for zero.
func (w *wideProblem) derive(d *derived, zero Number) pass {
	for k, row := range w.rows {
		if w.exact {
			d.constrain(row, w.limits[k])
		} else {
			d.relax(row, w.limits[k])
		}
	}
	return pass{
		problem: &d.Problem, work: board.Unlimited, gapOffset: ratio(zero, w.values.span(1)),
		choiceOf: func(choice []int) []int {
			for i, class := range w.problem.Classes {
				if choice[i] == len(class.Items) {
					choice[i] = -1
				}
			}
			return choice[:len(w.problem.Classes)]
		},
		boundOf: func(gain *Number) *Number {
			if gain == nil {
				return nil
			}
			return new(zero.Add(w.values.span(gain.coefficient)))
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

// rounded looks for a gain above known, if that is set, on values rounded up.
func (w *wideProblem) rounded(known *Number) pass {
	return w.above(newDerived(w.values, nil), known)
}

func (w *wideProblem) above(d *derived, known *Number) pass {
	p := w.derive(d, w.values.base())
	if known != nil {
		sum := w.values.sumWithin(*known)
		p.known = new(Int(sum.Rsh(sum, w.values.dropped).Int64()))
	}
	return p
}

// centredOn looks for a choice that may be better than the given one. Only ties and
// near-ties can mislead it, and it keeps the problem's shape.
func (w *wideProblem) centredOn(choice []int, gain Number) pass {
	p := w.derive(newDerived(w.values, choice), gain)
	p.known = new(Int(0))
	return p
}

// strictlyAbove looks only at the choices whose gain is above known, exactly.
func (w *wideProblem) strictlyAbove(known Number) pass {
	losses := newWideRow(w.problem, func(item *Item) Number { return w.problem.gain(item.Value).Neg() })
	lastPlace := Decimal(1, min(losses.exponent, known.exponent()))
	d := newDerived(w.values, nil)
	d.constrain(losses, losses.sumWithin(known.Add(lastPlace).Neg()))
	return w.above(d, &known)
}

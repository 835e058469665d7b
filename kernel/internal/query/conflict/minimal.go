package conflict

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
)

// Conflict returns the names of dimensions whose limits cannot hold together, though any fewer can.
// Where a search does not end within the budget, its limits stay in the set, with a note.
func (q *Inquiry) Conflict() (names []string) {
	if q.spans == nil {
		return nil
	}
	dimensions := q.alone[:min(1, len(q.alone))]
	if len(dimensions) == 0 {
		var limited []int
		for k, d := range q.Problem.Dimensions {
			if d.Min != nil || d.Max != nil {
				limited = append(limited, k)
			}
		}
		q.refill()
		dimensions = q.narrow(nil, limited)
	}
	for _, k := range dimensions {
		if name := q.Problem.Dimensions[k].Name; name != "" {
			names = append(names, name)
		} else {
			names = append(names, q.Problem.DimensionLabel(k))
		}
	}
	return names
}

// narrow is QuickXplain (Junker, AAAI 2004). Given that held and candidates conflict together, and held
// alone is not known to, it returns a minimal part of the candidates that still conflicts with held. It
// halves them, so a conflict of c limits among n takes about 2c log(n ÷ c) searches.
func (q *Inquiry) narrow(held, candidates []int) []int {
	if len(candidates) <= 1 {
		return candidates
	}
	first, second := candidates[:len(candidates)/2], candidates[len(candidates)/2:]
	second = q.needed(held, first, second)
	return slices.Concat(q.needed(held, second, first), second)
}

// needed is narrow with some more dimensions held. No candidate is needed if the held ones now conflict.
func (q *Inquiry) needed(held, more, candidates []int) []int {
	held = slices.Concat(held, more)
	if len(more) > 0 {
		conflicts, settled := q.conflicts(held)
		if conflicts {
			return nil
		}
		if !settled {
			q.Pool.Note("the limits named conflict, but the work ran out before each was shown to be needed")
			if q.exhausted() {
				return candidates
			}
		}
	}
	return q.narrow(held, candidates)
}

// conflicts reports whether the limits of some dimensions are proved unable to hold together, and
// whether the question was settled either way.
func (q *Inquiry) conflicts(dimensions []int) (conflicts, settled bool) {
	if q.exhausted() {
		return false, false
	}
	if direct := q.directSearch(); direct != nil {
		conflicts, settled = direct.conflicts(dimensions)
		q.budget -= q.setup + monitor.Work(conflictWork-direct.workLeft)
		if settled {
			return conflicts, true
		}
	}
	p := q.withoutLimits()
	for _, k := range dimensions {
		p.Dimensions[k] = q.Problem.Dimensions[k]
	}
	taken, pool := q.solve(solutions.Request{Problem: p, Work: max(1, q.budget/4)}, nil)
	return pool.Infeasible(), pool.Infeasible() || taken != nil
}

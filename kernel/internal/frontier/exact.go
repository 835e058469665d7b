package frontier

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/ledger"
)

// Exact lists each choice that no other beats in both gain and load, or most of them. The range of
// loads is cut into stretches, which the lanes walk down independently.
func (s *Sweep) Exact(most int) {
	if s.Gap = 0; !s.findEnds(100 * board.Millisecond) {
		return
	}
	stretches := 1
	if len(s.Lanes) > 1 {
		stretches = 8 * len(s.Lanes)
	}
	s.each(stretches, func(lane Lane, stretch int) {
		// The two ends may not have been proved, so the outer stretches are open.
		var floor, ceiling *decimal.Number
		if stretch > 0 {
			floor = new(s.between(stretch, stretches))
		}
		if stretch < stretches-1 {
			ceiling = new(s.between(stretch+1, stretches))
		}
		if floor == nil || ceiling == nil || floor.Cmp(*ceiling) < 0 {
			s.walk(lane, floor, ceiling, most)
		}
	})
	s.finish()
}

// walk settles the points whose load is above floor and at most ceiling. Each solve has a limit just
// below the last choice's load. If it gains less, or nothing fits, the last choice is a point.
func (s *Sweep) walk(lane Lane, floor, ceiling *decimal.Number, most int) {
	var l *ledger.Ledger
	if ceiling == nil {
		l = s.solve(lane, ledger.Terms{Problem: s.Problem, Hint: s.top.Best().Choice})
	} else {
		l = s.solveWithin(lane, *ceiling, ledger.Terms{Hint: s.light.Best().Choice})
	}
	var last *Point
	for !s.full.Load() {
		if !l.Proved() {
			if s.doubt.Store(true); lane.Stopped() || l.Best() == nil {
				return
			}
		}
		best := l.Best()
		if last != nil && (best == nil || best.Gain.Cmp(last.Gain) < 0) {
			s.settle(*last, most)
		}
		if best == nil || floor != nil && s.loadOf(best).Cmp(*floor) <= 0 {
			return
		}
		last = &Point{Limit: best.Usage[s.Over].Used, Entry: *best, Bound: *l.Ceiling()}
		l = s.solveWithin(lane, s.loadOf(best).Sub(decimal.New(1, s.exponent)), ledger.Terms{Hint: best.Choice})
	}
}

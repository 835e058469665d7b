package frontier

import (
	"math/bits"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// roughEndsWork is spent on each end of an exact frontier. The ends only say where to cut it into stretches.
const roughEndsWork = 100 * monitor.Millisecond

// stretch is the loads above floor and up to ceiling. The two ends of the frontier may not have
// been proved, so the outer stretches are open: nil.
type stretch struct {
	floor, ceiling *decimal.Number
	last           *Point // the choice just above the ceiling, if it may yet prove to be a point
}

// Exact lists each choice that no other beats in both gain and load, up to a number, by the ε-constraint method.
//
// Lanes walk down stretches of the loads independently. One that holds many points is halved
// after a few, and its halves wait for the next round. So whenever the sweep ends, the points that
// it has are spread over the whole range.
func (s *Sweep) Exact(most int) {
	s.Gap = 0
	if !s.findEnds(roughEndsWork) {
		return
	}
	var open []stretch
	for part, parts := 0, 2*len(s.Lanes)-1; part < parts; part++ {
		var next stretch
		if part > 0 {
			next.floor = new(s.between(part, parts))
		}
		if part < parts-1 {
			next.ceiling = new(s.between(part+1, parts))
		}
		if next.floor == nil || next.ceiling == nil || next.floor.Cmp(*next.ceiling) < 0 {
			open = append(open, next)
		}
	}
	// A halving costs about two solves, so the walks grow longer as the stretches grow in number.
	const shortestWalk = 4
	for len(open) > 0 {
		width := bits.Len(uint(len(open) - 1))
		rest := make([][]stretch, len(open))
		s.each(1<<width, func(lane Lane, turn int) {
			// In bit-reversed order, each stretch lies far from those walked before it.
			at := int(bits.Reverse(uint(turn)) >> (bits.UintSize - width))
			if at < len(open) {
				rest[at] = s.walk(lane, open[at], shortestWalk+width, most)
			}
		})
		open = slices.Concat(rest...)
	}
}

// walk makes up to so many solves in a stretch, and returns what is left of it. Each has a limit just
// below the last choice's load. If it gains less, or nothing fits, the last choice is a point.
func (s *Sweep) walk(lane Lane, part stretch, solves, most int) []stretch {
	for range solves {
		if s.TooLong.Load() {
			return nil
		}
		pool := s.solveBelow(lane, part)
		s.relyOn(pool)
		best := pool.Best()
		if !pool.Proved() && (lane.Stopped() || best == nil) {
			return nil
		}
		if part.last != nil && (best == nil || best.Gain.Cmp(part.last.Gain) < 0) {
			s.emit(*part.last, most)
		}
		if best == nil || part.floor != nil && s.loadOf(best).Cmp(*part.floor) <= 0 {
			return nil
		}
		part.last = &Point{Limit: best.Usage[s.Over].Used, Entry: *best, Bound: *pool.DualBound()}
		part.ceiling = new(s.loadOf(best).Sub(decimal.New(1, s.exponent)))
	}
	return s.halve(part)
}

func (s *Sweep) solveBelow(lane Lane, part stretch) *solutions.Pool {
	switch {
	case part.ceiling == nil:
		return s.solve(lane, solutions.Request{Problem: s.Problem, Hint: s.top.Best().Choice})
	case part.last == nil:
		return s.solveWithin(lane, *part.ceiling, solutions.Request{Hint: s.lightest.Best().Choice})
	}
	return s.solveWithin(lane, *part.ceiling, solutions.Request{Hint: part.last.Choice})
}

// halve cuts a stretch with a ceiling in two, unless it is too short.
func (s *Sweep) halve(part stretch) []stretch {
	floor := s.loadOf(s.lightest.Best())
	if part.floor != nil {
		floor = *part.floor
	}
	half := part.ceiling.Sub(floor).Quo(decimal.Int(2), s.exponent)
	const narrowest = 4 // loads in a half
	if half.Cmp(decimal.New(narrowest, s.exponent)) < 0 {
		return []stretch{part}
	}
	middle := new(floor.Add(half))
	return []stretch{{floor: part.floor, ceiling: middle}, {middle, part.ceiling, part.last}}
}

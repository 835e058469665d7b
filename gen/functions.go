package gen

import (
	"errors"
	"math"
	"math/rand/v2"
)

// state is one series being drawn. Values are whole numbers of its last decimal place.
type state struct {
	source    *rand.PCG
	one       int64 // the value 1
	drew      bool  // so another seed would give other items
	err       error
	first     []int64 // the profits of class 1
	firstPeak int64
}

func newState(seed uint64, decimals int) *state {
	return &state{source: rand.NewPCG(seed, 0x6d6d6b70), one: int64(math.Pow10(decimals))}
}

// maxParameter keeps every formula within int64.
const maxParameter = 1 << 29

var errParameter = errors.New(
	"a generating function has an empty interval, a negative bound, a δ below 1, or a parameter above 2^29")

// require reports whether the parameters ascend and are in range, and otherwise sets the error.
func (s *state) require(ordered ...int64) bool {
	for i, v := range ordered {
		if v < 0 || v > maxParameter || i > 0 && v < ordered[i-1] {
			s.err = errParameter
		}
	}
	return s.err == nil
}

// draw returns a whole number from lo to hi. It does not use rand.Int64N,
// so that a seed gives the same instance under every version of Go.
func (s *state) draw(lo, hi int64) int64 {
	s.drew = true
	span := uint64(hi - lo + 1)
	for {
		if bits := s.source.Uint64(); bits >= -span%span {
			return lo + int64(bits%span)
		}
	}
}

// floorDiv needs a positive divisor.
func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// roundDiv rounds half up.
func roundDiv(a, b int64) int64 { return floorDiv(2*a+b, 2*b) }

// Profits is a generating function for the profits of a class.
type Profits struct {
	// fill sets the profits of a class, from 1, and returns its interval's top, pmax.
	fill func(s *state, class int, profits []int64) (peak int64)
}

// Uniform is U: each profit is drawn from lo to hi.
func Uniform(lo, hi int64) Profits {
	return Profits{func(s *state, _ int, profits []int64) int64 {
		for j := 0; j < len(profits) && s.require(lo, hi); j++ {
			profits[j] = s.one * s.draw(lo, hi)
		}
		return s.one * hi
	}}
}

// Linear is L: the profits are evenly spaced from lo to hi.
func Linear(lo, hi int64) Profits {
	return Profits{func(s *state, _ int, profits []int64) int64 {
		span, steps := s.one*(hi-lo), int64(max(1, len(profits)-1))
		for j := 0; j < len(profits) && s.require(lo, hi); j++ {
			profits[j] = s.one*lo + span/steps*int64(j) + roundDiv(span%steps*int64(j), steps)
		}
		return s.one * hi
	}}
}

// Repeated is R: every class has the profits that class 1 gets from first.
func Repeated(first Profits) Profits {
	return Profits{func(s *state, class int, profits []int64) int64 {
		if s.first == nil {
			s.firstPeak = first.fill(s, class, profits)
			s.first = append(s.first, profits...)
		}
		copy(profits, s.first)
		return s.firstPeak
	}}
}

// ByClass is C: class i, from 1, gets its profits from of(i).
func ByClass(of func(i int64) Profits) Profits {
	return Profits{func(s *state, class int, profits []int64) int64 { return of(int64(class)).fill(s, class, profits) }}
}

// Weights is a generating function for an item's weight in a dimension.
type Weights struct {
	of func(s *state, dim int, profit, peak int64) int64 // dim is from 1
}

// Uncorrelated is U: the weight is drawn from lo to hi.
func Uncorrelated(lo, hi int64) Weights {
	return Weights{func(s *state, _ int, _, _ int64) int64 {
		if !s.require(lo, hi) {
			return 0
		}
		return s.one * s.draw(lo, hi)
	}}
}

func correlated(delta int64, weight func(s *state, profit, peak int64) int64) Weights {
	return Weights{func(s *state, _ int, profit, peak int64) int64 {
		if !s.require(1, delta, 1<<11) {
			return 0
		}
		return weight(s, profit, peak)
	}}
}

// Weak is W(δ): the weight is drawn from max(0, p − pmax/δ) to p + pmax/δ. If no whole
// number is in that interval, it is the one nearest to p. δ is at most 2,048.
func Weak(delta int64) Weights {
	return correlated(delta, func(s *state, profit, peak int64) int64 {
		lo := max(0, -floorDiv(peak-delta*profit, delta*s.one))
		hi := floorDiv(delta*profit+peak, delta*s.one)
		if lo > hi {
			return s.one * roundDiv(profit, s.one)
		}
		return s.one * s.draw(lo, hi)
	})
}

// Strong is S(δ): the weight is p + pmax/δ.
func Strong(delta int64) Weights {
	return correlated(delta, func(_ *state, profit, peak int64) int64 { return profit + roundDiv(peak, delta) })
}

// Inverse is I(δ): the weight is pmax − p/δ.
func Inverse(delta int64) Weights {
	return correlated(delta, func(_ *state, profit, peak int64) int64 { return peak + roundDiv(-profit, delta) })
}

// ByDimension is D: dimension k, from 1, gets its weights from of(k).
func ByDimension(of func(k int64) Weights) Weights {
	return Weights{func(s *state, dim int, profit, peak int64) int64 { return of(int64(dim)).of(s, dim, profit, peak) }}
}

// Mixed is D with a list: one function for each dimension, and the last for the rest.
func Mixed(first Weights, others ...Weights) Weights {
	all := append([]Weights{first}, others...)
	return ByDimension(func(k int64) Weights { return all[min(int(k), len(all))-1] })
}

package mip

import (
	"cmp"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// Range is an interval. A nil end is infinite.
type Range struct{ Min, Max *kernel.Number }

// A side of a range, or a direction in which to move, is down or up. Times a coefficient's sign, the direction of a
// variable is that of its sum. An equality limits both sides.
const down, both, up = -1, 0, 1

var (
	sides     = [...]int{up, down}
	zeroToOne = Range{&zero, &one}
)

func (r Range) end(side int) *kernel.Number {
	if side == up {
		return r.Max
	}
	return r.Min
}

// withEnd replaces one end, or both.
func (r Range) withEnd(side int, end *kernel.Number) Range {
	if side != down {
		r.Max = end
	}
	if side != up {
		r.Min = end
	}
	return r
}

// narrowed returns the range with its end on one side at n, if that is tighter.
func (r Range) narrowed(side int, n kernel.Number) Range {
	if end := r.end(side); end != nil && end.Cmp(n) != side {
		return r
	}
	return r.withEnd(side, new(n))
}

func (r Range) intersect(other Range) Range {
	if r.Min == nil || other.Min != nil && other.Min.Cmp(*r.Min) > 0 {
		r.Min = other.Min
	}
	if r.Max == nil || other.Max != nil && other.Max.Cmp(*r.Max) < 0 {
		r.Max = other.Max
	}
	return r
}

func (r Range) isFinite() bool { return r.Min != nil && r.Max != nil }

// isPoint reports whether the range holds exactly one number.
func (r Range) isPoint() bool { return r.isFinite() && r.Min.Cmp(*r.Max) == 0 }

func (r Range) isEmpty() bool { return r.isFinite() && r.Min.Cmp(*r.Max) > 0 }

func (r Range) isZeroToOne() bool {
	return r == zeroToOne || r.isFinite() && r.Min.Sign() == 0 && r.Max.Cmp(one) == 0
}

// passed returns the end that n lies beyond, or nil.
func (r Range) passed(n kernel.Number) *kernel.Number {
	for _, side := range sides {
		if end := r.end(side); end != nil && n.Cmp(*end) == side {
			return end
		}
	}
	return nil
}

// clamp returns the number of the range that is nearest to n.
func (r Range) clamp(n kernel.Number) kernel.Number { return *cmp.Or(r.passed(n), &n) }

// bindingOn returns those of the limits that some number of the span breaks.
func (r Range) bindingOn(span Range) Range {
	for _, side := range sides {
		if limit, end := r.end(side), span.end(side); limit != nil && end != nil && end.Cmp(*limit) != side {
			r = r.withEnd(side, nil)
		}
	}
	return r
}

// has reports whether some finite end passes a test.
func (r Range) has(test func(kernel.Number) bool) bool {
	return r.Min != nil && test(*r.Min) || r.Max != nil && test(*r.Max)
}

// mapEnds maps each end that is finite.
func (r Range) mapEnds(f func(n kernel.Number, side int) kernel.Number) Range {
	for _, side := range [...]int{down, up} {
		if end := r.end(side); end != nil {
			r = r.withEnd(side, new(f(*end, side)))
		}
	}
	return r
}

// through maps both ends alike.
func (r Range) through(f func(kernel.Number) kernel.Number) Range {
	return r.mapEnds(func(n kernel.Number, _ int) kernel.Number { return f(n) })
}

// inward returns the range from the least to the greatest integer in r.
func (r Range) inward() Range {
	if !r.has(isFraction) {
		return r
	}
	return r.mapEnds(func(n kernel.Number, side int) kernel.Number { return exactly(n).rounded(-side) })
}

// limit is a number in a file, or an infinity with the sign of the number.
type limit struct {
	kernel.Number
	infinite bool
}

// parseLimit also takes the exponents that Fortran writes, such as 1D+2.
func parseLimit(text string) (limit, error) {
	n, err := kernel.ParseNumber(text)
	if err == nil {
		return limit{Number: n}, nil
	}
	lower := strings.ToLower(text)
	switch lower {
	case "inf", "+inf", "infinity", "+infinity":
		return limit{one, true}, nil
	case "-inf", "-infinity":
		return limit{minusOne, true}, nil
	}
	if n, err := kernel.ParseNumber(strings.Replace(lower, "d", "e", 1)); err == nil {
		return limit{Number: n}, nil
	}
	return limit{}, err
}

// set makes l one or both ends of the range, and reports whether an infinity there makes sense.
func (r *Range) set(side int, l limit) bool {
	if l.infinite {
		*r = r.withEnd(side, nil)
		return l.Sign() == side
	}
	*r = r.withEnd(side, new(l.Number))
	return true
}

package mip

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// rational is an exact fraction. Decimals are not closed under division, but nearly every number here is one, and
// they are much the quicker.
type rational struct {
	decimal kernel.Number
	ratio   *big.Rat // set only if the value is no decimal
}

func exactly(n kernel.Number) rational { return rational{decimal: n} }

func fromRat(q *big.Rat) rational {
	if places, exact := q.FloatPrec(); exact {
		if n, err := kernel.ParseNumber(q.FloatString(places)); err == nil {
			return exactly(n)
		}
	}
	return rational{ratio: q}
}

// rat returns a value that the caller must not change.
func (a rational) rat() *big.Rat {
	if a.ratio != nil {
		return a.ratio
	}
	q, _ := new(big.Rat).SetString(a.decimal.String())
	return q
}

func (a rational) plus(b rational) rational {
	if a.ratio == nil && b.ratio == nil {
		return exactly(a.decimal.Add(b.decimal))
	}
	return fromRat(new(big.Rat).Add(a.rat(), b.rat()))
}

func (a rational) minus(b rational) rational { return a.plus(b.times(minusOne)) }

func (a rational) times(n kernel.Number) rational {
	if a.ratio == nil {
		return exactly(a.decimal.Mul(n))
	}
	return fromRat(new(big.Rat).Mul(a.ratio, exactly(n).rat()))
}

func (a rational) over(b rational) rational {
	if b.ratio == nil && abs(b.decimal).Cmp(one) == 0 {
		return a.times(b.decimal)
	}
	return fromRat(new(big.Rat).Quo(a.rat(), b.rat()))
}

func (a rational) cmp(b rational) int {
	if a.ratio == nil && b.ratio == nil {
		return a.decimal.Cmp(b.decimal)
	}
	return a.rat().Cmp(b.rat())
}

func (a rational) isZero() bool { return a.ratio == nil && a.decimal.Sign() == 0 }

func (a rational) isWhole() bool { return a.ratio == nil && !isFraction(a.decimal) }

// number returns a decimal as it is, and for any other value the nearest float64.
func (a rational) number() kernel.Number {
	if a.ratio == nil {
		return a.decimal
	}
	nearest, _ := a.ratio.Float64()
	return kernel.Float(max(-math.MaxFloat64, min(nearest, math.MaxFloat64)))
}

func (a rational) String() string {
	if a.ratio != nil {
		return a.ratio.RatString()
	}
	return a.decimal.String()
}

// rounded returns the next whole number up or down.
func (a rational) rounded(direction int) kernel.Number {
	if a.isWhole() {
		return a.decimal
	}
	q := a.rat()
	whole := new(big.Int).Div(q.Num(), q.Denom())
	if direction == up && !q.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return fromInt(whole)
}

// fromInt has no limit on the digits, as kernel.ParseNumber has.
func fromInt(whole *big.Int) kernel.Number {
	if whole.IsInt64() {
		return kernel.Int(whole.Int64())
	}
	const chunk = 1e18
	high, low := new(big.Int).QuoRem(whole, big.NewInt(chunk), new(big.Int))
	return fromInt(high).Mul(kernel.Int(chunk)).Add(fromInt(low))
}

// gcd returns the greatest number of which both are whole multiples, or 0 if both are 0. The receiver must not be
// negative.
func (a rational) gcd(b rational) rational {
	if a.ratio == nil && b.ratio == nil && !a.isZero() { // mostly b is a multiple of a
		multiple := math.Round(b.decimal.Float64() / a.decimal.Float64())
		if math.Abs(multiple) < 1<<53 && a.decimal.Mul(kernel.Int(int64(multiple))).Cmp(b.decimal) == 0 {
			return a
		}
	}
	x, y := a.rat(), b.rat()
	top := new(big.Int).GCD(nil, nil, new(big.Int).Mul(x.Num(), y.Denom()), new(big.Int).Mul(y.Num(), x.Denom()))
	return fromRat(new(big.Rat).SetFrac(top, new(big.Int).Mul(x.Denom(), y.Denom())))
}

// quotient returns a ÷ b, if that is a decimal that a problem may hold.
func quotient(a, b kernel.Number) (kernel.Number, bool) {
	q := exactly(a).over(exactly(b))
	return q.decimal, q.ratio == nil
}

// roundedQuotient returns a ÷ b, rounded up or down to a whole number.
func roundedQuotient(a, b kernel.Number, direction int) kernel.Number {
	// Floats mostly find it, far sooner than fractions, and two products tell whether they did.
	sign := float64(direction)
	if guess := sign * math.Ceil(sign*a.Float64()/b.Float64()); math.Abs(guess) < 1<<53 {
		reaches := func(n int64) bool { return b.Mul(kernel.Int(n)).Cmp(a)*b.Sign()*direction >= 0 }
		if n := int64(guess); reaches(n) && !reaches(n-int64(direction)) {
			return kernel.Int(n)
		}
	}
	return exactly(a).over(exactly(b)).rounded(direction)
}

// asInt returns n if it is a whole number that an int64 holds.
func asInt(n kernel.Number) (int64, bool) {
	if v := int64(n.Float64()); n.Cmp(kernel.Int(v)) == 0 {
		return v, true
	}
	v, err := strconv.ParseInt(n.String(), 10, 64)
	return v, err == nil
}

func isFraction(n kernel.Number) bool {
	_, small := asInt(n)
	return !small && !exactly(n).rat().IsInt()
}

// isOutOfRange reports whether a problem cannot hold n.
func isOutOfRange(n kernel.Number) bool {
	if n.Cmp(kernel.Int(int64(n.Float64()))) == 0 {
		return false
	}
	_, err := kernel.ParseNumber(n.String())
	return err != nil
}

func magnitude(n kernel.Number) float64 { return math.Abs(n.Float64()) }

func abs(n kernel.Number) kernel.Number { return negatedIf(n.Sign() < 0, n) }

func negatedIf(negated bool, n kernel.Number) kernel.Number {
	if negated {
		return n.Neg()
	}
	return n
}

// has reports whether some number of the sum passes a test.
func (s Sum) has(test func(kernel.Number) bool) bool {
	return test(s.Constant) || slices.ContainsFunc(s.Terms, func(term Term) bool { return test(term.Coefficient) })
}

func (r Row) has(test func(kernel.Number) bool) bool { return r.Sum.has(test) || r.Range.has(test) }

// through maps every number of the sum.
func (s Sum) through(f func(kernel.Number) kernel.Number) Sum {
	terms := make([]Term, len(s.Terms))
	for at, term := range s.Terms {
		terms[at] = Term{term.Variable, f(term.Coefficient)}
	}
	return Sum{terms, f(s.Constant)}
}

// through maps the coefficients, the constant, the lower limit and the upper one, in that order.
func (r Row) through(f func(kernel.Number) kernel.Number) Row {
	return Row{r.Name, r.Line, r.Sum.through(f), r.Range.through(f)}
}

// over returns the sum with every number divided, if all stay decimals.
func (s Sum) over(divisor kernel.Number) (Sum, bool) {
	if inverse, exact := quotient(one, divisor); exact {
		return s.through(inverse.Mul), true
	}
	exact := true
	divided := s.through(func(n kernel.Number) kernel.Number {
		if exact {
			n, exact = quotient(n, divisor)
		}
		return n
	})
	return divided, exact
}

// split returns a variable's coefficient, which is 0 if it has no term, and the rest of the sum.
func (s Sum) split(v int) (coefficient kernel.Number, others Sum) {
	at := slices.IndexFunc(s.Terms, func(term Term) bool { return term.Variable == v })
	if at < 0 {
		return zero, s
	}
	return s.Terms[at].Coefficient, Sum{slices.Concat(s.Terms[:at], s.Terms[at+1:]), s.Constant}
}

// at returns the sum's value where the variables have some values.
func (s Sum) at(values []rational) rational {
	total := exactly(s.Constant)
	for _, term := range s.Terms {
		if value := values[term.Variable]; value != (rational{}) {
			total = total.plus(value.times(term.Coefficient))
		}
	}
	return total
}

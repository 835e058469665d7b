// Package decimal is exact decimal arithmetic, fast while the digits fit an int64.
package decimal

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
)

// Number is an exact decimal of any length. The zero value is 0. Numbers are
// immutable; compare them with [Number.Cmp], not with ==.
type Number struct {
	coefficient int64
	form        *form // nil for a whole number that fits the coefficient
}

// form says how to read a Number that is not a plain int64. A Number with a
// form has no trailing zero in its digits, so each value has one spelling.
type form struct {
	exponent  int
	digits    *big.Int // replaces the coefficient where that is too short
	nonFinite string   // "NaN", "+Inf" or "-Inf"
}

// fractionForms[n] stands for n decimal places. Sharing these keeps a Number at
// 16 bytes without an allocation for each one.
var fractionForms = func() (forms [64]form) {
	for places := range forms {
		forms[places].exponent = -places
	}
	return forms
}()

var powersOfTen = [...]int64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

// Int returns v as a Number.
func Int(v int64) Number { return Number{coefficient: v} }

// New returns coefficient × 10^exponent.
func New(coefficient int64, exponent int) Number {
	if coefficient == 0 {
		return Number{}
	}
	for exponent != 0 && coefficient%10 == 0 {
		coefficient /= 10
		exponent++
	}
	if exponent < 0 && exponent > -len(fractionForms) {
		return Number{coefficient, &fractionForms[-exponent]}
	}
	if exponent >= 0 {
		if whole, ok := timesPowerOfTen(coefficient, exponent); ok {
			return Int(whole)
		}
	}
	return Number{coefficient, &form{exponent: exponent}}
}

// Float returns the shortest decimal that reads back as v, so Float(0.1) is
// exactly one tenth. NaN and the infinities give a Number that Validate refuses
// with the name of its cell.
func Float(v float64) Number {
	if whole := int64(v); math.Abs(v) < 1<<53 && float64(whole) == v {
		return Int(whole)
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number{form: &form{nonFinite: strconv.FormatFloat(v, 'g', -1, 64)}}
	}
	// Two decimals of at most 15 digits never share a float64, so one that reads back as v is the shortest.
	if millionths := math.Round(v * 1e6); math.Abs(millionths) < 1e15 && millionths/1e6 == v {
		return New(int64(millionths), -6)
	}
	var buffer [32]byte
	n, _ := parseDecimal(strconv.AppendFloat(buffer[:0], v, 'e', -1, 64))
	return n
}

// FromBig returns digits × 10^exponent, and takes ownership of digits.
func FromBig(digits *big.Int, exponent int) Number {
	var quotient, rest big.Int
	for !digits.IsInt64() {
		quotient.QuoRem(digits, bigPowerOfTen(1), &rest)
		if rest.Sign() != 0 {
			return Number{form: &form{exponent: exponent, digits: digits}}
		}
		digits.Set(&quotient)
		exponent++
	}
	return New(digits.Int64(), exponent)
}

// timesPowerOfTen returns v × 10^n for n ≥ 0, if that fits.
func timesPowerOfTen(v int64, n int) (int64, bool) {
	if n == 0 || v == 0 {
		return v, true
	}
	if n >= len(powersOfTen) {
		return 0, false
	}
	return product(v, powersOfTen[n])
}

// product returns a × b, if that fits.
func product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

// bigPowersOfTen holds the usual results of bigPowerOfTen.
var bigPowersOfTen = func() (powers [40]big.Int) {
	powers[0].SetInt64(1)
	for i := 1; i < len(powers); i++ {
		powers[i].Mul(&powers[i-1], big.NewInt(10))
	}
	return powers
}()

// bigPowerOfTen returns 10^n, which must not be changed.
func bigPowerOfTen(n int) *big.Int {
	if n < len(bigPowersOfTen) {
		return &bigPowersOfTen[n]
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}

// Exponent returns the place of n's last digit, or 0 for a whole number that fits an int64.
func (n Number) Exponent() int {
	if n.form == nil {
		return 0
	}
	return n.form.exponent
}

// Magnitude returns an m with |n| < 10^m, at most about one more than the least such.
func (n Number) Magnitude() int {
	length := bits.Len64(uint64(max(n.coefficient, -n.coefficient)))
	if !n.short() {
		length = n.form.digits.BitLen()
	}
	return n.Exponent() + length*30103/100000 + 1 // log10(2) is just under 0.30103
}

// Whole returns n, if it is a whole number that fits an int64.
func (n Number) Whole() (int64, bool) { return n.coefficient, n.form == nil }

// AllWhole reports whether Whole would succeed for a number and for each of some more.
func AllWhole(n Number, more []Number) bool {
	return n.form == nil && !slices.ContainsFunc(more, func(n Number) bool { return n.form != nil })
}

// IsZero reports whether n is 0.
func (n Number) IsZero() bool { return n == Number{} }

func (n Number) finite() bool { return n.form == nil || n.form.nonFinite == "" }

// InUnits returns n ÷ 10^exponent, for an exponent at most n's own, if it fits.
func (n Number) InUnits(exponent int) (int64, bool) {
	if !n.short() {
		return 0, false
	}
	return timesPowerOfTen(n.coefficient, n.Exponent()-exponent)
}

// InBigUnits is InUnits without the limit on size.
func (n Number) InBigUnits(exponent int) *big.Int { return n.PutUnits(new(big.Int), exponent) }

// PutUnits is InBigUnits into z, which it returns.
func (n Number) PutUnits(z *big.Int, exponent int) *big.Int {
	scale := bigPowerOfTen(n.Exponent() - exponent)
	if !n.short() {
		return z.Mul(scale, n.form.digits)
	}
	return z.Mul(scale, big.NewInt(n.coefficient))
}

// FloorInUnits returns n ÷ 10^exponent rounded down, and clamped to ±2^size.
func (n Number) FloorInUnits(exponent, size int) int64 {
	far, places := int64(1)<<size, max(0, exponent-n.Exponent())
	if digits, fits := n.InUnits(exponent - places); fits && places < len(powersOfTen) {
		units := digits / powersOfTen[places]
		if units*powersOfTen[places] > digits {
			units--
		}
		return max(-far, min(units, far))
	}
	if units := n.FloorInBigUnits(exponent); units.BitLen() <= size {
		return units.Int64()
	}
	return int64(n.Sign()) * far
}

// FloorInBigUnits is FloorInUnits without the clamp.
func (n Number) FloorInBigUnits(exponent int) *big.Int {
	units := n.InBigUnits(min(exponent, n.Exponent()))
	return units.Div(units, bigPowerOfTen(max(0, exponent-n.Exponent())))
}

// Add returns n + other, exactly. A sum with NaN or an infinity is that term.
func (n Number) Add(other Number) Number {
	sum := n.coefficient + other.coefficient
	if n.form == nil && other.form == nil && (sum > n.coefficient) == (other.coefficient > 0) {
		return Int(sum)
	}
	switch {
	case !n.finite():
		return n
	case !other.finite():
		return other
	}
	exponent := min(n.Exponent(), other.Exponent())
	a, aFits := n.InUnits(exponent)
	b, bFits := other.InUnits(exponent)
	sum = a + b
	if aFits && bFits && (sum > a) == (b > 0) {
		return New(sum, exponent)
	}
	digits := n.InBigUnits(exponent)
	return FromBig(digits.Add(digits, other.InBigUnits(exponent)), exponent)
}

// Mul returns n × other, exactly. With NaN or an infinity it is as for float64.
func (n Number) Mul(other Number) Number {
	if !n.finite() || !other.finite() {
		return Float(n.Float64() * other.Float64())
	}
	exponent := n.Exponent() + other.Exponent()
	if digits, fits := product(n.coefficient, other.coefficient); fits && n.short() && other.short() {
		return New(digits, exponent)
	}
	digits := n.InBigUnits(n.Exponent())
	return FromBig(digits.Mul(digits, other.InBigUnits(other.Exponent())), exponent)
}

// Quo returns n ÷ divisor, rounded down to a multiple of 10^exponent. The divisor must be positive.
func (n Number) Quo(divisor Number, exponent int) Number {
	place := divisor.Exponent() + exponent
	if divisor.coefficient == 1 && n.Magnitude()-place < len(powersOfTen) { // only the point moves
		return New(n.FloorInUnits(place, 62), exponent)
	}
	units := n.FloorInBigUnits(place)
	return FromBig(units.Div(units, divisor.InBigUnits(divisor.Exponent())), exponent)
}

// Abs returns |n|.
func (n Number) Abs() Number {
	if n.Sign() < 0 {
		return n.Neg()
	}
	return n
}

// short reports whether the coefficient holds n's digits.
func (n Number) short() bool { return n.form == nil || n.form.digits == nil }

// Sub returns n − other, exactly.
func (n Number) Sub(other Number) Number { return n.Add(other.Neg()) }

// Neg returns −n.
func (n Number) Neg() Number {
	switch {
	case !n.finite():
		return Float(-n.Float64())
	case n.coefficient != math.MinInt64 && n.short():
		return Number{-n.coefficient, n.form}
	}
	digits := n.InBigUnits(n.Exponent())
	return FromBig(digits.Neg(digits), n.Exponent())
}

// Sign returns −1, 0 or +1.
func (n Number) Sign() int {
	switch {
	case !n.finite():
		return cmp.Compare(n.Float64(), 0)
	case !n.short():
		return n.form.digits.Sign()
	}
	return cmp.Compare(n.coefficient, 0)
}

// Cmp returns −1, 0 or +1 as n is less than, equal to or greater than other.
func (n Number) Cmp(other Number) int {
	if n.form == other.form && n.short() && n.finite() {
		return cmp.Compare(n.coefficient, other.coefficient)
	}
	if exponent := min(n.Exponent(), other.Exponent()); n.finite() && other.finite() {
		a, aFits := n.InUnits(exponent)
		if b, bFits := other.InUnits(exponent); aFits && bFits {
			return cmp.Compare(a, b)
		}
	}
	return n.Sub(other).Sign()
}

// Float64 returns the float64 nearest to n.
func (n Number) Float64() float64 {
	if n.form == nil {
		return float64(n.coefficient)
	}
	if places := -n.form.exponent; n.short() && places > 0 && places < len(powersOfTen) &&
		max(n.coefficient, -n.coefficient)>>53 == 0 {
		return float64(n.coefficient) / float64(powersOfTen[places]) // both are exact, so it rounds once
	}
	v, _ := strconv.ParseFloat(n.String(), 64) // out of range gives the infinity we want
	return v
}

// String returns every digit of n in plain notation, or with an exponent where
// plain notation would need more than 30 padding zeros.
func (n Number) String() string {
	var buffer [32]byte
	return string(n.Append(buffer[:0]))
}

// Append appends what String returns.
func (n Number) Append(text []byte) []byte {
	const zeros = "000000000000000000000000000000" // the most that are written as padding
	switch {
	case n.form == nil:
		return strconv.AppendInt(text, n.coefficient, 10)
	case !n.finite():
		return append(text, n.form.nonFinite...)
	}
	var buffer [20]byte
	digits := strconv.AppendInt(buffer[:0], n.coefficient, 10)
	if !n.short() {
		digits = []byte(n.form.digits.String())
	}
	if digits[0] == '-' {
		text, digits = append(text, '-'), digits[1:]
	}
	exponent := n.form.exponent
	point := len(digits) + exponent
	switch {
	case exponent > len(zeros) || point < -len(zeros):
		text = append(append(text, digits...), 'e')
		return strconv.AppendInt(text, int64(exponent), 10)
	case exponent >= 0:
		return append(append(text, digits...), zeros[:exponent]...)
	case point > 0:
		text = append(append(text, digits[:point]...), '.')
		return append(text, digits[point:]...)
	}
	text = append(append(text, "0."...), zeros[:-point]...)
	return append(text, digits...)
}

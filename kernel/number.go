package kernel

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel/internal/flat"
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

var powersOfTen = func() (powers [19]int64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// Int returns v as a Number.
func Int(v int64) Number { return Number{coefficient: v} }

// Decimal returns coefficient × 10^exponent.
func Decimal(coefficient int64, exponent int) Number {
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
// exactly one tenth. NaN and the infinities give a Number that [Solve] refuses
// with the name of its cell.
func Float(v float64) Number {
	if whole := int64(v); math.Abs(v) < 1<<53 && float64(whole) == v {
		return Int(whole)
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number{form: &form{nonFinite: strconv.FormatFloat(v, 'g', -1, 64)}}
	}
	var buffer [32]byte
	n, _ := parseDecimal(strconv.AppendFloat(buffer[:0], v, 'e', -1, 64))
	return n
}

// bigDecimal returns digits × 10^exponent, and takes ownership of digits.
func bigDecimal(digits *big.Int, exponent int) Number {
	ten, quotient, rest := big.NewInt(10), new(big.Int), new(big.Int)
	for !digits.IsInt64() {
		if quotient.QuoRem(digits, ten, rest); rest.Sign() != 0 {
			return Number{form: &form{exponent: exponent, digits: digits}}
		}
		digits.Set(quotient)
		exponent++
	}
	return Decimal(digits.Int64(), exponent)
}

// timesPowerOfTen returns v × 10^n for n ≥ 0, if that fits.
func timesPowerOfTen(v int64, n int) (int64, bool) {
	if n == 0 || v == 0 {
		return v, true
	}
	if n >= len(powersOfTen) {
		return 0, false
	}
	if most := math.MaxInt64 / powersOfTen[n]; v > most || v < -most {
		return 0, false
	}
	return v * powersOfTen[n], true
}

func bigPowerOfTen(n int) *big.Int {
	if n < len(powersOfTen) {
		return big.NewInt(powersOfTen[n])
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}

func (n Number) exponent() int {
	if n.form == nil {
		return 0
	}
	return n.form.exponent
}

func (n Number) finite() bool { return n.form == nil || n.form.nonFinite == "" }

// inUnits returns n ÷ 10^exponent, for an exponent at most n's own, if it fits.
func (n Number) inUnits(exponent int) (int64, bool) {
	if n.form != nil && n.form.digits != nil {
		return 0, false
	}
	return timesPowerOfTen(n.coefficient, n.exponent()-exponent)
}

// inBigUnits is inUnits without the limit on size.
func (n Number) inBigUnits(exponent int) *big.Int {
	scale := bigPowerOfTen(n.exponent() - exponent)
	if n.form != nil && n.form.digits != nil {
		return scale.Mul(scale, n.form.digits)
	}
	return scale.Mul(scale, big.NewInt(n.coefficient))
}

// floorInUnits returns n ÷ 10^exponent rounded down, and clamped to a range that
// holds every total of a flat instance.
func (n Number) floorInUnits(exponent int) int64 {
	const far = 1 << flat.SumBits
	if n.exponent() >= exponent {
		if units, ok := n.inUnits(exponent); ok {
			return max(-far, min(units, far))
		}
	} else if places := exponent - n.exponent(); places < len(powersOfTen) && (n.form == nil || n.form.digits == nil) {
		units := n.coefficient / powersOfTen[places]
		if units*powersOfTen[places] > n.coefficient {
			units--
		}
		return units
	}
	if units := n.floorInBigUnits(exponent); units.BitLen() <= flat.SumBits {
		return units.Int64()
	}
	return int64(n.Sign()) * far
}

func (n Number) floorInBigUnits(exponent int) *big.Int {
	units := n.inBigUnits(min(exponent, n.exponent()))
	return units.Div(units, bigPowerOfTen(max(0, exponent-n.exponent())))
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
	exponent := min(n.exponent(), other.exponent())
	a, aFits := n.inUnits(exponent)
	b, bFits := other.inUnits(exponent)
	if sum = a + b; aFits && bFits && (sum > a) == (b > 0) {
		return Decimal(sum, exponent)
	}
	digits := n.inBigUnits(exponent)
	return bigDecimal(digits.Add(digits, other.inBigUnits(exponent)), exponent)
}

// Sub returns n − other, exactly.
func (n Number) Sub(other Number) Number { return n.Add(other.Neg()) }

// Neg returns −n.
func (n Number) Neg() Number {
	switch {
	case !n.finite():
		return Float(-n.Float64())
	case n.coefficient != math.MinInt64 && (n.form == nil || n.form.digits == nil):
		return Number{-n.coefficient, n.form}
	}
	digits := n.inBigUnits(n.exponent())
	return bigDecimal(digits.Neg(digits), n.exponent())
}

// Sign returns −1, 0 or +1.
func (n Number) Sign() int {
	switch {
	case !n.finite():
		return cmp.Compare(n.Float64(), 0)
	case n.form != nil && n.form.digits != nil:
		return n.form.digits.Sign()
	}
	return cmp.Compare(n.coefficient, 0)
}

// Cmp returns −1, 0 or +1 as n is less than, equal to or greater than other.
func (n Number) Cmp(other Number) int {
	if n.form == nil && other.form == nil {
		return cmp.Compare(n.coefficient, other.coefficient)
	}
	return n.Sub(other).Sign()
}

// Float64 returns the float64 nearest to n.
func (n Number) Float64() float64 {
	if n.form == nil {
		return float64(n.coefficient)
	}
	v, _ := strconv.ParseFloat(n.String(), 64) // out of range gives the infinity we want
	return v
}

// String returns every digit of n in plain notation, or with an exponent where
// plain notation would need more than 30 padding zeros.
func (n Number) String() string {
	const mostZeros = 30
	switch {
	case n.form == nil:
		return strconv.FormatInt(n.coefficient, 10)
	case !n.finite():
		return n.form.nonFinite
	}
	text := strconv.FormatInt(n.coefficient, 10)
	if n.form.digits != nil {
		text = n.form.digits.String()
	}
	digits := strings.TrimPrefix(text, "-")
	sign, exponent := text[:len(text)-len(digits)], n.form.exponent
	point := len(digits) + exponent
	switch {
	case exponent > mostZeros || point < -mostZeros:
		return text + "e" + strconv.Itoa(exponent)
	case exponent >= 0:
		return text + strings.Repeat("0", exponent)
	case point > 0:
		return sign + digits[:point] + "." + digits[point:]
	}
	return sign + "0." + strings.Repeat("0", -point) + digits
}

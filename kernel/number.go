package kernel

import (
	"bytes"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// Number is an exact decimal of any length. The zero value is 0. Numbers are
// immutable; compare them with [Number.Cmp], not with ==.
type Number decimal.Number

// Int returns v as a Number.
func Int(v int64) Number { return Number(decimal.Int(v)) }

// Decimal returns coefficient × 10^exponent.
func Decimal(coefficient int64, exponent int) Number {
	return Number(decimal.New(coefficient, exponent))
}

// Float returns the shortest decimal that reads back as v, so Float(0.1) is
// exactly one tenth. NaN and the infinities give a Number that [Solve] refuses
// with the name of its cell.
func Float(v float64) Number { return Number(decimal.Float(v)) }

// ParseNumber reads a decimal such as "12", "-.5", "3." or "1.25E+03" exactly.
// It refuses NaN, infinity, and digits over 1,100 places from the point.
func ParseNumber[Text string | []byte](text Text) (Number, error) {
	n, err := decimal.Parse(text)
	return Number(n), err
}

// Add returns n + other, exactly. A sum with NaN or an infinity is that term.
func (n Number) Add(other Number) Number { return Number(n.view().Add(other.view())) }

// Sub returns n − other, exactly.
func (n Number) Sub(other Number) Number { return Number(n.view().Sub(other.view())) }

// Mul returns n × other, exactly.
func (n Number) Mul(other Number) Number { return Number(n.view().Mul(other.view())) }

// Neg returns −n.
func (n Number) Neg() Number { return Number(n.view().Neg()) }

// Sign returns −1, 0 or +1.
func (n Number) Sign() int { return n.view().Sign() }

// Cmp returns −1, 0 or +1 as n is less than, equal to or greater than other.
func (n Number) Cmp(other Number) int { return n.view().Cmp(other.view()) }

// Float64 returns the float64 nearest to n.
func (n Number) Float64() float64 { return n.view().Float64() }

// String returns every digit of n in plain notation, or with an exponent where
// plain notation would need more than 30 padding zeros.
func (n Number) String() string { return n.view().String() }

// AppendText appends what [Number.String] returns. It refuses NaN and the infinities.
func (n Number) AppendText(text []byte) ([]byte, error) { return n.view().AppendText(text) }

// MarshalJSON writes n as a JSON number with all its digits.
func (n Number) MarshalJSON() ([]byte, error) { return n.AppendText(nil) }

// UnmarshalJSON reads a JSON number, or a string that holds one, exactly.
func (n *Number) UnmarshalJSON(text []byte) (err error) {
	*n, err = ParseNumber(bytes.Trim(text, `"`))
	return err
}

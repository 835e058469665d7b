package decimal

import (
	"math/big"
	"math/bits"
)

// Sum adds up many numbers exactly. It counts in 128 bits of the finest unit that it has met,
// which spares each addition the search for the shortest spelling. The zero value is 0.
type Sum struct {
	low      uint64
	high     int64
	exponent int
	rest     Number // what did not fit
}

// Add adds a finite number.
func (s *Sum) Add(n Number) {
	if n.form == nil && s.exponent == 0 {
		s.addUnits(n.coefficient>>63, uint64(n.coefficient))
		return
	}
	s.addScaled(n)
}

func (s *Sum) addUnits(high int64, low uint64) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, low, 0)
	s.high += high + int64(carry)
}

func (s *Sum) addScaled(n Number) {
	const maxHigh = 1 << 61 // leaves room for a term, which is below 2^123
	if n.Exponent() < s.exponent || max(s.high, -s.high) > maxHigh {
		*s = Sum{exponent: min(s.exponent, n.Exponent()), rest: s.Total()}
	}
	places := n.Exponent() - s.exponent
	if !n.short() || places >= len(powersOfTen) {
		s.rest = s.rest.Add(n)
		return
	}
	high, low := bits.Mul64(uint64(n.coefficient), uint64(powersOfTen[places]))
	s.addUnits(int64(high)-n.coefficient>>63&powersOfTen[places], low) // the product, signed
}

// Total returns the sum.
func (s *Sum) Total() Number {
	if units := int64(s.low); s.high == units>>63 {
		return New(units, s.exponent).Add(s.rest)
	}
	digits := big.NewInt(s.high)
	return FromBig(digits.Add(digits.Lsh(digits, 64), new(big.Int).SetUint64(s.low)), s.exponent).Add(s.rest)
}

// Exceeds reports whether a > b, where nil stands for −∞.
func Exceeds(a, b *Number) bool { return a != nil && (b == nil || a.Cmp(*b) > 0) }

// Greater returns the greater of a and b, where nil stands for −∞.
func Greater(a, b *Number) *Number {
	if Exceeds(b, a) {
		return b
	}
	return a
}

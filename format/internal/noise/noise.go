// Package noise undoes the rounding in numbers that went through floating point.
//
// A program that computes n/60 <= 2 writes 0.0166666666667 n <= 2, which read exactly excludes n = 120. A long
// fraction is therefore taken for a far shorter ratio that rounds to it, and a long limit for a total that it all
// but equals. Whole numbers, short decimals and digits that no float64 prints are never changed.
package noise

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

const (
	// PuLP writes 12 significant digits, the fewest of the common writers, and drops any zeros at their end.
	writtenDigits = 12
	minDigits     = writtenDigits - 2
	// Money stays exact, however large the amount.
	minPlaces = 4
	// From 15 digits on, the arithmetic has added more error than the printing. A float64 needs at most 17.
	fullDigits, maxDigits = 15, 17
	// arithmeticError is the relative error of printing 15 digits after a few operations.
	arithmeticError = 1e-14
	// cancellationError is the relative error of a difference such as 1000.5 - 1000.2.
	cancellationError = 1e-11
	// limitError is how far a limit may be from a total, if the weights are 1 or more. CBC allows 1e-7.
	limitError = 1e-9
	maxScale   = 1e9
)

// IsLong reports whether n is a fraction with so many digits that it probably came from a float.
func IsLong(n kernel.Number) bool { return longDigits(n) > 0 }

// longDigits returns the significant digits of a long number, and 0 for any other.
func longDigits(n kernel.Number) int {
	v := n.Float64()
	isShort := func(places int, below float64) bool {
		return math.Abs(v) < below && n.Cmp(kernel.Decimal(int64(math.Round(v*math.Pow10(places))), -places)) == 0
	}
	if v == math.Trunc(v) || isShort(6, 1e3) || isShort(3, 1e12) {
		return 0 // most numbers end here, without being printed
	}
	digits, places := spelling(n)
	if digits < minDigits || places < minPlaces || digits > maxDigits && rounded(n, 'e', digits-1).Cmp(n) != 0 {
		return 0
	}
	return digits
}

// spelling counts the significant digits of a fraction, and its decimal places.
func spelling(n kernel.Number) (digits, places int) {
	mantissa, exponent, _ := strings.Cut(n.String(), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	shift, _ := strconv.Atoi(exponent) // 0 if there is none
	return len(strings.TrimLeft(whole+fraction, "-0")), max(0, len(fraction)-shift)
}

// rounded returns n as strconv.FormatFloat prints it, or n itself if that is out of range.
func rounded(n kernel.Number, format byte, precision int) kernel.Number {
	short, err := kernel.ParseNumber(strconv.FormatFloat(n.Float64(), format, precision, 64))
	if err != nil {
		return n
	}
	return short
}

// uncertainty returns how far a long number may be from what its author meant.
func uncertainty(n kernel.Number) float64 {
	digits, places := spelling(n)
	arithmetic := arithmeticError * math.Abs(n.Float64())
	if digits >= fullDigits {
		return arithmetic
	}
	return arithmetic + math.Pow10(-places-max(0, writtenDigits-digits))/2
}

func distance(a, b kernel.Number) float64 { return math.Abs(a.Sub(b).Float64()) }

// denominator returns that of a ratio which rounds to n and has half its digits, not counting zeros at the end of
// either part. The candidates are the convergents of n's continued fraction. It returns 1 if there is no such ratio,
// or if the ratio is a decimal.
func denominator(n kernel.Number) int64 {
	digits := longDigits(n)
	if digits == 0 {
		return 1
	}
	length := func(part float64) int { return len(strings.TrimRight(strconv.FormatFloat(part, 'f', 0, 64), "0")) }
	allowed := min(max(digits, writtenDigits), maxDigits) / 2
	v, tolerance := math.Abs(n.Float64()), uncertainty(n)
	p, lastP := math.Floor(v), 1.0
	q, lastQ := 1.0, 0.0
	for rest := v - p; rest > 0 && math.Abs(p/q-v) > tolerance && q <= maxScale; {
		term := math.Floor(1 / rest)
		rest = 1/rest - term
		p, lastP = term*p+lastP, p
		q, lastQ = term*q+lastQ, q
	}
	const powerOfTen int64 = 1e18
	if q > maxScale || math.Abs(p/q-v) > tolerance || length(p)+length(q) > allowed || powerOfTen%int64(q) == 0 {
		return 1
	}
	return int64(q)
}

// commonDenominator returns the least common multiple of the denominators, or 1 if that is over maxScale.
func commonDenominator(numbers []kernel.Number) int64 {
	scale := int64(1)
	for _, n := range numbers {
		q := denominator(n)
		divisor := scale
		for rest := q; rest != 0; {
			divisor, rest = rest, divisor%rest
		}
		scale *= q / divisor
		if scale > maxScale {
			return 1
		}
	}
	return scale
}

// shortened returns scale × n without its noise, and whether n is short or that product is nearly so.
func shortened(n, scale kernel.Number) (kernel.Number, bool) {
	product, digits := n.Mul(scale), longDigits(n)
	if digits == 0 {
		return product, true
	}
	// Each bound leaves at least three digits that must vanish, so that few numbers pass by chance.
	const keptOfWritten, keptOfFull, keptOfDifference = 9, 11, 7
	kept := keptOfWritten
	if digits >= fullDigits {
		kept = keptOfFull
		short := rounded(product, 'e', keptOfDifference-1)
		if distance(short, product) <= cancellationError*math.Abs(product.Float64()) {
			return short, true
		}
	}
	if short := rounded(product, 'e', kept-1); distance(short, product) <= uncertainty(n)*scale.Float64() {
		return short, true
	}
	return product, false
}

// Decimal returns the short decimal that n stands for, as 0.30000000000000004 does for 0.3, or else n. It is for
// numbers that cannot be scaled, such as an objective's.
func Decimal(n kernel.Number) kernel.Number {
	short, _ := shortened(n, kernel.Int(1))
	return short
}

// Row limits a weighted sum.
type Row struct {
	Weights, Limits []kernel.Number
	// Continuous says that some weight is of a variable that need not be whole, so that any total may be reached.
	Continuous bool
}

// Repair returns the row that was meant, multiplied by a whole number, the scale, that makes its ratios decimals. A
// weight may become 0. If some long weight is near no short ratio, only such zeros are restored.
func (r Row) Repair() (repaired Row, scale kernel.Number, changed bool) {
	repaired, scale = r.withoutResidues().withRatios()
	isSame := func(a, b kernel.Number) bool { return a.Cmp(b) == 0 }
	return repaired, scale, !slices.EqualFunc(repaired.Numbers(), r.Numbers(), isSame)
}

// Numbers returns the weights, and then the limits.
func (r Row) Numbers() []kernel.Number { return slices.Concat(r.Weights, r.Limits) }

// withoutResidues restores the zeros that a cancellation missed, as 0.1 + 0.2 - 0.3 does. What is left of one is tiny
// beside the row's weights, and is a few units in the last binary place of its terms, so that it has few bits.
func (r Row) withoutResidues() Row {
	const maxBits, printError = 12, 1e-6
	largest := 0.0
	for _, weight := range r.Weights {
		largest = max(largest, math.Abs(weight.Float64()))
	}
	numbers := r.Numbers()
	for at, n := range numbers {
		mantissa, _ := math.Frexp(n.Float64())
		units := math.Ldexp(mantissa, maxBits)
		isTiny := math.Abs(n.Float64()) <= cancellationError*largest
		if isTiny && math.Abs(units-math.Round(units)) < printError && IsLong(n) {
			numbers[at] = kernel.Number{}
		}
	}
	return Row{numbers[:len(r.Weights)], numbers[len(r.Weights):], r.Continuous}
}

func (r Row) withRatios() (repaired Row, scale kernel.Number) {
	numbers := r.Weights
	if r.Continuous {
		numbers = r.Numbers()
	}
	scale = kernel.Int(commonDenominator(numbers))
	repaired.Continuous = r.Continuous
	for _, weight := range r.Weights {
		short, ok := shortened(weight, scale)
		if !ok {
			return r, kernel.Int(1)
		}
		repaired.Weights = append(repaired.Weights, short)
	}
	for _, limit := range r.Limits {
		repaired.Limits = append(repaired.Limits, repaired.limit(limit, scale))
	}
	return repaired, scale
}

// limit returns scale × n for a row whose weights are repaired. Totals end at the weights' last decimal place, and a
// long limit that is all but such a number becomes it.
func (r Row) limit(n, scale kernel.Number) kernel.Number {
	product, digits := n.Mul(scale), longDigits(n)
	if digits == 0 {
		return product
	}
	places, largest := 0, 0.0
	for _, weight := range r.Weights {
		_, own := spelling(weight)
		places = max(places, own)
		largest = max(largest, math.Abs(weight.Float64()))
	}
	tolerance := uncertainty(n) * scale.Float64()
	if digits >= writtenDigits {
		tolerance = max(tolerance, limitError*min(scale.Float64(), largest))
	}
	const nearness = 3 // the places after the weights' last that must be all zeros or all nines
	total := rounded(product, 'f', places)
	if distance(total, product) <= min(tolerance, math.Pow10(-places-nearness)) {
		return total
	}
	if r.Continuous {
		product, _ = shortened(n, scale)
	}
	return product
}

// Widened returns a limit moved up, or with a sign of -1 down, by what floating point may have lost in adding up
// weights of a size. It is the last resort for a row that Repair cannot help.
func Widened(limit kernel.Number, sign int, size float64) kernel.Number {
	const sumError = 1e-13 // relative; a thousand roundings that all go one way
	size = max(size, math.Abs(limit.Float64()))
	tolerance := max(limitError*min(1, size), sumError*min(size, math.MaxFloat64))
	return limit.Add(rounded(kernel.Float(float64(sign)*tolerance), 'e', 0))
}

// Coarse rounds a long number to 9 decimal places, or to 10 significant digits if that keeps more.
func Coarse(n kernel.Number) kernel.Number {
	const places = 9
	switch {
	case !IsLong(n):
		return n
	case math.Abs(n.Float64()) < 1:
		return rounded(n, 'e', places)
	}
	return rounded(n, 'f', places)
}

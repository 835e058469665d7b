package mip

import (
	"fmt"
	"math"

	"github.com/mmkp/mmkp/kernel"
)

// The objective and some rows have been multiplied by a scale, so that they stay in decimals. If no decimals state one
// in the model's units, as with thirds, all its numbers are multiplied by one decimal near 1/scale. That keeps the
// order of its totals, and their ties, and so changes no solution and no rank.

// A unit has from minDigits to maxDigits, as far as it and the totals together fit in kernelDigits.
const minDigits, maxDigits, kernelDigits = 9, 13, 17

// restoreUnits brings the objective back to the model's units, and the rows too if a repair or a grid may have
// multiplied them. Otherwise a multiplied row keeps its exact numbers, under a name such as 3*mean.
func (l *lowering) restoreUnits() {
	for i := range l.rows {
		row := &l.rows[i]
		if row.scale.Cmp(one) == 0 || l.options.Exact || !l.repaired && !row.continuous {
			continue
		}
		// A row that leaves no digits to spare would become too long for the kernel to search exactly.
		if unit, digits := l.inverseScale(row); unit.Sign() != 0 && digits > minDigits {
			row.Row, row.scale = row.through(unit.Mul), one
		}
	}
	o := &l.objective
	if o.scale.Cmp(one) == 0 {
		return
	}
	if divided, exact := o.over(o.scale); exact {
		o.Sum, o.scale = divided, one
		return
	}
	unit, digits := l.inverseScale(o)
	if l.options.Exact || unit.Sign() == 0 {
		l.refuse(int(o.scaledFor), "the variable %s puts fractions in the objective that no decimal states exactly; "+
			"multiply the objective by %s", o.scale)
	}
	l.unit = unit
	l.options.Warnf("the variable %s puts fractions in the objective that no decimal states, so its value is right "+
		"to about %d digits; the choice is not affected", l.quoted(int(o.scaledFor)), digits)
}

// inverseScale returns 1/scale, to as many digits as the row's totals leave over in the kernel's 61-bit integers. It
// returns 0 if the scale is beyond a float64.
func (l *lowering) inverseScale(row *scaledRow) (inverse kernel.Number, digits int) {
	step, total := exactly(one).gcd(exactly(row.Constant)), magnitude(row.Constant)
	for _, term := range row.Terms {
		c := l.columns[term.Variable]
		step = step.gcd(exactly(term.Coefficient))
		total += magnitude(term.Coefficient) * (magnitude(*c.Min) + magnitude(*c.Max))
	}
	spare := kernelDigits - math.Log10(total/step.number().Float64())
	digits = minDigits
	for digits < maxDigits && float64(digits+1) <= spare {
		digits++
	}
	inverse, _ = kernel.ParseNumber(fmt.Sprintf("%.*e", digits-1, 1/row.scale.Float64()))
	return inverse, digits
}

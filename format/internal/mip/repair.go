package mip

import (
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/noise"
	"github.com/mmkp/mmkp/kernel"
)

// isLong reports whether any number of the model seems to have come from a float.
func (m *model) isLong() bool {
	return m.objective.has(noise.IsLong) ||
		slices.ContainsFunc(m.rows, func(row Row) bool { return row.has(noise.IsLong) }) ||
		slices.ContainsFunc(m.variables, func(v Variable) bool { return v.Range != zeroToOne && v.has(noise.IsLong) })
}

// meant returns the row that was meant, times a scale. If that differs from r, change names the first such number.
func (m *model) meant(r Row) (_ Row, scale kernel.Number, change string) {
	if !r.has(noise.IsLong) {
		return r, one, ""
	}
	var old noise.Row
	for _, term := range r.Terms {
		old.Weights = append(old.Weights, term.Coefficient)
		old.Continuous = old.Continuous || !m.variables[term.Variable].Integer
	}
	old.Weights = append(old.Weights, r.Constant)
	for _, limit := range []*kernel.Number{r.Min, r.Max} {
		if limit != nil {
			old.Limits = append(old.Limits, *limit)
		}
	}
	repaired, scale, _ := old.Repair()
	numbers := repaired.Numbers()
	r = r.through(func(n kernel.Number) kernel.Number { // in the same order
		next := numbers[0]
		numbers = numbers[1:]
		if change == "" && n.Mul(scale).Cmp(next) != 0 {
			change = fmt.Sprintf("%s is read as %s", n, exactly(next).over(exactly(scale)))
		}
		return next
	})
	r.Terms = slices.DeleteFunc(r.Terms, Term.isZero)
	return r, scale, change
}

// repair makes the model what its author meant: long numbers lose their noise.
func (l *lowering) repair() {
	m := l.model
	if l.options.Exact || !m.isLong() {
		return
	}
	m.rows, m.variables = slices.Clone(m.rows), slices.Clone(m.variables)
	var repairs []string
	try := func(place string, row Row, mayScale bool) (Row, kernel.Number) {
		repaired, scale, change := m.meant(row)
		if change == "" || !mayScale && scale.Cmp(one) != 0 {
			return row, one
		}
		repairs = append(repairs, place+", where "+change)
		return repaired, scale
	}
	for i, row := range m.rows {
		m.rows[i], l.rows[i].scale = try("row "+excerpt(row.Name), row, true)
		l.rows[i].Row = m.rows[i]
	}
	for v := range m.variables {
		variable := &m.variables[v]
		bounds := Row{variable.Name, int(variable.Line), Sum{Terms: []Term{{v, one}}}, variable.Range}
		row, scale := try("the bounds of "+excerpt(variable.Name), bounds, true)
		variable.Range = row.Range
		if scale.Cmp(one) == 0 {
			continue
		}
		// A bound such as a third needs a row. Whole numbers just outside it stay, as what is known at a glance.
		variable.Range = row.mapEnds(func(n kernel.Number, side int) kernel.Number {
			return roundedQuotient(n, scale, side)
		})
		m.rows = append(m.rows, row)
		l.rows = append(l.rows, scaledRow{Row: row, scale: scale})
	}
	objective, _ := try("the objective", Row{Sum: m.objective}, false)
	m.objective = objective.Sum
	l.repaired, l.noisy = len(repairs) > 0, m.isLong()
	if len(repairs) > 1 {
		repairs[0] += fmt.Sprintf(" (%d repairs in all)", len(repairs))
	}
	if l.repaired {
		l.options.Warnf("floating-point noise is repaired in %s; Options.Exact reads the numbers as written",
			repairs[0])
	}
}

// isTooFine reports whether a row has noise in the places that coarsened drops.
func (l *lowering) isTooFine(row Row) bool {
	return l.noisy && row.has(func(n kernel.Number) bool { return noise.Coarse(n).Cmp(n) != 0 })
}

// coarsened rounds the long numbers of a row that is to give a continuous variable its grid, which would otherwise
// have more steps than can be counted.
func (l *lowering) coarsened(row Row) Row {
	if !l.isTooFine(row) {
		return row
	}
	l.approximate = true
	return row.through(noise.Coarse)
}

// widenRows gives a tolerance to the rows whose noise no repair could remove, if the model was computed in floats. A
// limit that is itself a sum of such weights may otherwise be missed in its last digit.
func (l *lowering) widenRows() {
	if !l.noisy || l.model.trust != floatNumbers {
		return
	}
	widened := 0
	for i := range l.rows {
		row := &l.rows[i]
		noisy := row.Sum.has(noise.IsLong) || row.continuous && row.Range.has(noise.IsLong)
		if !noisy || row.givesGrid || row.Range == (Range{}) {
			continue
		}
		size := magnitude(row.Constant)
		for _, term := range row.Terms {
			if noise.IsLong(term.Coefficient) { // a big M adds no noise
				size = max(size, magnitude(term.Coefficient))
			}
		}
		row.Range = row.mapEnds(func(n kernel.Number, side int) kernel.Number { return noise.Widened(n, side, size) })
		widened++
	}
	if widened > 0 {
		l.approximate = true
		l.options.Warnf("rows with long numbers may miss their limits by about 1e-9 (%d in all); "+
			"Options.Exact forbids it", widened)
	}
}

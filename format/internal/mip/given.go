package mip

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// tolerance is the relative error that a continuous value may have, since other solvers print them rounded.
const tolerance = 1e-6

func isNear(given kernel.Number, value rational) bool {
	return magnitude(value.minus(exactly(given)).number()) <= tolerance*max(1, magnitude(given))
}

// Taken is the inverse of Values, for p, the lowered problem. A variable that is left out is 0, unless the others
// determine it. A solution that p lacks, as it lies off a grid or past a bound that only the objective implies, gives
// the nearest choice.
func (m *Mapping) Taken(p kernel.Problem, given []Value) (taken []kernel.Taken, err error) {
	err = abort.Reason(func() { taken = m.nearestChoice(p, m.complete(given)) })
	return taken, err
}

// Evaluate adds up a solution. One that p lacks is checked on the model's own rows: it has no Usage, and a broken row
// is an error.
func (m *Mapping) Evaluate(p kernel.Problem, given []Value) (kernel.Evaluation, error) {
	taken, err := m.Taken(p, given)
	if err != nil {
		return kernel.Evaluation{}, err
	}
	values := m.complete(given)
	if slices.EqualFunc(values, m.evaluate(taken), func(a, b rational) bool { return a.cmp(b) == 0 }) {
		return kernel.CheckTaken(p, taken)
	}
	objective, err := m.check(values)
	return kernel.Evaluation{Feasible: err == nil, Objective: objective.number()}, err
}

func (m *Mapping) nearestChoice(p kernel.Problem, values []rational) []kernel.Taken {
	taken := []kernel.Taken{}
	for i, members := range m.members {
		before := len(taken)
		for j, v := range members {
			direction := down
			if m.isCount(v) && m.gridOf(v).direction == up {
				direction = up
			}
			count, _ := asInt(m.columns[v].clamp(values[v].rounded(direction)).Sub(*m.columns[v].Min))
			if count > 0 {
				taken = append(taken, kernel.Taken{Class: i, Item: j, Count: int(count)})
			}
		}
		class, count := p.Classes[i], len(taken)-before
		if count == 0 && !class.Optional && class.Take == nil || count > 1 {
			at := slices.IndexFunc(members, func(v int) bool { return !values[v].isWhole() })
			if at < 0 {
				abort.At(0, "row %s is broken: %d of its variables are 1", excerpt(class.Name), count)
			}
			taken = append(taken[:before], kernel.Taken{Class: i, Item: at, Count: 1}) // of a shared assignment
		}
	}
	if len(m.members) < len(p.Classes) {
		taken = append(taken, kernel.Taken{Class: len(m.members), Count: 1})
	}
	return taken
}

// complete returns the value of every variable, from those that a solution names. A count may be a fraction.
func (m *Mapping) complete(named []Value) []rational {
	given := make([]*kernel.Number, len(m.model.variables))
	for i, value := range named {
		switch v := m.model.find(value.Name); {
		case v < 0 && value.Name == unitName:
		case v < 0:
			abort.At(0, "the model has no variable %s", excerpt(value.Name))
		case given[v] != nil:
			abort.At(0, "the variable %s has two values", excerpt(value.Name))
		default:
			given[v] = &named[i].Value
		}
	}
	values := m.lowest()
	for v := range given {
		if m.isFree(v) {
			values[v] = m.integerValue(v, *cmp.Or(given[v], &zero))
		} else if m.columns[v].fixed {
			values[v] = m.reconcile(v, given[v], values[v], false)
		}
	}
	namesContinuous := slices.ContainsFunc(m.definitions, func(d definition) bool {
		return d.chosen && given[d.variable] != nil
	})
	for count := len(given); count < len(values); count++ {
		values[count] = m.bestCount(count, values)
		if g := m.gridOf(count); namesContinuous {
			values[count] = g.countOf(given[g.variable], values[count])
		}
	}
	for _, d := range slices.Backward(m.definitions) {
		v := d.variable
		values[v] = m.reconcile(v, given[v], d.sum.at(values).over(exactly(d.scale)), d.loose)
	}
	return values
}

func (m *Mapping) integerValue(v int, given kernel.Number) rational {
	const outside = "the value %[2]s of the variable %[1]s is outside its bounds, "
	switch bounds := m.valid[v]; {
	case isFraction(given):
		m.refuse(v, "the value %[2]s of the variable %[1]s is not an integer", given)
	case bounds.passed(given) == nil:
	case bounds.Min == nil:
		m.refuse(v, outside+"at most %[3]s", given, bounds.Max)
	case bounds.Max == nil:
		m.refuse(v, outside+"at least %[3]s", given, bounds.Min)
	default:
		m.refuse(v, outside+"%[3]s to %[4]s", given, bounds.Min, bounds.Max)
	}
	return exactly(given)
}

// reconcile returns the value that the other variables determine. One that is given must agree, or for a loose
// variable, replaces it.
func (m *Mapping) reconcile(v int, given *kernel.Number, value rational, loose bool) rational {
	if given == nil || value.cmp(exactly(*given)) == 0 || !m.variable(v).Integer && isNear(*given, value) {
		return value
	}
	if !loose {
		m.refuse(v, "the variable %s is given as %s, but the model makes it %s", given, value)
	}
	return exactly(*given)
}

// countOf returns a given value in steps, and undoes its rounding in print. Where the grid is too fine for that, a
// slack that is all but at its best count is taken to be there.
func (g *grid) countOf(given *kernel.Number, best rational) rational {
	if given == nil {
		return rational{}
	}
	count := exactly(*given).over(g.step)
	printable := g.step.number().Float64() > tolerance
	if !printable && count.cmp(best) == g.direction && isNear(*given, g.step.times(best.decimal)) {
		return best
	}
	nearest := count.plus(exactly(kernel.Decimal(5, -1))).rounded(down)
	if isNear(*given, g.step.times(nearest)) {
		return exactly(nearest)
	}
	return count
}

// IsRepairOf reports whether an objective differs from a stated one by no more than this model's repair can explain.
func (m *Mapping) IsRepairOf(objective, stated kernel.Number) bool {
	const repairError = 1e-10 // relative; a repair moves a number by at most a tenth of this
	return m.repaired && magnitude(objective.Sub(stated)) <= repairError*magnitude(stated)
}

package mip

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// Mapping translates between the choices of a lowered problem and its model's variables.
type Mapping struct {
	*lowering
	members [][]int // the variables, by class and item. The constant's class, if any, comes after these.
	rowOf   []int   // by dimension
}

// Value is the value of the variable with a name.
type Value struct {
	Name  string
	Value kernel.Number
}

// TakenOf returns a result's Choice or Taken, whichever is set, in the form of Taken.
func TakenOf(choice []int, taken []kernel.Taken) []kernel.Taken {
	if taken != nil {
		return taken
	}
	taken = make([]kernel.Taken, 0, len(choice))
	for i, j := range choice {
		if j >= 0 {
			taken = append(taken, kernel.Taken{Class: i, Item: j, Count: 1})
		}
	}
	return taken
}

// variableOf returns the free variable of an item, or -1 for the constant's item and for one that a user added.
func (m *Mapping) variableOf(class, item int) int {
	if class < 0 || class >= len(m.members) || item < 0 || item >= len(m.members[class]) {
		return -1
	}
	return m.members[class][item]
}

// lowest returns each variable's lower bound, or 0.
func (l *lowering) lowest() []rational {
	values := make([]rational, len(l.columns))
	for v, c := range l.columns {
		if c.Min != nil {
			values[v] = exactly(*c.Min)
		}
	}
	return values
}

// evaluate returns the value of every variable.
func (m *Mapping) evaluate(taken []kernel.Taken) []rational {
	values := m.lowest()
	for _, t := range taken {
		if v := m.variableOf(t.Class, t.Item); v >= 0 {
			values[v] = values[v].plus(exactly(kernel.Int(int64(t.Count))))
		}
	}
	for _, d := range slices.Backward(m.definitions) {
		values[d.variable] = d.sum.at(values).over(exactly(d.scale))
	}
	return values
}

// Values returns the variables that are not zero, in the model's order. A value that is no decimal, such as a third, is
// given as the nearest float64.
func (m *Mapping) Values(taken []kernel.Taken) []Value {
	values := m.evaluate(taken)
	// A solution that names no continuous variable is read with the best slacks. If 0 is not their best, it names them.
	named := map[int]bool{}
	isNamed := func(d definition) bool { return d.chosen && !values[d.variable].isZero() }
	if !slices.ContainsFunc(m.definitions, isNamed) {
		for at, g := range m.grids {
			named[g.variable] = !m.bestCount(len(m.model.variables)+at, values).isZero()
		}
	}
	found := make([]Value, 0, len(taken))
	for v, variable := range m.model.variables {
		if !values[v].isZero() || named[v] {
			found = append(found, Value{variable.Name, values[v].number()})
		}
	}
	return found
}

// bestCount returns the count at which a slack's bound or rows stop it, given the variables before it. A slack that
// nothing stops goes as far as the problem does, and a flow stays as near to 0 as it may.
func (m *Mapping) bestCount(count int, values []rational) rational {
	g, bounds := m.gridOf(count), m.valid[count].Range
	if g.direction == 0 {
		return exactly(bounds.clamp(zero))
	}
	for _, i := range g.rows {
		coefficient, others := m.rows[i].split(count)
		limit := m.rows[i].end(g.direction * coefficient.Sign())
		stop := exactly(*limit).minus(others.at(values)).over(exactly(coefficient))
		bounds = bounds.narrowed(g.direction, stop.rounded(-g.direction))
	}
	return exactly(*cmp.Or(bounds.end(g.direction), m.columns[count].end(g.direction)))
}

// CheckResult holds a feasible result against the model's own rows, bounds and objective, so that no fault in the
// lowering can pass for an answer. A problem that has been edited since is no longer the model, and is not held to it.
func (m *Mapping) CheckResult(p *kernel.Problem, r *kernel.Result) error {
	objective, err := m.check(m.evaluate(TakenOf(r.Choice, r.Taken)))
	if err == nil && r.Objective != nil && objective.cmp(exactly(*r.Objective)) != 0 {
		err = fmt.Errorf("the model's objective is %s, not %s", objective, r.Objective)
	}
	if err != nil && m.isEdited(*p) {
		return nil
	}
	return err
}

// isEdited reports whether p differs from the problem that was made, other than in its name.
func (m *Mapping) isEdited(p kernel.Problem) bool {
	made, _ := m.build()
	made.Name, made.Origin = p.Name, p.Origin
	return !reflect.DeepEqual(made, p)
}

// check returns the objective as the problem counts it, and the first thing that keeps some values from being a
// solution of the model.
func (m *Mapping) check(values []rational) (objective rational, err error) {
	for v, variable := range m.model.variables {
		if variable.Integer && !values[v].isWhole() {
			return objective, fmt.Errorf("the value %s of the variable %s is not an integer", values[v], m.quoted(v))
		}
		if limit := m.broken(Sum{Terms: []Term{{v, one}}}, variable.Range, values); limit != nil {
			return objective, fmt.Errorf("the value %s of the variable %s is past its bound %s",
				values[v], m.quoted(v), limit)
		}
	}
	for _, row := range m.model.rows {
		if limit := m.broken(row.Sum, row.Range, values); limit != nil {
			return objective, fmt.Errorf("row %s totals %s, which is past its limit %s",
				excerpt(row.Name), row.at(values), limit)
		}
	}
	return m.model.objective.at(values).times(m.objective.scale.Mul(m.unit)), nil
}

// broken returns the limit that a sum breaks, or nil.
func (m *Mapping) broken(sum Sum, limits Range, values []rational) *kernel.Number {
	total := sum.at(values)
	for _, side := range sides {
		limit := limits.end(side)
		if limit != nil && total.cmp(exactly(*limit)) == side &&
			(!m.approximate || !isRounding(total.minus(exactly(*limit)), sum, values)) {
			return limit
		}
	}
	return nil
}

// isRounding reports whether an excess is small enough to come from rows that were rounded or widened. Those move by
// about 1e-9 for each unit of a variable, and substitution may multiply that.
func isRounding(excess rational, sum Sum, values []rational) bool {
	size := 1 + magnitude(sum.Constant)
	for _, term := range sum.Terms {
		size += max(1, magnitude(term.Coefficient)) * (1 + magnitude(values[term.Variable].number()))
	}
	return magnitude(excess.number()) <= tolerance*size
}

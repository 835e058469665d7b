package mip

import (
	"slices"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// constantName names the class whose one item holds all that is constant: in the objective, in fixed variables and in
// lower bounds. With it, each total is that of the model's own row.
const constantName = "(constant)"

// build makes an item of each free variable, which is taken once for each step above its lower bound.
func (l *lowering) build() (kernel.Problem, *Mapping) {
	m := &Mapping{lowering: l}
	p := kernel.Problem{Minimize: !l.model.maximize, Origin: m}
	items, itemOf := m.addClasses(&p)
	m.addDimensions(&p)

	lowest, hasConstant := l.lowest(), len(items) == 0
	termsOf := func(sum Sum) []Term { // with the constant's item as one more variable
		constant := sum.at(lowest).decimal
		if constant.Sign() == 0 {
			return sum.Terms
		}
		hasConstant = true
		return append(slices.Clip(sum.Terms), Term{len(l.columns), constant})
	}
	itemOf[len(l.columns)] = len(items)
	items = append(items, kernel.Item{Name: constantName})
	for _, term := range termsOf(l.objective.Sum) {
		items[itemOf[term.Variable]].Value = term.Coefficient.Mul(l.unit)
	}
	rows := make([][]Term, len(m.rowOf))
	for k, i := range m.rowOf {
		rows[k] = termsOf(l.rows[i].Sum)
	}
	if hasConstant {
		p.Classes = append(p.Classes, kernel.Class{Name: constantName, Items: items[len(items)-1:]})
	} else {
		items = items[:len(items)-1]
	}
	weigh(items, itemOf, rows)
	return p, m
}

// addClasses returns the items of all classes, and each variable's place among them, with room for the constant's.
func (m *Mapping) addClasses(p *kernel.Problem) (items []kernel.Item, itemOf []int) {
	classes := len(m.columns) + 1
	for _, c := range m.classes {
		classes -= c.size - 1
	}
	p.Classes, m.members = room[kernel.Class](classes), room[[]int](classes)
	// These two are never outgrown, since the classes and their members point into them.
	items, variables := room[kernel.Item](len(m.columns)+1), room[int](len(m.columns))
	itemOf = slices.Repeat([]int{-1}, len(m.columns)+1)
	for v, c := range m.columns {
		if itemOf[v] >= 0 || !m.isFree(v) {
			continue
		}
		class, members := kernel.Class{Name: m.variable(v).Name, Optional: true}, []Term{{Variable: v}}
		copies := 0
		if c.class > 0 {
			chosen := m.classes[c.class-1]
			class = kernel.Class{Name: m.rows[chosen.row].name(), Optional: chosen.least == 0}
			members = m.rows[chosen.row].Terms
		} else if steps := c.width(); steps != 1 {
			class.Optional, class.Take = false, &kernel.Range{Max: steps}
			copies = steps
		}
		first := len(items)
		for _, member := range members {
			itemOf[member.Variable] = len(items)
			items = append(items, kernel.Item{Name: m.itemName(member.Variable), Copies: copies})
			variables = append(variables, member.Variable)
		}
		class.Items = slices.Clip(items[first:])
		p.Classes = append(p.Classes, class)
		m.members = append(m.members, variables[first:])
	}
	return items, itemOf
}

// addDimensions makes one of each row that is no class.
func (m *Mapping) addDimensions(p *kernel.Problem) {
	isClass := make([]bool, len(m.rows))
	for _, c := range m.classes {
		isClass[c.row], isClass[c.twin] = true, true
	}
	most := len(m.rows) - len(m.classes)
	p.Dimensions, m.rowOf = slices.Grow(p.Dimensions, most), room[int](most)
	for i := range m.rows {
		if row := &m.rows[i]; !isClass[i] && !row.dropped {
			limits := row.Range.through(func(n kernel.Number) kernel.Number { return n }) // a copy: p may be edited
			p.Dimensions = append(p.Dimensions, kernel.Dimension{Name: row.name(), Min: limits.Min, Max: limits.Max})
			m.rowOf = append(m.rowOf, i)
		}
	}
}

// itemName says what the item's count is: the variable, in its steps, less its lower bound.
func (l *lowering) itemName(v int) string {
	name := l.variable(v).Name
	if l.isCount(v) && l.gridOf(v).step != exactly(one) {
		name += "/(" + l.gridOf(v).step.String() + ")"
	}
	switch lowest := *l.columns[v].Min; lowest.Sign() {
	case 1:
		return name + "-" + lowest.String()
	case -1:
		return name + "+" + lowest.Neg().String()
	}
	return name
}

// weigh turns the rows' terms into the items' weights.
func weigh(items []kernel.Item, itemOf []int, rows [][]Term) {
	dims, nonZeros := len(rows), 0
	for _, terms := range rows {
		nonZeros += len(terms)
	}
	var weights source.Slab[kernel.Number]
	// A sparse item costs about as much memory as four more weights.
	if dims <= kernel.MaxDimensions && len(items)*dims <= 2*nonZeros+4*len(items) {
		weights.Reserve(len(items) * dims)
		for j := range items {
			items[j].Weights = weights.Take(dims)
		}
	} else {
		sizes := make([]int, len(items))
		for _, terms := range rows {
			for _, term := range terms {
				sizes[itemOf[term.Variable]]++
			}
		}
		columns, dimensions := make([]kernel.Sparse, len(items)), source.Slab[int32]{}
		weights.Reserve(nonZeros)
		dimensions.Reserve(nonZeros)
		for j, size := range sizes {
			columns[j] = kernel.Sparse{Dimensions: dimensions.Take(size)[:0], Weights: weights.Take(size)[:0]}
			items[j].Sparse = &columns[j]
		}
	}
	for k, terms := range rows {
		for _, term := range terms {
			if item := &items[itemOf[term.Variable]]; item.Sparse == nil {
				item.Weights[k] = term.Coefficient
			} else {
				item.Sparse.Dimensions = append(item.Sparse.Dimensions, int32(k))
				item.Sparse.Weights = append(item.Sparse.Weights, term.Coefficient)
			}
		}
	}
}

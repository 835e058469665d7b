package mip

import (
	"cmp"
	"fmt"
	"slices"
)

// Continuous assignments and flows are whole at some optimum. With the integer variables fixed, what is left is a
// linear programme. If its matrix is totally unimodular, and its limits and bounds are multiples of a step, then every
// face of its polyhedron holds a point whose coordinates are such multiples (Hoffman and Kruskal, 1956).
//
// A matrix of 0 and ±1 is totally unimodular if each column has at most two entries, and rows can be negated so that
// the two always cancel (Heller and Tompkins, 1956): it is then a network's. So is its transpose, and it stays so when
// a row with one entry, or a repeat of a row, is added.

// gridNetworks puts all the remaining continuous variables on grids, one for each connected set of them.
func (l *lowering) gridNetworks() {
	in := l.incidence()
	l.ignoreCutoffs(in)
	for v := range l.model.variables {
		if !l.isContinuous(v) {
			continue
		}
		variables, rows := in.component(v)
		l.requireNetwork(in, rows)
		var step rational
		for _, side := range sides {
			for _, v := range variables {
				if bound := l.columns[v].end(side); bound != nil {
					step = step.gcd(exactly(*bound))
				}
			}
			for _, i := range rows {
				if in.limits[i].end(side) != nil {
					step = step.gcd(l.spacing(l.rows[i].Row, side).over(exactly(in.terms[i][0].Coefficient)))
				}
			}
		}
		for _, v := range variables {
			l.addGrid(grid{variable: v, step: step})
		}
	}
	l.expandAll()
}

// ignoreCutoffs passes over each row that only asks the continuous part of the objective to be good enough. If any
// values of the continuous variables meet it, their best values do.
func (l *lowering) ignoreCutoffs(in incidence) {
	costs := sortedTerms(l.continuousTerms(l.objective.Terms))
	for i, terms := range in.terms {
		if len(terms) < 2 || len(terms) != len(costs) {
			continue
		}
		terms = sortedTerms(terms)
		parallel := slices.EqualFunc(terms, costs, func(term, cost Term) bool {
			return term.Variable == cost.Variable &&
				term.Coefficient.Mul(costs[0].Coefficient).Cmp(cost.Coefficient.Mul(terms[0].Coefficient)) == 0
		})
		better := l.sense() * terms[0].Coefficient.Sign() * costs[0].Coefficient.Sign()
		if parallel && in.limits[i].end(better) == nil {
			in.limits[i] = Range{}
		}
	}
}

func sortedTerms(terms []Term) []Term {
	return slices.SortedFunc(slices.Values(terms), func(a, b Term) int { return cmp.Compare(a.Variable, b.Variable) })
}

// component returns the variables that rows tie to v, directly or not, and those rows.
func (in incidence) component(v int) (variables, rows []int) {
	variables = []int{v}
	hasVariable, hasRow := map[int]bool{v: true}, map[int]bool{}
	for at := 0; at < len(variables); at++ {
		for _, e := range in.entries[variables[at]] {
			if hasRow[e.row] || in.limits[e.row] == (Range{}) {
				continue
			}
			hasRow[e.row] = true
			rows = append(rows, e.row)
			for _, term := range in.terms[e.row] {
				if !hasVariable[term.Variable] {
					hasVariable[term.Variable] = true
					variables = append(variables, term.Variable)
				}
			}
		}
	}
	return variables, rows
}

// signed is a matrix's +1 or -1, by its place in a row or a column.
type signed struct{ index, sign int }

// requireNetwork says why some connected rows are not those of a network, if they are not.
func (l *lowering) requireNetwork(in incidence, rows []int) {
	refuse := func(v int, reason string) {
		l.refuse(v, "the variable %s is continuous, and its best value may be any fraction: %s; "+
			"make it an integer, or use a general solver such as HiGHS or CBC", reason)
	}
	byRow, byColumn := map[int][]signed{}, map[int][]signed{}
	seen := map[string]bool{}
	for _, i := range rows {
		terms, name := sortedTerms(in.terms[i]), excerpt(l.rows[i].Name)
		first := terms[0]
		if l.isTooFine(l.rows[i].Row) {
			refuse(first.Variable, "its row "+name+" has long numbers that fit no grid")
		}
		var line []signed
		for _, term := range terms {
			if abs(term.Coefficient).Cmp(abs(first.Coefficient)) != 0 {
				refuse(first.Variable, "row "+name+" trades it against the continuous "+l.quoted(term.Variable)+
					" at a rate other than 1")
			}
			line = append(line, signed{term.Variable, term.Coefficient.Sign() * first.Coefficient.Sign()})
		}
		key := fmt.Sprint(line)
		if len(line) == 1 || seen[key] {
			continue
		}
		seen[key], byRow[i] = true, line
		for _, e := range line {
			byColumn[e.index] = append(byColumn[e.index], signed{i, e.sign})
		}
	}
	if !cancels(byColumn) && !cancels(byRow) {
		i := rows[slices.IndexFunc(rows, func(i int) bool { return byRow[i] != nil })]
		refuse(byRow[i][0].index,
			"the rows that tie it to other continuous variables, such as "+excerpt(l.rows[i].Name)+", form no network")
	}
}

// cancels reports whether each line of a matrix has at most two entries, and the lines across can be given signs that
// make every such pair cancel. The lines across must be connected.
func cancels(lines map[int][]signed) bool {
	neighbours := map[int][]signed{} // with +1 for those that need the same sign
	var start int
	for _, line := range lines {
		if len(line) > 2 {
			return false
		}
		if len(line) == 2 {
			a, b := line[0], line[1]
			neighbours[a.index] = append(neighbours[a.index], signed{b.index, -a.sign * b.sign})
			neighbours[b.index] = append(neighbours[b.index], signed{a.index, -a.sign * b.sign})
			start = a.index
		}
	}
	signs := map[int]int{start: 1}
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, next := range neighbours[queue[0]] {
			switch wanted := signs[queue[0]] * next.sign; signs[next.index] {
			case 0:
				signs[next.index] = wanted
				queue = append(queue, next.index)
			case -wanted:
				return false
			}
		}
	}
	return true
}

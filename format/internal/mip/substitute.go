package mip

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// A variable that an equality gives in terms of others only names their sum. Putting the sum in its place everywhere,
// and its bounds on the sum, keeps the solutions one to one.

// definition says that scale × variable = sum. The scale is positive, and is 1 unless dividing by it would leave the
// decimals. In lowering.definitions, a sum holds no variable that an earlier entry defines.
type definition struct {
	variable int
	scale    kernel.Number
	sum      Sum
	row      int  // that states the variable's bounds, for a sum of the model's own
	chosen   bool // the variable is continuous, and the integer ones do not determine it
	loose    bool // the model also allows other values, but none is better
}

// maxTerms bounds the work of substituting: a chain of n running sums makes n²/2 terms.
const maxTerms = 1 << 25

// removeSums substitutes the variables that are sums of integer ones.
func (l *lowering) removeSums() {
	l.substitute(l.findSums(l.isContinuous, false))
	l.restUnused()
	// An integer total would be searched for as a subset sum, so it goes too.
	l.substitute(l.findSums(func(v int) bool { return l.isFree(v) && l.columns[v].width() > 1 }, true))
	// A total of counts is as good as any of them, unless it is one of a long chain of running sums.
	const longChain = 256
	isUnbounded := func(v int) bool { return l.isFree(v) && !l.columns[v].isUsable() }
	if sums := l.findSums(isUnbounded, true); len(sums) >= longChain {
		l.substitute(sums)
	}
}

// isWholeSum reports whether an equality makes one term's variable an integer whenever the others are.
func (l *lowering) isWholeSum(row Row, own Term) bool {
	mayBeFraction := func(term Term) bool { return isFraction(term.Coefficient) || l.isContinuous(term.Variable) }
	return abs(own.Coefficient).Cmp(one) == 0 && !isFraction(row.Max.Sub(row.Constant)) &&
		!slices.ContainsFunc(row.Terms, mayBeFraction)
}

// restUnused gives the value nearest to 0 to each variable that nothing depends on and whose values cannot be counted.
func (l *lowering) restUnused() {
	used := make([]bool, len(l.columns))
	for i := range l.rows {
		for _, term := range l.rows[i].Terms {
			used[term.Variable] = true
		}
	}
	gains := l.gains()
	for v, c := range l.columns {
		if !used[v] && gains[v] == 0 && l.isFree(v) && (l.isContinuous(v) || !c.isFinite()) {
			l.define(definition{variable: v, scale: one, sum: Sum{Constant: c.clamp(zero)}, loose: true})
		}
	}
}

func (l *lowering) define(d definition) {
	l.definitions = append(l.definitions, d)
	l.columns[d.variable].definedBy = int32(len(l.definitions))
}

// entry is a term, and its row.
type entry struct {
	row int
	Term
}

// findSums returns each variable that is the last open one of an equality, which if whole is set must make it an
// integer. One that has been found is no longer open, so a sum may be of earlier ones.
func (l *lowering) findSums(isOpen func(v int) bool, whole bool) (sums []entry) {
	openCount, rowsOf := make([]int, len(l.rows)), map[int][]int{}
	var ready []int
	for i, row := range l.rows {
		if !row.isPoint() {
			continue
		}
		for _, term := range row.Terms {
			if isOpen(term.Variable) {
				openCount[i]++
				rowsOf[term.Variable] = append(rowsOf[term.Variable], i)
			}
		}
		if openCount[i] == 1 {
			ready = append(ready, i)
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		row := l.rows[ready[0]].Row
		at := slices.IndexFunc(row.Terms, func(term Term) bool { return rowsOf[term.Variable] != nil })
		if at < 0 || whole && !l.isWholeSum(row, row.Terms[at]) {
			continue
		}
		term := row.Terms[at]
		sums = append(sums, entry{ready[0], term})
		for _, i := range rowsOf[term.Variable] {
			openCount[i]--
			if openCount[i] == 1 {
				ready = append(ready, i)
			}
		}
		delete(rowsOf, term.Variable)
	}
	return sums
}

// substitute defines what findSums found. Each equality becomes a row for its variable's bounds, by that name.
func (l *lowering) substitute(sums []entry) {
	first := len(l.definitions)
	for _, e := range slices.Backward(sums) {
		row, name := &l.rows[e.row], l.variable(e.Variable).Name
		d, bounds := l.solveFor(e)
		l.define(d)
		row.boundsOf = int32(e.Variable + 1)
		// GLPK and CPLEX write a row with two limits as an equality with such a variable.
		if e.Coefficient.Neg().Cmp(row.scale) == 0 && (strings.HasPrefix(name, "~r_") || name == "Rg"+row.Name) {
			row.Row = bounds
			continue
		}
		row.Row = Row{name, row.Line, d.sum, l.columns[e.Variable].through(d.scale.Mul)}
		row.scale = d.scale
	}
	l.deferChains(l.definitions[first:])
	l.expandAll()
}

// solveFor returns the definition that an equality gives one of its terms, and the row without that term, within the
// limits that the variable's bounds put on it.
func (l *lowering) solveFor(e entry) (definition, Row) {
	row := l.rows[e.row].Row
	_, others := row.split(e.Variable)
	rest := Sum{others.Terms, others.Constant.Sub(*row.Max)}
	d := definition{variable: e.Variable, scale: one, row: e.row}
	var exact bool
	d.sum, exact = rest.over(e.Coefficient.Neg())
	if !exact {
		d.scale = abs(e.Coefficient)
		d.sum = rest.through(kernel.Int(int64(-e.Coefficient.Sign())).Mul)
	}
	limits := l.columns[e.Variable].through(func(n kernel.Number) kernel.Number {
		return row.Max.Sub(n.Mul(e.Coefficient))
	})
	if e.Coefficient.Sign() > 0 {
		limits = Range{limits.Max, limits.Min}
	}
	return d, Row{row.Name, row.Line, others, limits}
}

// expandAll leaves only free variables in the objective, and in the rows that are not deferred.
func (l *lowering) expandAll() {
	for i := range l.rows {
		l.expandRow(i)
	}
	if !l.expand(&l.objective) {
		abort.At(0, "substituting the variables of the objective makes too many terms or digits")
	}
}

func (l *lowering) expandRow(i int) *scaledRow {
	row := &l.rows[i]
	if !row.deferred && !l.expand(row) {
		abort.At(row.Line, "substituting the variables of row %s makes too many terms or digits",
			excerpt(l.model.rows[i].Name))
	}
	return row
}

// expand restates a row in free variables, and reports whether that stays within the limits on terms and digits.
//
// It takes the definitions in their order, each once with all of its multiple. A running sum so costs its length, and
// needs none of the earlier sums written out.
func (l *lowering) expand(row *scaledRow) bool {
	if !slices.ContainsFunc(row.Terms, func(term Term) bool { return !l.isFree(term.Variable) }) {
		return true
	}
	l.sum.terms = slices.Grow(l.sum.terms, len(row.Terms))
	constant := zero
	multiples := map[int32]kernel.Number{} // by place in the definitions
	var pending []int32                    // those places, the first last
	add := func(sum Sum, multiple kernel.Number) {
		constant = constant.Add(sum.Constant.Mul(multiple))
		sorted := true
		for _, term := range sum.Terms {
			coefficient, c := term.Coefficient.Mul(multiple), &l.columns[term.Variable]
			switch {
			case c.fixed:
				constant = constant.Add(coefficient.Mul(*c.Min))
			case c.definedBy == 0:
				l.sum.add(term.Variable, coefficient)
			default:
				earlier, seen := multiples[c.definedBy]
				multiples[c.definedBy] = earlier.Add(coefficient)
				if !seen {
					sorted = sorted && (len(pending) == 0 || c.definedBy < pending[len(pending)-1])
					pending = append(pending, c.definedBy)
				}
			}
		}
		if !sorted {
			slices.SortFunc(pending, func(a, b int32) int { return cmp.Compare(b, a) })
		}
	}
	add(row.Sum, one)
	for len(pending) > 0 {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		d, coefficient := &l.definitions[at-1], multiples[at]
		delete(multiples, at)
		multiple, exact := quotient(coefficient, d.scale)
		if !exact { // all else is multiplied instead
			multiple, constant = coefficient, constant.Mul(d.scale)
			row.scale, row.scaledFor = row.scale.Mul(d.scale), int32(d.variable)
			row.Range = row.Range.through(d.scale.Mul)
			l.sum.terms = Sum{Terms: l.sum.terms}.through(d.scale.Mul).Terms
			for at, other := range multiples {
				multiples[at] = other.Mul(d.scale)
			}
		}
		if multiple.Sign() != 0 {
			add(d.sum, multiple)
			l.termsAdded += len(d.sum.Terms)
		}
		if l.termsAdded > 2*maxTerms || isOutOfRange(multiple) || !exact && isOutOfRange(row.scale) {
			return false
		}
	}
	row.Sum = Sum{l.sum.take(), constant}
	return !row.Sum.has(isOutOfRange)
}

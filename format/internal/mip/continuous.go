package mip

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// The kernel has no continuous variables. But many of those that people write, once the integer variables are fixed,
// have a best value that is a whole multiple of some step. Such a variable is replaced by a count of its steps.
//
// Each rule here shows how to move any solution onto the grid, without changing an integer variable, breaking a row or
// worsening the objective. So every assignment of the integer variables keeps its best objective.

// grid says that a variable is a whole multiple of a step.
type grid struct {
	variable int
	step     rational
	// A slack is best as far in its direction as its bound and these rows allow. A flow has neither.
	direction int
	rows      []int
}

func (l *lowering) gridOf(count int) *grid { return &l.grids[count-len(l.model.variables)] }

// maxSweeps bounds the passes over the rows in search of variables to substitute. What is left meets the other rules.
const maxSweeps = 16

// removeContinuous leaves only integer variables, or names one that no rule removes.
func (l *lowering) removeContinuous() {
	if len(l.continuousVariables()) == 0 {
		return
	}
	for i, row := range l.rows {
		l.rows[i].continuous = len(l.continuousTerms(row.Terms)) > 0
	}
	l.removeCarriers()
	// Substituting totals may uncover slacks, but would hide a network, so it is the second try.
	second := l.clone()
	retry := func() {
		*l = *second
		l.eliminate(l.total)
		l.gridContinuous()
	}
	if fault := abort.Try(l.gridContinuous); fault != nil && abort.Try(retry) != nil {
		panic(fault)
	}
	if l.approximate {
		l.options.Warnf("long numbers in the rows of continuous variables are rounded by up to 1e-9; " +
			"Options.Exact forbids it")
	}
}

func (l *lowering) gridContinuous() {
	l.eliminate(oneOfPair)
	l.gridSlacks()
	if len(l.continuousVariables()) > 0 {
		l.gridNetworks()
	}
}

func (l *lowering) continuousVariables() (variables []int) {
	for v := range l.model.variables {
		if l.isContinuous(v) {
			variables = append(variables, v)
		}
	}
	return variables
}

func (l *lowering) continuousTerms(all []Term) (terms []Term) {
	for _, term := range all {
		if l.isContinuous(term.Variable) {
			terms = append(terms, term)
		}
	}
	return terms
}

// gains returns, by variable, the direction in which it betters the objective, or 0.
func (l *lowering) gains() []int {
	gains := make([]int, len(l.columns))
	for _, term := range l.objective.Terms {
		gains[term.Variable] = term.Coefficient.Sign() * l.sense()
	}
	return gains
}

// sense returns the direction in which the objective is better.
func (l *lowering) sense() int {
	if l.model.maximize {
		return up
	}
	return down
}

// incidence is where the continuous variables stand.
type incidence struct {
	terms   [][]Term        // by row, its continuous terms
	limits  []Range         // by row with such terms, the limits that the variables' bounds do not imply
	entries map[int][]entry // by variable, its terms in rows that have such a limit
}

func (l *lowering) incidence() incidence {
	in := incidence{make([][]Term, len(l.rows)), make([]Range, len(l.rows)), map[int][]entry{}}
	for i, row := range l.rows {
		in.terms[i] = l.continuousTerms(row.Terms)
		if len(in.terms[i]) > 0 {
			in.limits[i] = row.bindingOn(l.span(row.Sum))
		}
		for _, term := range in.terms[i] {
			if in.limits[i] != (Range{}) {
				in.entries[term.Variable] = append(in.entries[term.Variable], entry{i, term})
			}
		}
	}
	return in
}

// blocking returns a variable's terms in the rows that a move in a direction may break.
func (in incidence) blocking(v, direction int) []entry {
	return slices.DeleteFunc(slices.Clone(in.entries[v]), func(e entry) bool {
		return in.limits[e.row].end(direction*e.Coefficient.Sign()) == nil
	})
}

// removeCarriers substitutes each variable that only carries a part of the objective, as z does in "maximise z, where
// z ≤ profit". If nothing but one row stops a variable from bettering the objective, that row is tight at its best
// value, and so is as good as an equality.
func (l *lowering) removeCarriers() {
	for range maxSweeps {
		in, gains := l.incidence(), l.gains()
		stale := map[int]bool{} // the variables whose rows or costs this sweep has changed
		for _, v := range l.continuousVariables() {
			e, found := l.carrierRow(v, in, gains)
			if !found || slices.ContainsFunc(in.terms[e.row], func(term Term) bool { return stale[term.Variable] }) {
				continue
			}
			limits, side := l.rows[e.row].Range, gains[v]*e.Coefficient.Sign()
			l.rows[e.row].Range = limits.withEnd(both, limits.end(side))
			d, bounds := l.solveFor(e)
			d.loose = !limits.isPoint()
			if d.loose && bounds.bindingOn(l.span(bounds.Sum)).end(-side) != nil { // its own bound may stop it first
				l.rows[e.row].Range = limits
				continue
			}
			l.replace(d, bounds)
			for _, term := range in.terms[e.row] {
				stale[term.Variable] = true
			}
		}
		if len(stale) == 0 {
			return
		}
		l.expandAll()
	}
}

// carrierRow returns an equality that holds v, or else the only row that stops it. So as not to hide a network, no
// other continuous variable there may have a cost, and v may share no other row with any.
func (l *lowering) carrierRow(v int, in incidence, gains []int) (entry, bool) {
	blocking := in.blocking(v, gains[v])
	at := slices.IndexFunc(blocking, func(e entry) bool { return len(blocking) == 1 || l.rows[e.row].isPoint() })
	if gains[v] == 0 || at < 0 {
		return entry{}, false
	}
	e := blocking[at]
	hasCost := func(term Term) bool { return term.Variable != v && gains[term.Variable] != 0 }
	isShared := func(other entry) bool { return other.row != e.row && len(in.terms[other.row]) > 1 }
	return e, !slices.ContainsFunc(in.terms[e.row], hasCost) && !slices.ContainsFunc(in.entries[v], isShared)
}

// replace defines a continuous variable, and leaves in its row those of its bounds that can bind.
func (l *lowering) replace(d definition, bounds Row) {
	d.chosen = true
	bounds.Range = bounds.bindingOn(l.span(bounds.Sum))
	l.rows[d.row].Row = bounds
	l.define(d)
}

// eliminate solves equalities for the continuous term that pick chooses, if it chooses one.
func (l *lowering) eliminate(pick func(terms []Term) (at int)) {
	for range maxSweeps {
		before := len(l.definitions)
		for i := range l.rows {
			if !l.rows[i].continuous || !l.rows[i].isPoint() {
				continue
			}
			row := l.expandRow(i)
			terms := l.continuousTerms(row.Terms)
			at := pick(terms)
			if at < 0 {
				continue
			}
			if len(terms) == 2 { // the row will give the other its grid
				row.Row = l.coarsened(row.Row)
			}
			l.replace(l.solveFor(entry{i, l.continuousTerms(row.Terms)[at]}))
		}
		if len(l.definitions) == before {
			break
		}
	}
	l.expandAll()
}

// oneOfPair picks from at most two terms. Of the deviations in "load - over + under = target", that leaves one as the
// slack of an inequality.
func oneOfPair(terms []Term) int {
	if len(terms) > 2 {
		return -1
	}
	return len(terms) - 1
}

// total picks the total of several continuous variables: the one term that lies on the other side of 0.
func (l *lowering) total(terms []Term) int {
	places := map[bool][]int{} // by whether the term is positive
	for at, term := range terms {
		bound := l.columns[term.Variable].Max
		isPositive := (term.Coefficient.Sign() < 0) == (bound != nil && bound.Sign() <= 0)
		places[isPositive] = append(places[isPositive], at)
	}
	for _, alike := range places {
		if len(alike) == 1 && len(terms) > 2 {
			return alike[0]
		}
	}
	return -1
}

// gridSlacks finds the overtimes, shortfalls, deviations and min-max variables.
//
// Take a variable that can move in some direction without worsening the objective, and suppose that each row which may
// stop it holds no other continuous variable. Move it until its bound or one of those rows does stop it. Its value is
// then the bound, or (limit - integer terms) / coefficient, and so a multiple of the greatest common divisor of those
// numbers. If nothing stops it, any grid will do. From then on it counts as an integer, which may free the next.
func (l *lowering) gridSlacks() {
	in, gains := l.incidence(), l.gains()
	gridded := make([]int, len(l.rows)) // by row, how many of its continuous variables have a grid by now
	isShared := func(e entry) bool { return len(in.terms[e.row])-gridded[e.row] > 1 }
	wasShared := func(e entry) bool { return len(in.terms[e.row]) > 1 }
	freeDirection := func(v int, bars func(entry) bool) int {
		for _, direction := range [...]int{down, up} {
			if l.isContinuous(v) && gains[v] != -direction && !slices.ContainsFunc(in.blocking(v, direction), bars) {
				return direction
			}
		}
		return 0
	}
	for queue := l.continuousVariables(); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		// Rows without earlier slacks give the coarser grid.
		direction := cmp.Or(freeDirection(v, wasShared), freeDirection(v, isShared))
		if direction == 0 {
			continue
		}
		l.gridSlack(v, direction, in.blocking(v, direction))
		for _, e := range in.entries[v] {
			gridded[e.row]++
			if len(in.terms[e.row])-gridded[e.row] == 1 {
				queue = append(queue, l.continuousTerms(in.terms[e.row])[0].Variable)
			}
		}
	}
	l.expandAll()
}

func (l *lowering) gridSlack(v, direction int, blocking []entry) {
	g := grid{variable: v, direction: direction}
	l.columns[v].Range = l.coarsened(Row{Range: l.columns[v].Range}).Range
	if bound := l.columns[v].end(direction); bound != nil {
		g.step = exactly(abs(*bound))
	}
	for _, e := range blocking {
		row := l.expandRow(e.row)
		row.Row, row.givesGrid = l.coarsened(row.Row), true
		coefficient, _ := row.split(v)
		g.step = g.step.gcd(l.spacing(row.Row, direction*coefficient.Sign()).over(exactly(coefficient)))
		g.rows = append(g.rows, e.row)
	}
	l.addGrid(g)
}

// spacing returns a number of which a row's limit on one side, less its integer terms, is always a whole multiple.
func (l *lowering) spacing(row Row, side int) rational {
	spacing := exactly(abs(row.end(side).Sub(row.Constant)))
	for _, term := range row.Terms {
		if !l.isContinuous(term.Variable) {
			spacing = spacing.gcd(exactly(term.Coefficient))
		}
	}
	return spacing
}

// addGrid defines a variable as its step times a new integer variable.
func (l *lowering) addGrid(g grid) {
	if g.step.isZero() { // then its best value is 0, or infinite
		g.step = exactly(one)
	}
	scale := one
	if g.step.ratio != nil {
		scale = fromInt(g.step.ratio.Denom())
	}
	steps := Sum{Terms: []Term{{len(l.columns), g.step.times(scale).decimal}}}
	l.define(definition{variable: g.variable, scale: scale, sum: steps, chosen: true})
	bounds := l.columns[g.variable].mapEnds(func(n kernel.Number, side int) kernel.Number {
		return exactly(n).over(g.step).rounded(-side)
	})
	l.columns = append(l.columns, column{Range: bounds})
	l.grids = append(l.grids, g)
}

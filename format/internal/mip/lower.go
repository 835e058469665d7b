package mip

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// lowering is a model on its way to a problem. It never changes the model.
type lowering struct {
	source  *model // as it was read
	model   *model // as it was meant: repaired, and with the user's limits. Results are checked on this.
	options Options
	// repaired says that some numbers have lost their noise.
	repaired bool
	// noisy says that the model has long numbers that no repair removed, and which need not be taken exactly.
	noisy bool
	// approximate says that some rows were rounded or widened, and so hold only within a tolerance.
	approximate bool

	objective scaledRow
	unit      kernel.Number // what the objective is multiplied by in the problem; nearly 1/scale
	rows      []scaledRow
	columns   []column // the model's variables, and then a count for each grid

	definitions []definition
	grids       []grid
	classes     []candidate
	restriction
	termsAdded int
	scratch
}

type scratch struct {
	sum      adder
	extremes []extreme // by class
}

// scaledRow is a multiple of a row or of the objective, so that it stays in decimals, and what has become of it.
type scaledRow struct {
	Row
	scale      kernel.Number
	scaledFor  int32 // a variable that made the scale more than 1
	boundsOf   int32 // the variable, from 1, whose bounds the row now states
	pinned     bool  // the user set its limit, so it stays a dimension
	deferred   bool  // a long running sum, which has not been written out
	dropped    bool  // such a sum, whose limits cannot bind
	continuous bool  // it held a continuous variable that the integer ones do not determine
	givesGrid  bool  // it may stop a slack
}

// name shows the scale.
func (r *scaledRow) name() string {
	if r.scale.Cmp(one) == 0 {
		return r.Name
	}
	return r.scale.String() + "*" + r.Name
}

// column is what has become of a variable. One that is neither fixed nor defined is free, and becomes an item.
type column struct {
	Range
	definedBy int32 // a place in definitions, from 1
	class     int32 // a place in classes, from 1
	fixed     bool
}

func lower(m *model, options Options) kernel.Problem {
	options.Exact = options.Exact || m.trust == exactNumbers
	l := &lowering{source: m, model: new(*m), options: options, unit: one, rows: room[scaledRow](len(m.rows))}
	for _, row := range m.rows {
		l.rows = append(l.rows, scaledRow{Row: row, scale: one})
	}
	l.repair()
	l.objective = scaledRow{Row: Row{Sum: l.model.objective}, scale: one}
	l.addColumns()
	if slices.ContainsFunc(l.model.variables, func(v Variable) bool { return !v.isBinary() }) {
		l.removeSums()
	}
	l.setLimits()
	l.finishChains()
	l.removeContinuous()
	l.widenRows()
	l.boundVariables()
	l.restoreUnits()

	l.scratch = scratch{}
	l.options = Options{Exact: l.options.Exact} // the problem keeps the lowering, but not the caller's functions
	p, _ := l.build()
	abort.On(p.Validate())
	return p
}

func (l *lowering) addColumns() {
	l.columns = room[column](len(l.model.variables))
	for v, variable := range l.model.variables {
		bounds := variable.Range
		if variable.Integer && bounds != zeroToOne {
			bounds = bounds.inward()
		}
		if bounds.isEmpty() { // a row that cannot hold says so, by the variable's name
			row := Row{variable.Name, int(variable.Line), Sum{Constant: *bounds.Min}, Range{Max: bounds.Max}}
			l.rows = append(l.rows, scaledRow{Row: row, scale: one, boundsOf: int32(v + 1)})
			bounds.Max = bounds.Min
		}
		l.columns = append(l.columns, column{Range: bounds, fixed: bounds.isPoint()})
	}
}

// clone returns a copy on which to try something out.
func (l *lowering) clone() *lowering {
	c := *l
	c.rows = slices.Clone(l.rows)
	c.columns = slices.Clone(l.columns)
	c.definitions = slices.Clip(l.definitions)
	c.grids = slices.Clip(l.grids)
	c.scratch = scratch{}
	return &c
}

func (l *lowering) isFree(v int) bool { return l.columns[v].definedBy == 0 && !l.columns[v].fixed }

// isCount reports whether v counts the steps of a grid, and so is none of the model's variables.
func (l *lowering) isCount(v int) bool { return v >= len(l.model.variables) }

func (l *lowering) isContinuous(v int) bool {
	return !l.isCount(v) && !l.model.variables[v].Integer && l.isFree(v)
}

// variable returns the model's variable that v is, or whose steps it counts.
func (l *lowering) variable(v int) *Variable {
	if l.isCount(v) {
		v = l.gridOf(v).variable
	}
	return &l.model.variables[v]
}

// quoted returns a variable's name for a message.
func (l *lowering) quoted(v int) string { return excerpt(l.variable(v).Name) }

// refuse gives up, at the line of a variable. Its name is the format's first argument.
func (l *lowering) refuse(v int, format string, args ...any) {
	abort.At(int(l.variable(v).Line), format, append([]any{l.quoted(v)}, args...)...)
}

// setLimits offers each row by the name that results show. A multiplied row is also offered by its own name, for
// limits in its own units. In the model, the user's limits take the place of the limits or bounds that the row stated.
func (l *lowering) setLimits() {
	if l.options.SetLimits == nil {
		return
	}
	offered, shown := make([]kernel.Dimension, len(l.rows)), map[string]bool{}
	for i, row := range l.rows {
		offered[i] = kernel.Dimension{Name: row.name(), Min: row.Min, Max: row.Max}
		shown[offered[i].Name] = true
	}
	unscaled := map[int]int{} // by row, its second place in offered
	for i, row := range l.rows {
		if !shown[row.Name] {
			unscaled[i] = len(offered)
			offered = append(offered, kernel.Dimension{Name: row.Name})
		}
	}
	abort.On(l.options.SetLimits(offered))
	m := l.model
	m.rows, m.variables = slices.Clone(m.rows), slices.Clone(m.variables)
	for i := range l.rows {
		row, limits := &l.rows[i], Range{offered[i].Min, offered[i].Max}
		if at, ok := unscaled[i]; ok {
			scaled := Range{offered[at].Min, offered[at].Max}.through(row.scale.Mul)
			limits = Range{cmp.Or(scaled.Min, limits.Min), cmp.Or(scaled.Max, limits.Max)}
		}
		if limits == row.Range {
			continue
		}
		if row.boundsOf > 0 {
			m.variables[row.boundsOf-1].Range = Range{}
		} else {
			m.rows[i].Range = Range{}
		}
		row.Range, row.pinned = limits, true
		m.rows = append(m.rows, row.Row)
	}
}

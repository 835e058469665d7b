package mip

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// costs returns every variable's coefficient in the objective. Both formats list them all,
// so that a solver numbers the variables as the model does.
func (m *model) costs() []kernel.Number {
	costs := make([]kernel.Number, len(m.variables))
	for _, term := range m.objective.Terms {
		costs[term.Variable] = term.Coefficient
	}
	return costs
}

// Write writes a problem as MPS, or else in the CPLEX LP format. It leaves any fault for Flush to report.
func Write(w *bufio.Writer, p kernel.Problem, isMPS bool, warn func(string)) {
	if isMPS {
		writeMPS(w, raise(p), warn)
	} else {
		writeLP(w, raise(p), warn)
	}
}

func writeLP(w *bufio.Writer, m *model, warn func(string)) {
	m.makePortable(isLPName, warn)
	for _, comment := range m.comments {
		fmt.Fprintln(w, `\`, comment)
	}
	term := func(v int, coefficient kernel.Number) {
		sign := "  +"
		if coefficient.Sign() < 0 {
			sign = "  -"
		}
		fmt.Fprintln(w, sign, spell(abs(coefficient)), m.variables[v].Name)
	}
	sense := "Minimize"
	if m.maximize {
		sense = "Maximize"
	}
	fmt.Fprintf(w, "%s\n %s:\n", sense, m.objectiveName)
	for v, cost := range m.costs() {
		term(v, cost)
	}
	fmt.Fprintln(w, "Subject To")
	for _, row := range m.rows {
		fmt.Fprintf(w, " %s:\n", row.Name)
		if len(row.Terms) == 0 {
			term(0, zero)
		}
		for _, t := range row.Terms {
			term(t.Variable, t.Coefficient)
		}
		side, limit := row.relation()
		fmt.Fprintln(w, " ", [...]string{">=", "=", "<="}[1+side], spell(limit))
	}
	list := func(heading string, has func(Variable) bool, line func(Variable) string) {
		if slices.ContainsFunc(m.variables, has) {
			fmt.Fprintln(w, heading)
		}
		for _, v := range m.variables {
			if has(v) {
				fmt.Fprintln(w, "", line(v))
			}
		}
	}
	name := func(v Variable) string { return v.Name }
	list("Bounds", func(v Variable) bool { return !v.isBinary() }, lpBound)
	list("Generals", func(v Variable) bool { return v.Integer && !v.isBinary() }, name)
	list("Binaries", Variable.isBinary, name)
	fmt.Fprintln(w, "End")
}

func lpBound(v Variable) string {
	switch {
	case v.Min == nil && v.Max == nil:
		return v.Name + " free"
	case v.Max == nil:
		return v.Name + " >= " + spell(*v.Min)
	case v.Min == nil:
		return "-inf <= " + v.Name + " <= " + spell(*v.Max)
	}
	return spell(*v.Min) + " <= " + v.Name + " <= " + spell(*v.Max)
}

// longestNumber is what CBC reads in MPS. A longer one is rounded, below a comment that has all its digits.
const longestNumber = 24

// writeMPS writes free MPS, aligned so that it is fixed MPS too while its names have at most 8
// characters and its numbers 12. MPS has no mark for maximising that every solver heeds, so
// profits are negated, under a comment by which parseMPS undoes that.
func writeMPS(w *bufio.Writer, m *model, warn func(string)) {
	m.makePortable(isMPSName, warn)
	if m.maximize {
		fmt.Fprintln(w, negatedMark, "the optimum is minus this model's minimum.")
		warn("MPS minimises, so the profits are negated, and so is the optimum that other solvers report")
	}
	for _, comment := range m.comments {
		fmt.Fprintln(w, "*", comment)
	}
	// CBC, unless it is told, guesses whether names run past the fixed columns.
	const fixedName = 8
	title := "mmkp"
	if slices.ContainsFunc(slices.Concat(m.names()), func(name *string) bool { return len(*name) > fixedName }) {
		title += " FREE"
	}
	columns := make([][]entry, len(m.variables))
	fmt.Fprintf(w, "NAME          %s\nROWS\n N  %s\n", title, m.objectiveName)
	for i, row := range m.rows {
		side, _ := row.relation()
		fmt.Fprintf(w, " %c  %s\n", "GEL"[1+side], row.Name)
		for _, term := range row.Terms {
			columns[term.Variable] = append(columns[term.Variable], entry{i, term})
		}
	}
	line := func(kind, first, second string, value *kernel.Number) {
		if value == nil {
			fmt.Fprintf(w, " %-2s %-8s  %s\n", kind, first, second)
			return
		}
		text := spell(*value)
		if nearest := value.Float64(); len(text) > longestNumber && !math.IsInf(nearest, 0) {
			fmt.Fprintln(w, exactMark+text)
			text = strconv.FormatFloat(nearest, 'e', -1, 64)
		}
		fmt.Fprintf(w, " %-2s %-8s  %-8s  %12s\n", kind, first, second, text)
	}
	marker := func(needed bool, kind string) {
		if needed {
			fmt.Fprintf(w, "    marker    'MARKER'%17s'%s'\n", "", kind)
		}
	}
	fmt.Fprintln(w, "COLUMNS")
	for v, cost := range m.costs() {
		variable := m.variables[v]
		general := variable.Integer && !variable.isBinary()
		marker(general, "INTORG")
		line("", variable.Name, m.objectiveName, new(negatedIf(m.maximize, cost)))
		for _, e := range columns[v] {
			line("", variable.Name, m.rows[e.row].Name, &e.Coefficient)
		}
		marker(general, "INTEND")
	}
	fmt.Fprintln(w, "RHS")
	for _, row := range m.rows {
		_, limit := row.relation()
		line("", "rhs", row.Name, &limit)
	}
	fmt.Fprintln(w, "BOUNDS")
	for _, v := range m.variables {
		if v.isBinary() {
			line("BV", "bound", v.Name, nil)
			continue
		}
		// Both ends are stated, since readers differ in their defaults.
		lower, upper := "LO", "UP"
		if v.Min == nil {
			lower = "MI"
		}
		if v.Max == nil {
			upper = "PL"
		}
		line(lower, "bound", v.Name, v.Min)
		line(upper, "bound", v.Name, v.Max)
	}
	fmt.Fprintln(w, "ENDATA")
}

package mip

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// unitName is Pyomo's name for a variable fixed at 1. It carries the objective's constant,
// which GLPK cannot read in LP, and reads with the other sign in MPS.
const unitName = "ONE_VAR_CONSTANT"

// oneWay returns rows with one relation each, which say what r does.
func (r Row) oneWay() []Row {
	switch {
	case r.Range == Range{}:
		return nil
	case !r.isFinite() || r.isPoint():
		return []Row{r}
	}
	return []Row{{r.Name + "_max", 0, r.Sum, Range{Max: r.Max}}, {r.Name + "_min", 0, r.Sum, Range{Min: r.Min}}}
}

// relation returns the side and the limit of such a row.
func (r Row) relation() (side int, limit kernel.Number) {
	switch {
	case r.Min == nil:
		return up, *r.Max
	case r.Max == nil:
		return down, *r.Min
	}
	return both, *r.Max
}

// makePortable restates a raised model so that CBC, GLPK and HiGHS all read it alike. It then has a row and a
// variable, no constants, one relation in each row, and names that pass isName.
func (m *model) makePortable(isName func(string) bool, warn func(string)) {
	if m.isLong() {
		m.comments = slices.Insert(m.comments, 0, m.trust)
	}
	var rows []Row
	for v := range m.variables {
		variable := &m.variables[v]
		if variable.Integer {
			variable.Range = variable.inward()
		}
		if variable.isEmpty() { // an error to some readers, so a row says it
			rows = append(rows, Row{variable.Name + "_max", 0, Sum{Terms: []Term{{v, one}}}, Range{Max: variable.Max}})
			variable.Max = variable.Min
		}
	}
	for _, row := range m.rows {
		row.Range, row.Constant = row.Range.through(row.Constant.Neg().Add), zero
		rows = append(rows, row.oneWay()...)
	}
	if len(rows) == 0 {
		rows = []Row{{Name: "c0", Range: Range{Max: &zero}}}
	}
	m.rows = rows
	if m.objective.Constant.Sign() != 0 || len(m.variables) == 0 {
		m.objective = Sum{Terms: append(slices.Clone(m.objective.Terms), Term{len(m.variables), m.objective.Constant})}
		m.variables = append(m.variables, Variable{Name: unitName, Range: Range{&one, &one}, Integer: true})
	}
	variableNames, rowNames := m.names()
	if renamed := m.rename(variableNames, "x", isName); m.rename(rowNames, "r", isName) || renamed {
		warn("names that the format cannot hold are replaced, and listed in comments")
	}
}

// names counts the objective among the rows.
func (m *model) names() (variables, rows []*string) {
	for v := range m.variables {
		variables = append(variables, &m.variables[v].Name)
	}
	rows = []*string{&m.objectiveName}
	for i := range m.rows {
		rows = append(rows, &m.rows[i].Name)
	}
	return variables, rows
}

// rename numbers each name that is unfit or repeated, and reports whether there was one.
func (m *model) rename(names []*string, prefix string, isName func(string) bool) bool {
	used := make(map[string]bool, len(names))
	var unfit []*string
	for _, name := range names {
		if used[*name] || !isName(*name) {
			unfit = append(unfit, name)
		}
		used[*name] = true
	}
	number := 0
	for _, name := range unfit {
		old := *name
		for used[*name] {
			number++
			*name = prefix + strconv.Itoa(number)
		}
		used[*name] = true
		if old != "" {
			m.comments = append(m.comments, *name+" "+commentName(old))
		}
	}
	return slices.ContainsFunc(unfit, func(name *string) bool { return name != &m.objectiveName })
}

// longestName is CBC's limit.
const longestName = 100

func isMPSName(name string) bool {
	return name != "" && len(name) <= longestName && !strings.ContainsAny(name[:1], "$*'") &&
		!strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' })
}

func isLPName(name string) bool {
	if !isMPSName(name) || isDigit(name[0]) || strings.ContainsAny(name[:1], ".,;") ||
		strings.ContainsAny(name, `+-<>=:\*^[]/|`) {
		return false
	}
	lower := strings.ToLower(name)
	return sections[lower] == "" &&
		!slices.Contains([]string{"free", "inf", "infinity", "nan", "subject", "such"}, lower)
}

// spell writes every digit, with an exponent in place of a long run of zeros.
func spell(n kernel.Number) string {
	const fixedField = 12
	text := n.String()
	if len(text) <= fixedField {
		return text
	}
	short := strconv.FormatFloat(n.Float64(), 'e', -1, 64)
	if len(short) < len(text) && kernel.Float(n.Float64()).Cmp(n) == 0 {
		return short
	}
	return text
}

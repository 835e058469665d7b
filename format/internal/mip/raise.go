package mip

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// raise returns a problem as a model. One that lower made, and that has not been changed since, gives the model that
// it came from.
//
// Otherwise the variables are x1, x2 and so on, one for each item in order, and the rows have made-up names too.
// Solvers differ in which characters a name may have, so the real names appear only in comments.
func raise(p kernel.Problem) *model {
	isPinned := func(row scaledRow) bool { return row.pinned }
	if m, ok := p.Origin.(*Mapping); ok && !slices.ContainsFunc(m.rows, isPinned) && !m.isEdited(p) {
		source := *m.source
		if m.options.Exact {
			source.trust = exactNumbers
		}
		// An integer's bounds are written as whole numbers, so their noise must go first.
		source.variables = slices.Clone(source.variables)
		for v, repaired := range m.model.variables {
			if repaired.Integer {
				source.variables[v] = repaired
			}
		}
		return &source
	}
	m := &model{maximize: !p.Minimize, objectiveName: "total", trust: exactNumbers}
	sums, classRows := make([]Sum, len(p.Dimensions)), make([]Row, len(p.Classes))
	for i, class := range p.Classes {
		classRows[i] = Row{Name: "c" + strconv.Itoa(i+1), Range: takeOf(class)}
		for _, item := range class.Items {
			v := len(m.variables)
			name, bounds := "x"+strconv.Itoa(v+1), zeroToOne
			if item.Copies > 1 {
				bounds.Max = classRows[i].narrowed(up, kernel.Int(int64(item.Copies))).Max
			}
			m.variables = append(m.variables, Variable{Name: name, Range: bounds, Integer: true})
			m.objective.Terms = append(m.objective.Terms, Term{v, item.Value})
			classRows[i].Terms = append(classRows[i].Terms, Term{v, one})
			for k, weight := range item.NonZeros() {
				sums[k].Terms = append(sums[k].Terms, Term{v, weight})
			}
			if class.Name != "" || item.Name != "" {
				m.comments = append(m.comments, name+" "+commentName(class.Name)+" "+commentName(item.Name))
			}
		}
	}
	for k, d := range p.Dimensions {
		for _, row := range (Row{Sum: sums[k], Range: Range{d.Min, d.Max}}).oneWay() {
			side, _ := row.relation()
			row.Name = [...]string{"min", "eq", "max"}[1+side] + strconv.Itoa(k+1)
			m.rows = append(m.rows, row)
			if d.Name != "" {
				m.comments = append(m.comments, row.Name+" "+commentName(d.Name))
			}
		}
	}
	for i, row := range classRows {
		m.addClassRows(row, p.Classes[i])
	}
	return m
}

// addClassRows adds a class's row. If the class may also give nothing, a binary variable says whether it does.
func (m *model) addClassRows(row Row, class kernel.Class) {
	if !class.Optional || row.Min == nil {
		m.rows = append(m.rows, row)
		return
	}
	var all kernel.Number
	for _, item := range class.Items {
		all = all.Add(kernel.Int(int64(max(1, item.Copies))))
	}
	switched := func(limit *kernel.Number) Sum {
		return Sum{Terms: append(slices.Clone(row.Terms), Term{len(m.variables), limit.Neg()})}
	}
	m.rows = append(m.rows,
		Row{Name: row.Name + "_max", Sum: switched(row.narrowed(up, all).Max), Range: Range{Max: &zero}},
		Row{Name: row.Name + "_min", Sum: switched(row.Min), Range: Range{Min: &zero}})
	m.variables = append(m.variables, Variable{Name: row.Name + "_on", Range: zeroToOne, Integer: true})
}

// takeOf returns the limits on how many items a class gives, without those that bind nothing.
func takeOf(class kernel.Class) (limits Range) {
	take := cmp.Or(class.Take, &kernel.Range{Min: 1, Max: 1})
	if take.Min > 1 || take.Min == 1 && !class.Optional {
		limits.Min = new(kernel.Int(int64(take.Min)))
	}
	if take.Max != kernel.Unlimited {
		limits.Max = new(kernel.Int(int64(take.Max)))
	}
	return limits
}

// commentName keeps a name to one short run of printable ASCII.
func commentName(name string) string {
	quoted := strconv.QuoteToASCII(name)
	return quoted[:min(len(quoted), 30)]
}

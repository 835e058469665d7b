package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// model is a problem as a binary programme. Its variables are x1, x2 and so on, one for
// each item in order, and its rows have made-up names too. Solvers differ in which
// characters a name may have, so the real names appear only in comments.
type model struct {
	kernel.Problem
	rows  []modelRow
	items int
}

type modelRow struct {
	name      string
	dimension int
	atLeast   bool
	limit     kernel.Number
}

func newModel(p kernel.Problem) *model {
	m := &model{Problem: p}
	for k, d := range p.Dimensions {
		if d.Max != nil {
			m.rows = append(m.rows, modelRow{"max" + strconv.Itoa(k+1), k, false, *d.Max})
		}
		if d.Min != nil {
			m.rows = append(m.rows, modelRow{"min" + strconv.Itoa(k+1), k, true, *d.Min})
		}
	}
	for _, class := range p.Classes {
		m.items += len(class.Items)
	}
	return m
}

func (m *model) eachItem(visit func(variable string, class int, item kernel.Item)) {
	number := 0
	for i, class := range m.Classes {
		for _, item := range class.Items {
			number++
			visit("x"+strconv.Itoa(number), i, item)
		}
	}
}

// coefficient is short enough for any reader, which will round it to a float64 anyway.
func coefficient(n kernel.Number) string {
	if text := n.String(); len(text) <= 22 {
		return text
	}
	return strconv.FormatFloat(n.Float64(), 'g', -1, 64)
}

// commentName keeps a name to one short run of printable ASCII.
func commentName(name string) string {
	quoted := strconv.QuoteToASCII(name)
	return quoted[:min(len(quoted), 30)]
}

func (w *Writer) writeNames(m *model, mark string) {
	for _, row := range m.rows {
		if name := m.Dimensions[row.dimension].Name; name != "" {
			fmt.Fprintln(w.out, mark, row.name, commentName(name))
		}
	}
	m.eachItem(func(variable string, class int, item kernel.Item) {
		if name := m.Classes[class].Name; name != "" || item.Name != "" {
			fmt.Fprintln(w.out, mark, variable, commentName(name), commentName(item.Name))
		}
	})
}

// placeholder is a variable for a row that would have no term. It counts for nothing.
const placeholder = "none"

func (w *Writer) writeLP(m *model) {
	w.writeNames(m, `\`)
	sum := func(name string, of func(kernel.Item) kernel.Number) {
		fmt.Fprintf(w.out, " %s:\n", name)
		if m.items == 0 {
			fmt.Fprintln(w.out, "  0", placeholder)
		}
		m.eachItem(func(variable string, _ int, item kernel.Item) {
			magnitude, negative := strings.CutPrefix(coefficient(of(item)), "-")
			fmt.Fprintln(w.out, map[bool]string{false: "  +", true: "  -"}[negative], magnitude, variable)
		})
	}
	fmt.Fprintln(w.out, map[bool]string{false: "Maximize", true: "Minimize"}[m.Minimize])
	sum("total", func(item kernel.Item) kernel.Number { return item.Value })
	fmt.Fprintln(w.out, "Subject To")
	for _, row := range m.rows {
		sum(row.name, func(item kernel.Item) kernel.Number { return item.Weights[row.dimension] })
		fmt.Fprintln(w.out, map[bool]string{false: "  <=", true: "  >="}[row.atLeast], coefficient(row.limit))
	}
	number := 0
	for i, class := range m.Classes {
		fmt.Fprintf(w.out, " c%d:\n", i+1)
		for range class.Items {
			number++
			fmt.Fprintf(w.out, "  + x%d\n", number)
		}
		if len(class.Items) == 0 {
			fmt.Fprintln(w.out, "  0", placeholder)
		}
		fmt.Fprintln(w.out, map[bool]string{false: "  = 1", true: "  <= 1"}[class.Optional])
	}
	if len(m.Classes) == 0 {
		fmt.Fprintln(w.out, " c0: 0", placeholder, "<= 0")
	}
	fmt.Fprintln(w.out, "Binaries")
	if m.items == 0 {
		fmt.Fprintln(w.out, " "+placeholder)
	}
	m.eachItem(func(variable string, _ int, _ kernel.Item) { fmt.Fprintln(w.out, " "+variable) })
	fmt.Fprintln(w.out, "End")
}

// writeMPS writes free MPS, aligned so that it is fixed MPS too while its numbers have
// at most 12 characters. MPS has no mark for maximising that every solver heeds, so
// profits are negated.
func (w *Writer) writeMPS(m *model) {
	if !m.Minimize {
		fmt.Fprintln(w.out, "* Profits are negated: the optimum is minus this model's minimum.")
		w.warn(true, "MPS minimises, so the profits are negated, and so is the optimum")
	}
	w.writeNames(m, "*")
	fmt.Fprintln(w.out, "NAME          mmkp\nROWS\n N  total")
	for _, row := range m.rows {
		fmt.Fprintln(w.out, map[bool]string{false: " L ", true: " G "}[row.atLeast], row.name)
	}
	for i, class := range m.Classes {
		fmt.Fprintf(w.out, " %s  c%d\n", map[bool]string{false: "E", true: "L"}[class.Optional], i+1)
	}
	entry := func(column, row string, value kernel.Number) {
		fmt.Fprintf(w.out, "    %-8s  %-8s  %12s\n", column, row, coefficient(value))
	}
	fmt.Fprintln(w.out, "COLUMNS")
	if m.items == 0 {
		entry(placeholder, "total", kernel.Int(1))
	}
	m.eachItem(func(variable string, class int, item kernel.Item) {
		entry(variable, "total", negatedIf(!m.Minimize, item.Value))
		for _, row := range m.rows {
			if weight := item.Weights[row.dimension]; weight.Sign() != 0 {
				entry(variable, row.name, weight)
			}
		}
		entry(variable, "c"+strconv.Itoa(class+1), kernel.Int(1))
	})
	fmt.Fprintln(w.out, "RHS")
	for _, row := range m.rows {
		entry("rhs", row.name, row.limit)
	}
	for i := range m.Classes {
		entry("rhs", "c"+strconv.Itoa(i+1), kernel.Int(1))
	}
	fmt.Fprintln(w.out, "BOUNDS")
	m.eachItem(func(variable string, _ int, _ kernel.Item) { fmt.Fprintln(w.out, " BV bound    ", variable) })
	fmt.Fprintln(w.out, "ENDATA")
}

package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// The marks that a table has in place of a class or an item.
const (
	maxMark  = "@max"
	minMark  = "@min"
	noneMark = "@none" // as an item: its class may be left empty
)

// objectiveNames says for each usual objective column whether it is minimised.
var objectiveNames = map[string]bool{"profit": false, "value": false, "cost": true}

// tableReader reads a CSV table in two passes. The first finds how it writes numbers,
// and which columns have limits.
type tableReader struct {
	*source
	header   *header
	notation *notation
	problem  kernel.Problem
	weights  slab
	items    int64

	class, item, objective int   // columns; item may be −1
	numeric                []int // the columns of the dimensions, and at first the objective's
	limited                map[int]bool
	counted                map[int]bool // the columns in which a number has been seen
	itemsNamed             bool
	byName, byFold         map[string]int // classes
}

func (s *source) readTable(h *header) (kernel.Problem, error) {
	t := &tableReader{
		source: s, header: h, notation: newNotation(s.Decimal, h.separator == ';'), problem: kernel.Problem{Name: s.name()},
		limited: map[int]bool{}, counted: map[int]bool{}, byName: map[string]int{}, byFold: map[string]int{},
	}
	steps := []func() error{
		func() error { return s.requireUTF8(h.body, h.line) },
		t.findColumns,
		func() error { return s.eachRow(h, t.survey) },
		t.findObjective,
		func() error { return s.eachRow(h, t.readRow) },
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return kernel.Problem{}, err
		}
	}
	if len(t.problem.Classes) == 0 {
		return kernel.Problem{}, s.errorf(h.line, "the table has no items below its header")
	}
	return t.problem, nil
}

func (t *tableReader) requireColumn(name string) (int, error) {
	column := t.header.column(name)
	if column < 0 {
		return 0, t.errorf(t.header.line, "there is no column %q; the header has %q", name, t.header.names)
	}
	return column, nil
}

func (t *tableReader) findColumns() error {
	h := t.header
	if err := checkSize(0, int64(len(h.names)-3-len(t.Table.Ignore))); err != nil {
		return t.errorf(h.line, "%w", err)
	}
	t.class, t.item = h.column(cmp.Or(t.Table.Class, "class")), h.column(cmp.Or(t.Table.Item, "item"))
	for _, name := range append([]string{cmp.Or(t.Table.Item, h.names[t.class])}, t.Table.Ignore...) {
		if _, err := t.requireColumn(name); err != nil {
			return err
		}
	}
	seen := map[string]bool{}
	for column, name := range h.names {
		if name == "" || slices.ContainsFunc(t.Table.Ignore, func(ignored string) bool { return sameName(ignored, name) }) {
			continue
		}
		if seen[foldName(name)] {
			return t.errorf(h.line, "two columns are called %q", name)
		}
		if seen[foldName(name)] = true; column != t.class && column != t.item {
			t.numeric = append(t.numeric, column)
		}
	}
	for _, limit := range slices.Concat(t.Max, t.Min) {
		t.limited[h.column(limit.Name)] = true
	}
	return nil
}

func isLimitRow(class string) bool {
	return strings.EqualFold(class, maxMark) || strings.EqualFold(class, minMark)
}

func (t *tableReader) survey(line int, cells []string) error {
	limits := isLimitRow(cells[t.class])
	t.itemsNamed = t.itemsNamed || !limits && t.item >= 0 && cells[t.item] != ""
	for _, column := range t.numeric {
		if limits && cells[column] != "" {
			t.limited[column] = true
		}
		if !t.counted[column] {
			t.counted[column] = numberLike.MatchString(cells[column])
		}
		if err := t.notation.observe(cells[column]); err != nil {
			return t.errorf(line, "column %q: %w", t.header.names[column], err)
		}
	}
	// A nameless column may hold row numbers, at the left. Further on it is lost data.
	for column := t.class + 1; column < len(t.header.names); column++ {
		if t.header.names[column] == "" && cells[column] != "" {
			return t.errorf(line, "column %d holds %s, but has no name in the header", column+1, excerpt(cells[column]))
		}
	}
	return nil
}

// findObjective takes the column named, or the usual one. Of two usual ones, such as
// value and cost, the one with a limit is a dimension.
func (t *tableReader) findObjective() (err error) {
	h, named := t.header, cmp.Or(t.Table.Maximize, t.Table.Minimize)
	candidates := slices.DeleteFunc(slices.Clone(t.numeric), func(column int) bool {
		_, usual := objectiveNames[foldName(h.names[column])]
		return !usual
	})
	if len(candidates) > 1 {
		candidates = slices.DeleteFunc(candidates, func(column int) bool { return t.limited[column] })
	}
	switch {
	case t.Table.Maximize != "" && t.Table.Minimize != "":
		return t.errorf(0, "there can be only one objective, not both %q and %q", t.Table.Maximize, t.Table.Minimize)
	case named != "":
		if t.objective, err = t.requireColumn(named); err != nil {
			return err
		}
		t.problem.Minimize = t.Table.Minimize != ""
	case len(candidates) == 1:
		t.objective = candidates[0]
		t.problem.Minimize = objectiveNames[foldName(h.names[t.objective])]
	default:
		return t.errorf(h.line, "cannot tell which of %q is the objective; call just one column profit, value or cost, or name it with --maximize or --minimize", h.names)
	}
	// A limit on the objective makes it a dimension as well.
	t.numeric = slices.DeleteFunc(t.numeric, func(column int) bool { return column == t.objective && !t.limited[column] })
	t.numeric = slices.DeleteFunc(t.numeric, func(column int) bool {
		remarks := !t.counted[column] && !t.limited[column]
		if remarks {
			t.warnf("column %q has neither numbers nor a limit, and is left out", h.names[column])
		}
		return remarks
	})
	for _, column := range t.numeric {
		t.problem.Dimensions = append(t.problem.Dimensions, kernel.Dimension{Name: h.names[column]})
	}
	return nil
}

func (t *tableReader) readRow(line int, cells []string) (err error) {
	name, itemName := cells[t.class], ""
	if t.item >= 0 {
		itemName = cells[t.item]
	}
	switch {
	case isLimitRow(name):
		return t.readLimits(line, cells)
	case name == "":
		return t.errorf(line, "the row has no class; each row needs one, even where it repeats the row above")
	case name[0] == '@':
		return t.errorf(line, "%s is neither %s nor %s; write a class of that name as '%s", excerpt(name), maxMark, minMark, name[:1])
	case itemName == "" && t.itemsNamed:
		return t.errorf(line, "the row of %s names no item; remove it if it is a total or a note", excerpt(name))
	}
	class, err := t.findClass(line, unguard(name))
	if err != nil {
		return err
	}
	if strings.EqualFold(itemName, noneMark) {
		class.Optional = true
		return nil
	}
	if t.items++; checkSize(t.items, int64(len(t.numeric))) != nil {
		return t.errorf(line, "%w", checkSize(t.items, int64(len(t.numeric))))
	}
	item := kernel.Item{Name: strings.Clone(unguard(itemName)), Weights: t.weights.take(len(t.numeric))}
	item.Value, err = t.number(line, cells, t.objective)
	for k := 0; err == nil && k < len(t.numeric); k++ {
		item.Weights[k], err = t.number(line, cells, t.numeric[k])
	}
	class.Items = append(class.Items, item)
	return err
}

func (t *tableReader) number(line int, cells []string, column int) (kernel.Number, error) {
	if cells[column] == "" {
		return kernel.Number{}, t.errorf(line, "column %q is empty; write 0 if that is meant", t.header.names[column])
	}
	n, err := t.notation.parse(cells[column])
	switch {
	case err == nil:
		return n, nil
	case column != t.objective && !t.limited[column]:
		return n, t.errorf(line, "column %q: %w; use --ignore if the column is not a dimension", t.header.names[column], err)
	}
	return n, t.errorf(line, "column %q: %w", t.header.names[column], err)
}

func (t *tableReader) readLimits(line int, cells []string) error {
	for k, column := range t.numeric {
		if cells[column] == "" {
			continue
		}
		value, err := t.number(line, cells, column)
		if err != nil {
			return err
		}
		limit := &t.problem.Dimensions[k].Max
		if strings.EqualFold(cells[t.class], minMark) {
			limit = &t.problem.Dimensions[k].Min
		}
		if *limit != nil && (*limit).Cmp(value) != 0 {
			return t.errorf(line, "column %q has two %s limits, %s and %s", t.header.names[column], cells[t.class], *limit, value)
		}
		*limit = &value
	}
	return nil
}

// findClass returns the class of a name, which need not have its rows together.
func (t *tableReader) findClass(line int, name string) (*kernel.Class, error) {
	index, known := t.byName[name]
	if known {
		return &t.problem.Classes[index], nil
	}
	name = strings.Clone(name)
	if index, known = t.byName[plainName(name)]; known {
		t.byName[name] = index
		return &t.problem.Classes[index], nil
	}
	fold := foldName(name)
	index, alike := t.byFold[fold]
	switch {
	case alike && t.Table.Case == "":
		return nil, t.errorf(line, "the classes %q and %q differ only in letter case; use --case insensitive if they are one, or --case sensitive if not", t.problem.Classes[index].Name, name)
	case !alike || t.Table.Case == CaseSensitive:
		index = len(t.problem.Classes)
		t.problem.Classes = append(t.problem.Classes, kernel.Class{Name: name})
	}
	t.byName[name], t.byName[plainName(name)], t.byFold[fold] = index, index, index
	return &t.problem.Classes[index], nil
}

// formulaStarts are the characters at which a spreadsheet would run a cell, and the
// apostrophe that stops it.
const formulaStarts = "=+-@\t\r'"

// AsText returns a name as a CSV cell that a spreadsheet shows and does not run. The
// table reader undoes it.
func AsText(name string) string {
	if trimmed := strings.TrimLeft(name, " \n"); trimmed != "" && strings.IndexByte(formulaStarts, trimmed[0]) >= 0 {
		return "'" + trimmed
	}
	return name
}

func unguard(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.IndexByte(formulaStarts, cell[1]) >= 0 {
		return cell[1:]
	}
	return cell
}

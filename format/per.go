package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/rules"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// totalName is that of the dimension which [Options.Total] adds.
const totalName = "rows taken"

// findTags finds the columns of lists, and warns of a class column that seems to be one but is not said to.
func (a *adjuster) findTags() {
	for _, name := range a.Table.Tags {
		header, _ := a.table.Column(name)
		a.tags = append(a.tags, header)
	}
	switch column := a.table.ClassHeader(); {
	case column == "":
	case slices.Contains(a.tags, column):
		a.slots = rules.NewSlots(a.Problem, a.key, a.Table.Case == "")
	default:
		cells := make([]string, len(a.Problem.Classes))
		for i, class := range a.Problem.Classes {
			cells[i] = class.Name
		}
		a.warnOfLists(column, cells)
	}
}

func (a *adjuster) warnOfLists(column string, cells []string) {
	if list := names.FirstList(cells); list != "" {
		a.Warnf("%s in column %q is taken as one value; if it lists several, add Options.Table.Tags = %[2]q",
			source.Excerpt(list), column)
	}
}

// key is the same for values that count as one.
func (a *adjuster) key(value string) string {
	if a.Table.Case == CaseSensitive {
		return names.Plain(value)
	}
	return names.Fold(value)
}

// grouping is the limits on the values of one column.
type grouping struct {
	column string
	cell   func(class, item int) string
	each   *kernel.Range
	values []Per
}

// readings returns the ways to part a column from its value, as the column's name may have colons of its own.
// The longest name comes first, and the limit as it was given last.
func (per Per) readings() (all []Per) {
	whole := per.Column + ":" + per.Value
	for end := len(whole); end > len(per.Column); end = strings.LastIndex(whole[:end], ":") {
		all = append(all, Per{whole[:end], strings.TrimPrefix(whole[end:], ":"), per.Range})
	}
	return append(all, per)
}

func (a *adjuster) groupings() (all []*grouping) {
	for _, given := range a.Per {
		var per Per
		for _, per = range given.readings() {
			if a.hasColumn(per.Column) {
				break
			}
		}
		g := a.findColumn(per.Column)
		if at := slices.IndexFunc(all, func(other *grouping) bool { return other.column == g.column }); at >= 0 {
			g = all[at]
		} else {
			all = append(all, g)
		}
		if per.Value == "" {
			g.each = &per.Range
		} else {
			g.values = append(g.values, per)
		}
	}
	return all
}

func (a *adjuster) hasColumn(name string) bool {
	return a.table != nil && len(a.table.Matches(name)) == 1
}

func (a *adjuster) findColumn(name string) *grouping {
	g := &grouping{column: names.Fold(name)}
	switch {
	case !a.hasColumn(name) && g.column == "class":
	case !a.hasColumn(name) && g.column == "item":
		g.cell = func(class, item int) string { return ItemName(a.Problem, class, item) }
	case a.table == nil:
		abort.At(0, "there is no column %q, as the file is not a table; Options.Per takes class or item", name)
	default:
		g.column, g.cell = a.table.Column(name)
	}
	if g.cell == nil {
		g.cell = func(class, _ int) string { return ClassName(a.Problem, class) }
	}
	return g
}

// realItems yields the class and the index of each item but those that stand for taking nothing.
func (a *adjuster) realItems(yield func(class, item int) bool) {
	for i, class := range a.Problem.Classes {
		for j := range class.Items {
			if class.Items[j].Name != table.NoneMark && !yield(i, j) {
				return
			}
		}
	}
}

// applyPer adds the dimensions of [Options.Per] and [Options.Total].
func (a *adjuster) applyPer() {
	groupings := a.groupings()
	for _, header := range a.tags {
		isUsed := func(g *grouping) bool { return g.column == header }
		if header != a.table.ClassHeader() && !slices.ContainsFunc(groupings, isUsed) {
			a.Warnf("Options.Table.Tags changes nothing for column %q, which neither Options.Table.Class nor "+
				"Options.Per names", header)
		}
	}
	for _, g := range groupings {
		a.limitPer(g)
	}
	if a.Total != nil {
		k := a.AddCount(totalName, *a.Total)
		for class, item := range a.realItems {
			a.Weigh(class, item, k, 1)
		}
	}
}

// limitPer adds a dimension, such as "club:north", for each value that has a limit.
func (a *adjuster) limitPer(g *grouping) {
	limits := map[string]*kernel.Range{}
	for _, per := range g.values {
		limits[a.key(per.Value)] = &per.Range
	}
	tagged := slices.Contains(a.tags, g.column) || g.column == "class" && a.slots != nil
	dimensions := map[string]int{} // by key: −1 for a value without a limit
	var seen []string
	valuesOf := func(cell string) []string {
		if tagged || cell == "" {
			return names.Split(cell)
		}
		return []string{cell}
	}
	dimensionOf := func(value string) int {
		key := a.key(value)
		if _, known := dimensions[key]; !known {
			seen = append(seen, value)
			dimensions[key] = -1
			if limit := cmp.Or(limits[key], g.each); limit != nil {
				dimensions[key] = a.AddCount(g.column+":"+value, *limit)
			}
		}
		return dimensions[key]
	}
	blanks := 0
	for class, item := range a.realItems {
		values := valuesOf(g.cell(class, item))
		if len(values) == 0 {
			blanks++
		}
		for _, value := range values {
			if k := dimensionOf(value); k >= 0 {
				a.Weigh(class, item, k, 1)
			}
		}
	}
	if a.table != nil { // a value keeps its limit even if none of its rows can be taken
		for _, cell := range a.table.Dropped(g.column) {
			for _, value := range valuesOf(cell) {
				dimensionOf(value)
			}
		}
	}
	if !tagged && a.table != nil && g.column != a.table.ClassHeader() {
		a.warnOfLists(g.column, seen)
	}
	for _, per := range g.values {
		if _, known := dimensions[a.key(per.Value)]; !known {
			abort.At(0, "no row has the %s %q; the values are %s", g.column, per.Value, source.Quoted(seen))
		}
	}
	for _, value := range seen {
		if _, alike := dimensions[a.key(names.Unstopped(value))]; alike {
			a.Warnf("column %q has both %q and %q, which Options.Per counts apart; spell them alike if they are one",
				g.column, names.Unstopped(value), value)
		}
	}
	if blanks > 0 && g.each != nil {
		a.Warnf("column %q is blank in %d of the rows, and Options.Per does not count those", g.column, blanks)
	}
}

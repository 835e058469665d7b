package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// column is what is known of a column.
type column struct {
	name           string
	title          string // for messages
	format         string // of a workbook's numbers
	ignored        bool
	label          bool // its text names something, so it is a dimension only if it has a limit
	limited        bool // it must be a dimension
	hasMax, hasMin bool
	needed         bool // each row must have a number in it
	hashes         hashUse
	numbers
}

// find returns the column with a name.
func (t *reader) find(name string) int {
	found, err := names.Find("column", name, len(t.names), t.nameOf)
	if err != nil {
		abort.At(t.Line, "%w", err)
	}
	return found
}

// findOr returns the column named, or else the one with the usual name, or −1.
func (t *reader) findOr(named, usual string) int {
	if named == "" && (usual == "" || t.Matches(usual) == nil) {
		return -1
	}
	return t.find(cmp.Or(named, usual))
}

// findColumns finds the columns whose roles the header and the options decide.
func (t *reader) findColumns() {
	if err := source.Fit(source.Size{Dimensions: int64(t.width - 3 - len(t.Ignore))}); err != nil {
		abort.At(t.Line, "the header has %d columns: %w", t.width, err)
	}
	for at, name := range t.names {
		t.names[at] = strings.Clone(name) // so that the text can be freed
		c := column{name: t.names[at], title: source.Excerpt(name), format: cellAt(t.Formats, at)}
		if name == "" {
			c.title = fmt.Sprint(at + 1)
		}
		t.columns = append(t.columns, c)
	}
	for _, name := range t.Ignore {
		if t.Matches(name) == nil {
			t.find(name) // for its error
		}
		for _, at := range t.Matches(name) {
			t.columns[at].ignored = true
		}
	}
	t.class = t.findOr(t.Class, "class")
	if t.class >= 0 && t.Class == "" && t.columns[t.class].ignored {
		t.class = -1
	}
	t.item = t.findOr(t.Item, "item")
	if t.item == t.class && t.Item == "" {
		t.item = -1
	}
	t.copies = t.findOr(t.Copies, "")
	if t.Maximize != "" && t.Minimize != "" {
		abort.At(0, "there can be only one objective, not both %q and %q", t.Maximize, t.Minimize)
	}
	t.objective = t.findOr(cmp.Or(t.Maximize, t.Minimize), "")

	labels := []int{t.class, t.item, t.copies}
	for _, name := range t.Labels {
		labels = append(labels, t.Matches(name)...)
	}
	for at := range t.columns {
		t.columns[at].label = slices.Contains(labels, at)
		t.columns[at].needed = at == t.objective || at == t.copies
	}
	for _, name := range slices.Concat(t.Max, t.Min, t.Needed) {
		if t.Matches(name) == nil {
			abort.At(t.Line, "there is no dimension %q; the columns are %s", name, source.Quoted(t.names))
		}
		c := &t.columns[t.find(name)]
		if c.ignored {
			abort.At(t.Line, "column %s is given a limit, but Options.Table.Ignore names it", c.title)
		}
		c.limited, c.needed = true, true
		c.hasMax, c.hasMin = c.hasMax || slices.Contains(t.Max, name), c.hasMin || slices.Contains(t.Min, name)
	}
}

// usualSense says whether a column is called what an objective usually is, and which kind.
func usualSense(header string) (minimize, usual bool) {
	name, _ := names.CutUnit(header)
	name = names.Fold(name)
	return name == "cost", name == "cost" || name == "profit" || name == "value"
}

func isUsualObjective(header string) bool {
	_, usual := usualSense(header)
	return usual
}

// findObjective takes the column named, or the usual one. Of two usual ones, such as
// value and cost, the one with a limit is a dimension.
func (t *reader) findObjective() {
	const options = "with Options.Table.Maximize or Options.Table.Minimize"
	t.Problem.Minimize = t.Minimize != ""
	if t.objective >= 0 {
		return
	}
	var usual []int
	for at, c := range t.columns {
		bare, unit := names.CutUnit(c.name)
		isBare := func(other string) bool { return names.Same(other, bare) }
		if isUsualObjective(c.name) && !c.ignored && !c.label && (unit == "" || !slices.ContainsFunc(t.names, isBare)) {
			usual = append(usual, at)
		}
	}
	isDimension := func(at int) bool { return len(usual) > 1 && t.columns[at].limited }
	found := slices.DeleteFunc(slices.Clone(usual), isDimension)
	switch {
	case len(found) != 1 && t.frame != nil:
		abort.At(0, "name the objective %s; the columns include %s", options, source.Quoted(t.names))
	case usual == nil:
		abort.At(t.Line, "cannot tell which of %s is the objective; name it %s, or call it profit, value or cost. "+
			"If the table has a column for each item, reshape it to a row for each item, with columns such as "+
			"class, item, value and weight", source.Quoted(t.names), options)
	case len(found) != 1:
		abort.At(t.Line, "cannot tell which of %s is the objective; name it %s. If these are one column for each "+
			"item, reshape the table to a row for each item", source.List(usual, t.titleOf), options)
	}
	t.objective = found[0]
	c := &t.columns[t.objective]
	t.Problem.Minimize, _ = usualSense(c.name)
	c.needed = true
	isUnused := func(c column) bool { return !c.needed && !c.label && c.isNumeric() }
	if c.limited && slices.ContainsFunc(t.columns, isUnused) {
		t.Warnf("column %s has a limit and is also taken as the objective; if another is meant, name it %s",
			c.title, options)
	}
}

func (t *reader) titleOf(column int) string { return t.columns[column].title }

// chooseDimensions takes the columns with a limit, and any other that is all numbers.
func (t *reader) chooseDimensions(usable func(*column) bool) {
	uses := map[string]int{}
	for _, c := range t.columns {
		if !c.ignored {
			uses[names.Fold(c.name)]++
		}
	}
	for at, name := range t.names {
		switch c, twice := &t.columns[at], uses[names.Fold(name)] > 1; {
		case c.limited && name == "":
			abort.At(t.Line, "column %d has a limit, but no name in the header", at+1)
		case c.needed && twice:
			abort.At(t.Line, "two columns are called %q", name)
		case c.limited, !c.needed && !c.label && !c.ignored && name != "" && !twice && usable(c):
			t.dimensions = append(t.dimensions, at)
			t.Weights = append(t.Weights, c.Measure)
			t.Problem.Dimensions = append(t.Problem.Dimensions, kernel.Dimension{Name: name})
		}
	}
	t.Value = t.columns[t.objective].Measure
	if t.item < 0 {
		t.item, t.itemGuessed = t.guessItem(), true
	}
	if t.item >= 0 {
		t.columns[t.item].label = true
	}
}

// guessItem returns the column called name or, where rows need a name for want of a
// class, the first that is mostly text.
func (t *reader) guessItem() int {
	free := func(at int) bool { return at != t.class && !t.columns[at].needed && !t.columns[at].ignored }
	if found := t.Matches("name"); len(found) == 1 && free(found[0]) {
		return found[0]
	}
	for _, labels := range []bool{false, true} {
		for at, c := range t.columns {
			if t.class < 0 && free(at) && c.label == labels && 2*(c.texts+c.times) > len(t.rows) {
				return at
			}
		}
	}
	return -1
}

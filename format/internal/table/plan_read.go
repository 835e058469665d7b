package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// planReader finds items by name, as names are what a person edits. The index only tells apart
// rows of one name.
type planReader struct {
	problem                         kernel.Problem
	several                         bool
	class, item, slot, index, count int              // columns, or −1
	tagged                          bool             // the classes are lists of slots
	exact, folded                   map[string][]int // classes by name
	given                           []bool           // by class
	line                            int              // of the row being read
}

// ReadPlan returns what a plan takes, in order of class and item, or nil if the text is no
// table with a column of items or classes.
func ReadPlan(text string, p kernel.Problem, o Options) []kernel.Taken {
	r := &planReader{problem: p, several: p.TakesSeveral(), tagged: o.ClassTags, given: make([]bool, len(p.Classes))}
	r.exact, r.folded = map[string][]int{}, map[string][]int{}
	h := r.findHeader(text, o)
	if h == nil {
		return nil
	}
	for i, alias := range planNames(p) {
		name := names.Class(p, i)
		folded := names.Fold(name)
		r.exact[name] = append(r.exact[name], i)
		r.folded[folded] = append(r.folded[folded], i)
		if alias != name {
			r.exact[alias] = append(r.exact[alias], i)
		}
	}
	counts := map[[2]int]int{}
	for s := h.scanner(h.body); !s.done(); {
		r.line = h.lineAt(s.at)
		if err := s.next(); err != nil {
			abort.At(r.line, "%w", err)
		}
		s.pad(len(h.names))
		if h.isLayout(s.cells) || isComment(s.cells[0]) && countFilled(s.cells) == 1 {
			continue
		}
		if t := r.readRow(s.cells); t.Count > 0 {
			place := [2]int{t.Class, t.Item}
			counts[place] += min(t.Count, kernel.Unlimited-counts[place])
		}
	}
	taken := make([]kernel.Taken, 0, len(counts))
	for place, count := range counts {
		taken = append(taken, kernel.Taken{Class: place[0], Item: place[1], Count: count})
	}
	slices.SortFunc(taken, func(a, b kernel.Taken) int { return cmp.Or(a.Class-b.Class, a.Item-b.Item) })
	return taken
}

func (r *planReader) findHeader(text string, o Options) *Header {
	itemless := 0 // the line of the first header that lacks only the items
	for h := range candidates(text) {
		r.class = h.firstOf(o.Class)
		if r.class < 0 && !slices.ContainsFunc(o.Ignore, func(name string) bool { return names.Same(name, "class") }) {
			r.class = h.firstOf("class")
		}
		r.item = h.firstOf(ownPrefix+"item", o.Item, "item", "name")
		r.slot = h.firstOf(ownPrefix+"slot", "slot")
		r.index = h.firstOf(ownPrefix+"index", "index")
		r.count = h.firstOf(ownPrefix+"count", "count")
		if !r.several || r.index < 0 && r.count == h.firstOf(o.Copies) { // rows copied from the table, with its stock
			r.count = -1
		}
		if r.item >= 0 && h.separator != ' ' {
			return h
		}
		if r.class >= 0 || r.index >= 0 {
			itemless = cmp.Or(itemless, h.Line)
		}
	}
	if itemless > 0 {
		abort.At(itemless, "there is no column %q; name the one with the items by Options.Table.Item",
			cmp.Or(o.Item, "item"))
	}
	return nil
}

// wholeNumber returns −1 for what is none. It also reads 2.0, as a data frame may save it.
func wholeNumber(cell string) int {
	digits, fraction, found := strings.Cut(strings.Replace(cell, ",", ".", 1), ".")
	if found && len(fraction) < 3 && strings.Trim(fraction, "0") == "" {
		cell = digits
	}
	if n, err := strconv.Atoi(cell); err == nil {
		return n
	}
	return -1
}

func (r *planReader) readRow(cells []string) (t kernel.Taken) {
	item, index := cells[r.item], wholeNumber(cellAt(cells, r.index))
	t.Count = wholeNumber(cmp.Or(cellAt(cells, r.count), "1"))
	if t.Count < 0 {
		abort.At(r.line, "the count %s is not a whole number from 0 to %d",
			source.Excerpt(cells[r.count]), kernel.Unlimited)
	}
	if r.tagged && item != "" {
		t.Class = r.findTagged(cells, Unguard(item), index)
		if t.Class >= 0 && (r.several || !r.given[t.Class]) {
			r.given[t.Class] = true
			t.Item = r.findItem(t.Class, Unguard(item), index)
			return t
		}
	}
	if r.class < 0 {
		t.Class = r.findClass("row", Unguard(item), index)
		if len(r.problem.Classes[t.Class].Items) != 1 {
			abort.At(r.line, "there is no class column, and %q is a class of several items; name the column "+
				"by Options.Table.Class", item)
		}
		return t
	}
	t.Class = r.findClass("class", Unguard(cells[r.class]), -1)
	empty := item == "" || strings.EqualFold(item, NoneMark)
	if empty {
		item = NoneMark // which is an item if it has a price
	}
	t.Item = r.findItem(t.Class, Unguard(item), index)
	switch {
	case empty && (t.Item < 0 || r.problem.Classes[t.Class].Optional):
		t.Count = 0
	case t.Item < 0:
		abort.At(r.line, "class %q has no item %q", names.Class(r.problem, t.Class), item)
	}
	return t
}

// findTagged returns the class that has an item, among those that its row names: by the class cell, or else by
// the slot, or else as one whose list has what either cell says. It returns −1 if there is none.
func (r *planReader) findTagged(cells []string, item string, index int) int {
	var said []string
	var classes []int
	for _, column := range []int{r.class, r.slot} {
		if column >= 0 {
			name := Unguard(cells[column])
			said, classes = append(said, name), slices.Concat(classes, r.exact[name], r.folded[names.Fold(name)])
		}
	}
	isSaid := func(slot string) bool {
		return slices.ContainsFunc(said, func(name string) bool { return names.Same(name, slot) })
	}
	hasItem := func(class int) bool { return r.findItem(class, item, index) >= 0 }
	if at := slices.IndexFunc(classes, hasItem); at >= 0 {
		return classes[at]
	}
	for i, class := range r.problem.Classes {
		if slices.ContainsFunc(names.Split(class.Name), isSaid) && hasItem(i) {
			return i
		}
	}
	return -1
}

func (r *planReader) findClass(kind, name string, index int) int {
	found := r.exact[name]
	if found == nil {
		found = r.folded[names.Fold(name)]
	}
	for _, text := range notation.Respellings(name) {
		if found == nil {
			found = r.exact[text]
		}
	}
	if found == nil {
		abort.At(r.line, "the problem has no %s %q", kind, name)
	}
	if _, listed := slices.BinarySearch(found, index); listed {
		found = []int{index}
	}
	at := slices.IndexFunc(found, func(i int) bool { return r.several || !r.given[i] })
	if at < 0 {
		abort.At(r.line, "the %s %q is listed twice, but can give only one item", kind, name)
	}
	r.given[found[at]] = true
	return found[at]
}

// findItem returns −1 if there is none. The first release called every item of a table
// without an item column i1, i2 and so on, and its plans still do.
func (r *planReader) findItem(class int, name string, index int) int {
	count := len(r.problem.Classes[class].Items)
	nameOf := func(j int) string { return names.Item(r.problem, class, j) }
	indexed := index >= 0 && index < count
	if indexed && nameOf(index) == name {
		return index
	}
	found := names.Matches(name, count, nameOf)
	switch {
	case indexed && slices.Contains(found, index):
		return index
	case indexed && found == nil &&
		(name == "i"+strconv.Itoa(index+1) || slices.Contains(notation.Respellings(name), nameOf(index))):
		return index
	case found == nil || !names.Same(nameOf(found[0]), name):
		return -1
	}
	return found[0]
}

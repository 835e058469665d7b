package table

import (
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

type class struct {
	name     string
	rows     int32
	real     bool // it is named by more than totals and notes
	optional bool
}

// classIndex holds the classes in the order in which they first appear.
type classIndex struct {
	list     []class
	byFold   map[string]int32
	byPlain  map[string]int32 // those that fold to the name of an earlier one
	lastCell string
	last     int32
	runs     int // of rows with one class cell, as the first pass counts them
}

// findClass returns the class of a cell. A class need not have its rows together.
func (t *reader) findClass(offset int, cell string, store *source.Strings) int32 {
	x := &t.classes
	if cell == x.lastCell && x.list != nil {
		return x.last
	}
	if cell[0] == '@' {
		t.FailAt(offset, "%s is neither %s nor %s; write a class of that name as '%s", source.Excerpt(cell),
			maxMark, minMark, cell[:1])
	}
	if x.byFold == nil {
		expected := min(x.runs, 1<<17)
		x.list = make([]class, 0, expected)
		x.byFold, x.byPlain = make(map[string]int32, expected), map[string]int32{}
	}
	name := Unguard(cell)
	index, key := x.byFold, names.Fold(name)
	found, known := index[key]
	if known && !t.IgnoreCase && name != x.list[found].name && names.Plain(name) != names.Plain(x.list[found].name) {
		if !t.KeepCase {
			t.FailAt(offset, "%w", CaseError(x.list[found].name, name))
		}
		index, key = x.byPlain, names.Plain(name)
		found, known = index[key]
	}
	if !known {
		found = int32(len(x.list))
		index[key] = found
		x.list = append(x.list, class{name: store.Copy(name)})
		if len(x.list)%fitInterval == 0 {
			t.fit()
		}
	}
	x.lastCell, x.last = cell, found
	return found
}

// gather makes the problem's classes, by moving the items within their one allocation.
func (t *reader) gather() {
	for _, c := range t.classes.list {
		i, alike := t.classes.byFold[names.Fold(names.Unstopped(c.name))]
		if alike && c.real && t.classes.list[i].real {
			t.Warnf("%q and %q are taken as two classes; spell them alike if they are one", t.classes.list[i].name,
				c.name)
		}
	}
	t.classes.byFold, t.classes.byPlain = nil, nil
	kept := 0
	for at, r := range t.rows {
		if !r.is(dropped) {
			t.rows[kept], t.items[kept] = r, t.items[at]
			t.Merged = t.Merged || r.is(inherits)
			kept++
		}
	}
	t.rows, t.items = t.rows[:kept], t.items[:kept]
	if t.class < 0 {
		t.gatherRows()
	} else {
		t.gatherClasses()
	}
	t.first = make([]int32, len(t.Problem.Classes)+1)
	for i, class := range t.Problem.Classes {
		t.first[i+1] = t.first[i] + int32(len(class.Items))
	}
}

// gatherRows makes each row a class that may be left empty.
func (t *reader) gatherRows() {
	t.Problem.Classes = make([]kernel.Class, len(t.items))
	for at := range t.items {
		item := &t.items[at]
		if item.Name == "" {
			item.Name = t.placeOf(t.offsetOf(at))
		}
		t.Problem.Classes[at] = kernel.Class{Name: item.Name, Optional: true, Items: t.items[at : at+1 : at+1]}
	}
}

// gatherClasses is a counting sort that keeps each class's rows in their order.
func (t *reader) gatherClasses() {
	next := make([]int32, len(t.classes.list)+1)
	for _, r := range t.rows {
		next[r.class+1]++
	}
	t.Problem.Classes = make([]kernel.Class, 0, len(t.classes.list))
	for i, c := range t.classes.list {
		next[i+1] += next[i]
		if c.real {
			t.Problem.Classes = append(t.Problem.Classes,
				kernel.Class{Name: c.name, Optional: c.optional, Items: t.items[next[i]:next[i+1]:next[i+1]]})
		}
	}
	for at := range t.rows { // from here on a row's class field holds its place in the sorted order
		class := t.rows[at].class
		t.rows[at].class = next[class]
		next[class]++
	}
	for at := range t.rows {
		for to := t.rows[at].class; int(to) != at; to = t.rows[at].class {
			t.rows[at], t.rows[to] = t.rows[to], t.rows[at]
			t.items[at], t.items[to] = t.items[to], t.items[at]
		}
	}
}

// CaseError is for two names of classes that differ only in letter case.
func CaseError(first, second string) error {
	return fmt.Errorf("the classes %q and %q differ only in letter case; use Options.Table.Case = CaseInsensitive "+
		"if they are one, or Options.Table.Case = CaseSensitive if not", first, second)
}

// PricesNothing reports whether a class has an item that stands for taking nothing. It
// must not be left empty for free as well.
func PricesNothing(class kernel.Class) bool {
	return slices.ContainsFunc(class.Items, func(item kernel.Item) bool { return item.Name == NoneMark })
}

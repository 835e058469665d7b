package table

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"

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
}

// findClass returns the class of a cell. A class need not have its rows together.
func (t *reader) findClass(offset int, cell string, store *source.Strings) (int32, error) {
	x := &t.classes
	if cell == x.lastCell {
		return x.last, nil
	}
	if cell[0] == '@' {
		return 0, t.errorAt(offset, "%s is neither %s nor %s; write a class of that name as '%s", source.Excerpt(cell), maxMark, minMark, cell[:1])
	}
	if x.byFold == nil {
		expected := min(t.classRuns, 1<<17)
		x.list, x.byFold, x.byPlain = make([]class, 0, expected), make(map[string]int32, expected), map[string]int32{}
	}
	name := Unguard(cell)
	index, key := x.byFold, names.Fold(name)
	found, known := index[key]
	if known && !t.IgnoreCase && name != x.list[found].name && names.Plain(name) != names.Plain(x.list[found].name) {
		if !t.KeepCase {
			return 0, t.errorAt(offset, "the classes %q and %q differ only in letter case; use --case insensitive if they are one, or --case sensitive if not", x.list[found].name, name)
		}
		index, key = x.byPlain, names.Plain(name)
		found, known = index[key]
	}
	if !known {
		found = int32(len(x.list))
		if index[key], x.list = found, append(x.list, class{name: store.Copy(name)}); len(x.list)%(1<<16) == 0 {
			if err := t.fit(len(x.list)); err != nil {
				return 0, err
			}
		}
	}
	x.lastCell, x.last = cell, found
	return found, nil
}

// gather makes the problem's classes, by moving the items within their one allocation.
func (t *reader) gather() error {
	for _, c := range t.classes.list {
		if i, alike := t.classes.byFold[names.Fold(names.Unstopped(c.name))]; alike && c.real && t.classes.list[i].real {
			t.Warnf("%q and %q are taken as two classes; spell them alike if they are one", t.classes.list[i].name, c.name)
		}
	}
	t.classes.byFold, t.classes.byPlain = nil, nil
	kept := 0
	for at, r := range t.rows {
		if r.marks&dropped == 0 {
			if kept != at {
				t.rows[kept], t.items[kept] = r, t.items[at]
			}
			kept++
		}
	}
	t.rows, t.items = t.rows[:kept], t.items[:kept]
	if t.class < 0 {
		t.gatherRows()
	} else {
		t.gatherClasses()
	}
	if len(t.problem.Classes) == 0 {
		return t.Errorf(t.Line, "the table has no items below its header, once these are left out: %s", strings.Join(t.leftOutRows(), "; "))
	}
	return nil
}

// gatherRows makes each row a class that may be left empty.
func (t *reader) gatherRows() {
	t.problem.Classes = make([]kernel.Class, len(t.items))
	line, counted := 1, 0
	for at := range t.items {
		item := &t.items[at]
		if offset := int(t.rows[at].offset); item.Name == "" {
			line, counted = line+strings.Count(t.text[counted:offset], "\n"), offset
			item.Name = "line " + strconv.Itoa(line)
		}
		t.problem.Classes[at] = kernel.Class{Name: item.Name, Optional: true, Items: t.items[at : at+1 : at+1]}
	}
}

// gatherClasses is a counting sort that keeps each class's rows in their order.
func (t *reader) gatherClasses() {
	next := make([]int32, len(t.classes.list)+1)
	for _, r := range t.rows {
		next[r.class+1]++
	}
	t.problem.Classes = make([]kernel.Class, 0, len(t.classes.list))
	for i, c := range t.classes.list {
		if next[i+1] += next[i]; c.real {
			t.problem.Classes = append(t.problem.Classes, kernel.Class{Name: c.name, Optional: c.optional, Items: t.items[next[i]:next[i+1]:next[i+1]]})
		}
	}
	for at := range t.rows { // from here on a row's class is its place
		r := &t.rows[at]
		next[r.class], r.class = next[r.class]+1, next[r.class]
	}
	for at := range t.rows {
		for to := t.rows[at].class; int(to) != at; to = t.rows[at].class {
			t.rows[at], t.rows[to], t.items[at], t.items[to] = t.rows[to], t.rows[at], t.items[to], t.items[at]
		}
	}
}

// warnOfRepeats warns of a name that comes twice, and of what may be a class column.
func (t *reader) warnOfRepeats() {
	t.warnOfShortRow()
	var finder repeatFinder
	count, first, second := 0, 0, 0
	look := func(from, to int) {
		finder.each(to-from, func(i int) string { return t.items[from+i].Name }, func(earlier, later int) {
			if count++; count == 1 {
				first, second = from+earlier, from+later
			}
		})
	}
	if t.class < 0 {
		look(0, len(t.items))
		t.suggestClass(&finder)
	}
	for i, from := 0, 0; t.class >= 0 && t.item >= 0 && i < len(t.problem.Classes); i++ {
		look(from, from+len(t.problem.Classes[i].Items))
		from += len(t.problem.Classes[i].Items)
	}
	if count > 0 {
		t.Warnf("lines %d and %d are both called %s (%s in all); each row is kept as an item of its own",
			lineAt(t.text, int(t.rows[first].offset)), lineAt(t.text, int(t.rows[second].offset)), t.nameAt(second), plural(count, "duplicate", "duplicates"))
	}
}

// suggestClass looks at the first rows of the first column that is otherwise unused.
func (t *reader) suggestClass(finder *repeatFinder) {
	guess := slices.IndexFunc(t.columns, func(c column) bool {
		return !c.ignored && c.name != "" && isWord(c.name, " group category slot position layer type ")
	})
	if guess < 0 {
		guess = slices.IndexFunc(t.columns, func(c column) bool { return c.name != "" })
	}
	if c := t.columns[guess]; c.needed || c.ignored || len(t.Labels) > 0 {
		return
	}
	rows, repeats := t.rows[:min(len(t.rows), 200)], 0
	cells := make([]string, len(rows))
	for at, r := range rows {
		cells[at] = t.rowAt(int(r.offset))[guess]
	}
	finder.each(len(cells), func(i int) string { return cells[i] }, func(_, _ int) { repeats++ })
	if 4*repeats >= len(rows) {
		t.Warnf("there is no class column, so each row is taken or left; to take one row of each %s, add --class %[1]s", t.columns[guess].title)
	}
}

// repeatFinder is a hash set of indices, which takes far less memory than a map of names.
type repeatFinder struct {
	slots []int32
	seed  maphash.Seed
}

// each calls found for every name but "" that an earlier one has too.
func (f *repeatFinder) each(count int, name func(int) string, found func(earlier, later int)) {
	if f.slots == nil {
		f.seed = maphash.MakeSeed()
	}
	size := 1 << bits.Len(uint(count+count/2))
	f.slots = slices.Grow(f.slots[:0], size)[:size]
	clear(f.slots)
	for i := range count {
		wanted := name(i)
		slot := int(maphash.String(f.seed, wanted) & uint64(size-1))
		for f.slots[slot] != 0 && name(int(f.slots[slot]-1)) != wanted {
			slot = (slot + 1) & (size - 1)
		}
		if f.slots[slot] == 0 {
			f.slots[slot] = int32(i + 1)
		} else if wanted != "" {
			found(int(f.slots[slot]-1), i)
		}
	}
}

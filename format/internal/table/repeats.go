package table

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
)

// warnOfRepeats warns of a name that comes twice in a class, or in a table without classes.
func (t *reader) warnOfRepeats() {
	starts := t.first
	if t.class < 0 {
		t.suggestClass()
		starts = []int32{0, int32(len(t.items))}
	}
	// A hash set of rows, counted from 1, takes far less memory than a map of names.
	var slots []int32
	seed := maphash.MakeSeed()
	var count, first, second int
	for i, from := range starts[:len(starts)-1] {
		size := 1 << bits.Len(uint(starts[i+1]-from)*3/2)
		slots = buffer.Zeroed(slots, size)
		for at := from; at < starts[i+1]; at++ {
			name := t.items[at].Name
			slot := int(maphash.String(seed, name) & uint64(size-1))
			for slots[slot] != 0 && t.items[slots[slot]-1].Name != name {
				slot = (slot + 1) & (size - 1)
			}
			if slots[slot] == 0 {
				slots[slot] = at + 1
			} else if name != "" {
				count++
				if count == 1 {
					first, second = t.offsetOf(int(slots[slot]-1)), t.offsetOf(int(at))
				}
			}
		}
	}
	if count > 0 {
		t.warn("lines %d and %d are both called %s (%s in all); each row is kept as an item of its own",
			t.lineAt(first), t.lineAt(second), t.rowName(second), Plural(count, "duplicate", "duplicates"))
	}
}

// sampledRows is how many rows are looked at to learn what a column's cells are like.
const sampledRows = 200

// suggestClass warns if the first rows repeat the cells of a column that is otherwise unused.
func (t *reader) suggestClass() {
	guess := slices.IndexFunc(t.columns, func(c column) bool { return !c.ignored && isWord(c.name, classWords) })
	if guess < 0 {
		guess = slices.IndexFunc(t.names, isFilled)
	}
	rows, repeats := min(len(t.rows), sampledRows), 0
	seen := map[string]bool{}
	for at := range rows {
		cell := t.cellsAt(t.offsetOf(at))[guess]
		if seen[cell] {
			repeats++
		}
		seen[cell] = cell != ""
	}
	if c := t.columns[guess]; 4*repeats >= rows && !c.needed && !c.ignored && len(t.Labels) == 0 {
		t.warn("there is no class column, so each row is taken or left; to take one row of each %s, add "+
			"Options.Table.Class = %[1]s", c.title)
	}
}

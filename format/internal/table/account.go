package table

import (
	"cmp"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/internal/buffer"
)

// What a table leaves out, or may hold by mistake, is told to the user with its place.

// omission is a reason to leave a row out.
type omission int

const (
	omitTotal omission = iota
	omitComment
	omitIncomplete
	omitNever
	omitNote
	omissions
)

var omissionNames = [omissions][2]string{
	{"total", "totals"},
	{"row commented out", "rows commented out"},
	{"incomplete row", "incomplete rows"},
	{"row that can never be taken", "rows that can never be taken"},
	{"note", "notes"},
}

func (t *reader) drop(at int, why omission) {
	t.rows[at].marks |= dropped
	t.omitted[why] = append(t.omitted[why], t.offsetOf(at))
}

// listLeftOut sets [Table.LeftOut], and refuses a table of which that is all.
func (t *reader) listLeftOut() {
	const maxListed = 1000
	for why, offsets := range t.omitted {
		if offsets == nil {
			continue
		}
		slices.Sort(offsets)
		count := Plural(len(offsets), omissionNames[why][0], omissionNames[why][1])
		list := source.List(offsets, func(offset int) string { return t.placeOf(offset) + " " + t.rowName(offset) })
		t.LeftOut = append(t.LeftOut, count+" ("+list+")")
	}
	if rows := t.omitted[omitIncomplete]; len(rows) > source.MaxListed {
		t.Warnf("the first %d of %d incomplete rows are on lines %s", min(len(rows), maxListed), len(rows),
			t.linesOf(rows, maxListed))
	}
	if len(t.Problem.Classes) == 0 {
		abort.At(t.Line, "the table has no items below its header, once these are left out: %s",
			strings.Join(t.LeftOut, "; "))
	}
	var unused []int
	for at, c := range t.columns {
		if !c.needed && !c.label && !slices.Contains(t.dimensions, at) && (c.name != "" || c.count+c.texts > 0) {
			unused = append(unused, at)
		}
	}
	if unused != nil {
		phrase := Plural(len(unused), "column", "columns") + " (" + source.List(unused, t.titleOf) + ")"
		t.LeftOut = slices.Insert(t.LeftOut, 0, phrase)
	}
}

// lineAt returns the line of an offset, from 1, or in a frame its row, from 0. Lines are counted
// only for a message, on from the last one asked for.
func (h *Header) lineAt(offset int) int {
	if h.frame != nil {
		return offset
	}
	if offset < h.countedTo {
		h.countedTo, h.counted = 0, 0
	}
	h.counted += strings.Count(h.text[h.countedTo:offset], "\n")
	h.countedTo = offset
	return h.counted + 1
}

func (t *reader) placeOf(offset int) string {
	if t.frame != nil {
		return "row " + strconv.Itoa(offset)
	}
	return "line " + strconv.Itoa(t.lineAt(offset))
}

// linesOf lists the lines of the first few of some rows.
func (t *reader) linesOf(offsets []int, most int) string {
	lines := make([]string, min(len(offsets), most))
	for i := range lines {
		lines[i] = strconv.Itoa(t.lineAt(offsets[i]))
	}
	return strings.Join(lines, ", ")
}

// rowName quotes a row's class and item, or else its first cell.
func (t *reader) rowName(offset int) string {
	cells := t.cellsAt(offset)
	class, item := cellAt(cells, t.class), cellAt(cells, t.item)
	if class != "" && item != "" {
		return source.Excerpt(class) + " " + source.Excerpt(item)
	}
	return source.Excerpt(cmp.Or(class, item, firstFilled(cells)))
}

// Plural returns a count with its noun.
func Plural(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return strconv.Itoa(count) + " " + many
}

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
		t.Warnf("lines %d and %d are both called %s (%s in all); each row is kept as an item of its own",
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
		t.Warnf("there is no class column, so each row is taken or left; to take one row of each %s, add "+
			"Options.Table.Class = %[1]s", c.title)
	}
}

package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
)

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
		t.warn("the first %d of %d incomplete rows are on lines %s", min(len(rows), maxListed), len(rows),
			t.linesOf(rows, maxListed))
	}
	if len(t.Problem.Classes) == 0 {
		t.fail(t.Line, "the table has no items below its header, once these are left out: %s",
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

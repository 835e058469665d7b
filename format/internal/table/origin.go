package table

import (
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/kernel"
)

// ClassHeader returns that of the class column, or "" if each row is a class of its own.
func (t *Table) ClassHeader() string { return cellAt(t.names, t.class) }

// ItemHeader returns that of the column that names the items, or "".
func (t *Table) ItemHeader() string { return cellAt(t.names, t.item) }

// ObjectiveHeader returns that of the objective's column.
func (t *Table) ObjectiveHeader() string { return t.names[t.objective] }

// Len returns how many items there are.
func (t *Table) Len() int { return len(t.rows) }

// Offset returns where an item's row starts in the text, or its index in a frame.
func (t *Table) Offset(class, item int) int { return t.offsetOf(int(t.first[class]) + item) }

func (t *Table) offsetOf(row int) int { return int(t.rows[row].offset) }

// FailAt gives up with a fault of the row at an offset.
func (t *Table) FailAt(offset int, format string, args ...any) {
	if t.frame != nil {
		abort.At(0, "row %d: %w", offset, fmt.Errorf(format, args...))
	}
	abort.At(t.lineAt(offset), format, args...)
}

// Column returns a column's header, and a function for its cell in an item's row. That is
// nil for the class column, whose cells may be merged.
func (t *Table) Column(name string) (header string, cell func(class, item int) string) {
	at := abort.Must(names.Find("column", name, len(t.names), t.nameOf))
	if at != t.class {
		cell = func(class, item int) string { return Unguard(t.cellsAt(t.Offset(class, item))[at]) }
	}
	return t.names[at], cell
}

// Dropped returns a column's cells in the rows that were left out as incomplete, or because they can never be taken.
func (t *Table) Dropped(header string) (cells []string) {
	column := slices.Index(t.names, header)
	offsets := slices.Concat(t.omitted[omitIncomplete], t.omitted[omitNever])
	slices.Sort(offsets)
	for _, offset := range offsets {
		if cell := cellAt(t.cellsAt(offset), column); column >= 0 && !isError(cell) {
			cells = append(cells, Unguard(cell))
		}
	}
	return cells
}

// Regroup follows the problem to classes that hold these items, each given by its place among all that were read.
func (t *Table) Regroup(classes [][]int) {
	read := t.rows
	t.rows, t.first = nil, []int32{0}
	for _, items := range classes {
		for _, at := range items {
			t.rows = append(t.rows, read[at])
		}
		t.first = append(t.first, int32(len(t.rows)))
	}
}

// describes reports whether a problem still has the classes and items that were read.
func (t *Table) describes(p kernel.Problem) bool {
	same := len(p.Classes) == len(t.first)-1
	for i, class := range p.Classes {
		same = same && len(class.Items) == int(t.first[i+1]-t.first[i])
	}
	return same
}

package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel"
)

// row is what is known of a row besides its item.
type row struct {
	offset int32
	class  int32 // or −1 if it has none
	marks  marks
}

// is reports whether the row has any of some marks.
func (r row) is(m marks) bool { return r.marks&m != 0 }

type marks uint16

const (
	lacksNumber marks = 1 << iota
	lacksName         // where other rows have one
	inherits          // its class is that of the row above
	detached          // limits or a class commented out stand above it, so there is no class to inherit
	never             // it cannot be taken
	none              // it is an @none row
	lone              // it has one cell
	unlabelled        // it has no class, no item and no number
	badLabel          // its class, its name or another cell of text that matters is an error
	unsaved           // a cell that matters is a formula without a result
	dropped
)

// missing stands in for a number that a row lacks.
var missing = kernel.Float(math.NaN())

// readRows is the second pass. It makes an item of every row, in one allocation.
func (t *reader) readRows() {
	if len(t.rows) == 0 && t.frame == nil { // a program's filter may well leave none
		abort.At(t.Line, "the table has no items below its header")
	}
	t.fit()
	width := len(t.dimensions)
	source.Expect(len(t.rows), len(t.rows)*width)
	t.items = buffer.Zeroed[kernel.Item](nil, len(t.rows))
	weights := buffer.Zeroed([]kernel.Number{}, len(t.rows)*width)
	var store source.Strings
	above, anyNamed := int32(-1), false
	s := t.scanner(t.body)
	for at := range t.rows {
		r, item := &t.rows[at], &t.items[at]
		s.reread(int(r.offset), len(t.names))
		item.Weights, weights = weights[:width:width], weights[width:]
		item.Name = store.Copy(t.readLabels(s.cells, r))
		anyNamed = anyNamed || item.Name != "" && !r.is(none)
		t.readNumbers(&s, r, item)
		if r.is(detached) {
			above = -1
		}
		switch {
		case t.class < 0 || r.is(unlabelled):
			continue
		case s.cells[t.class] == "":
			r.marks |= inherits
		case r.is(badLabel) && isError(s.cells[t.class]):
			above = -1
		default:
			above = t.findClass(s.start, s.cells[t.class], &store)
		}
		r.class = above
		if above >= 0 {
			t.classes.list[above].rows++
		}
	}
	for at := 0; (!anyNamed || t.frame != nil) && at < len(t.rows); at++ {
		t.rows[at].marks &^= lacksName
	}
}

// readLabels returns the row's name.
func (t *reader) readLabels(cells []string, r *row) string {
	for at := range t.columns {
		if t.columns[at].label && isError(cells[at]) {
			r.marks |= badLabel
			if cells[at] == Unsaved {
				r.marks |= unsaved
			}
		}
	}
	if t.isNone(cells) {
		r.marks |= none
		return NoneMark
	}
	if t.item >= 0 && cells[t.item] == "" {
		r.marks |= lacksName
	}
	return Unguard(cellAt(cells, t.item))
}

func (t *reader) readNumbers(s *scanner, r *row, item *kernel.Item) {
	item.Value = t.number(s, t.objective, r)
	for k, at := range t.dimensions {
		item.Weights[k] = t.number(s, at, r)
	}
	if t.copies >= 0 && !r.is(none) {
		item.Copies = t.readCopies(s, r)
	}
	if !r.is(lacksNumber) || t.frame != nil {
		return
	}
	if countFilled(s.cells) == 1 {
		r.marks |= lone
	}
	isPresent := func(n kernel.Number) bool { return n != missing }
	hasLabel := !isNothing(item.Name) || !isNothing(cellAt(s.cells, t.class))
	if !hasLabel && !isPresent(item.Value) && !slices.ContainsFunc(item.Weights, isPresent) {
		r.marks |= unlabelled
	}
}

func (t *reader) number(s *scanner, column int, r *row) kernel.Number {
	cell, c := s.cells[column], &t.columns[column]
	if t.frame != nil && t.frame.direct[column] && t.frame.Cells[column].IsNumber(s.start) {
		return t.frame.Cells[column].Number(s.start)
	}
	if r.is(none) && isNothing(cell) {
		return kernel.Number{}
	}
	if n, err := c.parse(cell); err == nil {
		return n
	}
	if cell == Unsaved {
		r.marks |= unsaved
	}
	// An infinity rules its row out as the worst value, or by breaking a limit.
	tooHigh, tooLow := c.hasMax, c.hasMin
	if column == t.objective {
		tooHigh, tooLow = t.Problem.Minimize, !t.Problem.Minimize
	}
	if sign := notation.Infinity(cell); sign > 0 && tooHigh || sign < 0 && tooLow {
		r.marks |= never
	} else {
		r.marks |= lacksNumber
	}
	return missing
}

func (t *reader) readCopies(s *scanner, r *row) (copies int) {
	c, cell := &t.columns[t.copies], s.cells[t.copies]
	switch n, err := c.parse(cell); {
	case isUnlimited(cell):
		return kernel.Unlimited
	case err != nil:
		r.marks |= lacksNumber
	case n.Sign() == 0:
		r.marks |= never
	default:
		copies, err = strconv.Atoi(n.String())
		if err != nil || copies < 0 {
			t.FailAt(s.start, "column %s: %s is not a number of copies, which must be whole, "+
				"and from 0 to %d; inf is any number", c.title, source.Excerpt(cell), kernel.Unlimited)
		}
	}
	return copies
}

func isUnlimited(cell string) bool {
	return notation.Infinity(cell) > 0 || strings.EqualFold(cell, "unlimited")
}

package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// filterRows drops the rows that are not items, and deals with those that may be but are not whole.
func (t *reader) filterRows() {
	merged := t.frame == nil && t.classesAreMerged()
	lastWhole := len(t.rows) - 1
	for lastWhole >= 0 && t.rows[lastWhole].is(lacksNumber) {
		lastWhole--
	}
	var incomplete []int
	for at := range t.rows {
		r, item := &t.rows[at], &t.items[at]
		classless := r.is(inherits) && (r.class < 0 || !merged)
		nameless := r.is(lacksName) && !t.itemGuessed && t.class >= 0
		switch {
		case r.is(dropped):
			continue
		case r.is(unsaved):
			t.failIncomplete(at, "")
		case t.isHeading(at):
			r.marks |= dropped
			continue
		case r.is(unlabelled), r.is(lone) && at > lastWhole && t.isProse(r):
			t.drop(at, omitNote)
			continue
		case r.is(never) && !classless:
			t.drop(at, omitNever)
		case r.is(lacksNumber | badLabel), classless, nameless:
			incomplete = append(incomplete, at)
			t.drop(at, omitIncomplete)
			if classless || r.is(lone) {
				continue
			}
		case r.is(none) && isFree(item):
			r.marks |= dropped
			t.classes.list[r.class].optional = true
		}
		if r.class >= 0 { // even if it is left with no item, which makes the problem infeasible
			t.classes.list[r.class].real = true
		}
	}
	t.checkIncomplete(incomplete)
}

// isHeading reports whether a row has only a class, which the rows below it share.
func (t *reader) isHeading(at int) bool {
	r := t.rows[at]
	return r.is(lone) && !r.is(inherits) && r.class >= 0 && at+1 < len(t.rows) && t.rows[at+1].class == r.class
}

func isFree(item *kernel.Item) bool {
	isNonZero := func(n kernel.Number) bool { return n.Sign() != 0 }
	return !isNonZero(item.Value) && !slices.ContainsFunc(item.Weights, isNonZero)
}

// isProse reports whether a row's one cell is a footnote, and not a name that lacks its numbers.
func (t *reader) isProse(r *row) bool {
	text := strings.Join(t.cellsAt(int(r.offset)), "")
	return strings.Count(text, " ") >= 2 || strings.Contains(text, ":") || strings.IndexByte("*(†", text[0]) >= 0
}

// classesAreMerged reports whether blank class cells come from merged ones. Where names
// are written again on row after row, a blank is a gap in the data instead.
func (t *reader) classesAreMerged() bool {
	blanks, repeats := 0, 0
	newest, above := int32(-1), int32(-1)
	for _, r := range t.rows {
		switch {
		case r.is(dropped | none | lone | unlabelled | badLabel):
			continue
		case r.is(inherits):
			blanks++
		case r.class == above:
			return false
		case r.class <= newest:
			repeats++
		}
		newest, above = max(newest, r.class), r.class
	}
	return repeats < max(blanks, 1)
}

// checkIncomplete refuses the first incomplete row, unless such rows are to be left out. Where leaving them
// out may hide a misread table, it does not advise that, and warns if it is done.
func (t *reader) checkIncomplete(rows []int) {
	switch doubt := t.skippingDoubt(rows); {
	case rows == nil:
	case !t.SkipIncomplete && doubt == "":
		t.failIncomplete(rows[0], ", or leave such rows out with Options.Table.SkipIncomplete")
	case !t.SkipIncomplete:
		t.failIncomplete(rows[0], "; "+doubt)
	case doubt != "":
		t.Warnf("incomplete rows are left out, but %s", doubt)
	}
}

// skippingDoubt says why some incomplete rows may be more than gaps in the data, or returns "".
func (t *reader) skippingDoubt(rows []int) string {
	if 2*len(rows) > len(t.rows) {
		return fmt.Sprintf("%d of the %d rows are so, which suggests a wrong column or a second table",
			len(rows), len(t.rows))
	}
	if t.frame != nil {
		return ""
	}
	for _, at := range rows {
		s := t.rowAt(t.offsetOf(at))
		value := s.cells[t.objective]
		isWords := value != "" && !isPlaceholder(value) && !slices.ContainsFunc(s.cells, isNumber)
		text := strings.Join(s.cells, "")
		isMark := t.rows[at].is(lone) && len(t.names) > 2 && text == strings.ToUpper(text)
		if s.width < t.width || at+1 < len(t.rows) && (isWords || isMark) {
			return fmt.Sprintf("line %d is not shaped like the rows above it; if another table begins there, "+
				"give it a header below a blank row", t.lineAt(s.start))
		}
	}
	return ""
}

// failIncomplete says what an incomplete row lacks. The advice is added to its end.
func (t *reader) failIncomplete(at int, advice string) {
	r, offset := t.rows[at], t.offsetOf(at)
	for column, cell := range t.cellsAt(offset) {
		c := &t.columns[column]
		_, err := c.parse(cell)
		switch {
		case !c.needed && !c.label:
		case cell == Unsaved:
			t.FailAt(offset, "column %s has %s", c.title, UnsavedAdvice)
		case r.is(unsaved):
		case isError(cell):
			t.FailAt(offset, "column %s has the error %s; mend its formula%s", c.title, cell, advice)
		case !c.needed, err == nil, r.is(none) && isNothing(cell), column == t.copies && isUnlimited(cell):
		case cell == "":
			t.FailAt(offset, "column %s is empty, in the row of %s; write 0 if that is meant%s",
				c.title, t.rowName(offset), advice)
		default:
			t.FailAt(offset, "column %s: %w; write a number%s", c.title, err, advice)
		}
	}
	if r.is(inherits) && !r.is(lacksName) {
		t.FailAt(offset, "the row has no class, and it is not plain that it shares that of the row above; "+
			"fill it in%s", advice)
	}
	t.FailAt(offset, "the row of %s names no item; name it, or remove it if it is a total or a note%s",
		t.rowName(offset), advice)
}

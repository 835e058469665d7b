package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// sample is a cell to point at in a message. Its zero value is none.
type sample struct {
	offset int // of its row
	cell   string
}

func (s *sample) note(offset int, cell string) {
	if s.cell == "" {
		*s = sample{offset, cell}
	}
}

// numbers is how a column writes its numbers.
type numbers struct {
	count, blanks, texts, times int                            // of cells; a time also counts as a number
	timeForms                   [notation.AsMinutes + 1]sample // the first time that is written in each way

	point, comma                     sample    // cells that show the decimal mark
	doubtful                         [2]sample // cells such as 1.700, and such as 1,700
	padded, large                    bool      // a doubtful cell ends in 0; a whole one has three digits or more
	withoutUnit, withUnit, otherUnit sample    // a cell but 0 without a unit, the first with one, and one with another
	unit                             string

	Measure
	mark    byte
	plain   bool // its cells are a program's: they have no unit and no groups of digits, but may be True or False
	settled bool // no cell is in doubt, in a column that needs no numbers
}

// isNumeric reports whether every cell is an amount. Times are not, as they may be times of day.
func (n *numbers) isNumeric() bool { return n.count > 0 && n.blanks+n.texts+n.times == 0 }

func (n *numbers) isMostlyNumbers() bool { return n.count > n.texts && n.count > n.blanks }

// observe learns from an item's cell.
func (n *numbers) observe(offset int, cell string) {
	if n.plain {
		cell = frameNumber(cell)
	}
	number, unit := cell, ""
	_, places, isShort := notation.Short(cell)
	ok, isWhole := isShort, places < 0
	if !isShort {
		number, unit, ok = cutNumber(cell)
		isWhole = !strings.ContainsAny(number, ".,")
	}
	if !ok {
		n.observeText(offset, cell)
		return
	}
	n.count++
	if n.withoutUnit.cell == "" && unit == "" && strings.ContainsAny(number, "123456789") {
		n.withoutUnit = sample{offset, cell}
	}
	n.large = n.large || isWhole && (len(number) > 3 || len(number) == 3 && number[0] != '-')
	if !isShort || places == 3 || !isWhole && n.point.cell == "" { // any other would show nothing new
		n.observeNotation(offset, cell, number, unit)
	}
}

func (n *numbers) observeText(offset int, cell string) {
	switch t, isTime := notation.ParseTime(cell); {
	case isTime:
		n.count++
		n.times++
		n.timeForms[t.Shown].note(offset, cell)
		n.hasSeconds = n.hasSeconds || t.Shown != notation.AsNumber && !strings.HasSuffix(cell, ":00")
	case cell == "":
		n.blanks++
	default:
		n.texts++
	}
}

// observeNotation learns the decimal mark and the unit from a cell, which may also be a limit's.
func (n *numbers) observeNotation(offset int, cell, number, unit string) {
	switch mark := notation.Shows(number); {
	case mark == '.':
		n.point.note(offset, cell)
	case mark == ',':
		n.comma.note(offset, cell)
	case notation.Doubtful(number):
		n.doubtful[strings.Count(number, ",")].note(offset, cell)
		n.padded = n.padded || number[len(number)-1] == '0'
	}
	switch {
	case unit == "" || unit == n.unit || n.otherUnit.cell != "":
	case n.unit == "":
		n.unit, n.withUnit = unit, sample{offset, cell}
	case !sameUnit(unit, n.unit):
		n.otherUnit = sample{offset, cell}
	}
}

func sameUnit(a, b string) bool {
	first, usual := notation.Unit(a)
	second, _ := notation.Unit(b)
	return first == second && (usual || len(a) > 1 || a == b)
}

// settleNumbers decides the decimal mark, and with it which columns are dimensions. A column
// that need not hold numbers can be evidence for the mark, but a doubt in it is no error.
func (t *reader) settleNumbers() {
	mark := t.findMark(func(c *column) bool { return c.needed })
	if mark == 0 {
		isWitness := func(c *column) bool { return c.count > 0 && c.texts == 0 && !c.label }
		_ = abort.Try(func() { mark = t.findMark(isWitness) }) // if they disagree, they show nothing
	}
	for at := range t.columns {
		if c := &t.columns[at]; c.needed {
			if where, err := t.settle(c, mark); err != nil {
				t.FailAt(where.offset, "column %s: %w", c.title, err)
			}
		}
	}
	t.chooseDimensions(func(c *column) bool {
		_, err := t.settle(c, cmp.Or(mark, c.shownMark()))
		c.settled = err == nil && (c.point.cell == "" || c.mark != ',') && (c.comma.cell == "" || c.mark == ',')
		return c.settled && c.isNumeric() && t.frame == nil
	})
}

func (n *numbers) shownMark() byte {
	switch {
	case n.comma.cell != "":
		return ','
	case n.point.cell != "":
		return '.'
	}
	return 0
}

func (t *reader) findMark(counts func(*column) bool) byte {
	if t.Mark != 0 {
		return t.Mark
	}
	var all numbers
	for at := range t.columns {
		if c := &t.columns[at]; counts(c) {
			all.point.note(c.point.offset, c.point.cell)
			all.comma.note(c.comma.offset, c.comma.cell)
			if all.point.cell != "" && all.comma.cell != "" {
				t.FailAt(max(all.point.offset, all.comma.offset),
					"column %s: %s and %s use different decimal marks", c.title, source.Excerpt(all.point.cell),
					source.Excerpt(all.comma.cell))
			}
		}
	}
	return all.shownMark()
}

// settle gives a column its mark, or says which cell could be misread.
func (t *reader) settle(c *column, mark byte) (sample, error) {
	c.mark, c.Measure = mark, c.measure()
	for kind, doubt := range c.doubtful {
		if doubt.cell == "" || t.Mark != 0 || c.shownMark() != 0 {
			continue
		}
		written, commaSeparated := ".,"[kind], t.separator == ','
		switch {
		case mark == 0 && written == ',' && (c.unit == "$" || c.unit == "£" || commaSeparated && c.large):
			c.mark = '.'
			if c.needed && c.unit == "" {
				t.Warnf("column %s: %s is read as thousands; if it has decimals, add Options.Decimal = ','", c.title,
					source.Excerpt(doubt.cell))
			}
		case mark == 0 && (written == ',' || !commaSeparated):
			return doubt, notation.Doubt(doubt.cell)
		// Among hundreds, 1.700 is in doubt whatever other columns show: a program that writes 900 would write 1.7.
		case written == cmp.Or(mark, '.') && c.large && (c.padded || !commaSeparated):
			return doubt, notation.Doubt(doubt.cell)
		}
	}
	if long := c.timeForms[notation.AsHours]; c.Time && c.first == notation.AsNumber && long.cell != "" {
		_, err := c.Seconds(long.cell)
		return long, err
	}
	return c.checkUnits()
}

// checkUnits refuses two units in a column. They are not converted: a limit would not say which it is in.
func (c *column) checkUnits() (sample, error) {
	if c.unit == "" {
		return sample{}, nil
	}
	_, inHeader := names.CutUnit(c.name)
	_, usualInHeader := notation.Unit(inHeader)
	_, usual := notation.Unit(c.unit)
	words := strings.FieldsFunc(c.name, func(r rune) bool { return strings.ContainsRune(" _,", r) }) // as in weight_kg
	stated := slices.ContainsFunc(append(words, inHeader), func(word string) bool {
		return word != "" && sameUnit(word, c.unit)
	})
	switch {
	case c.otherUnit.cell != "":
		_, other, _ := cutNumber(c.otherUnit.cell)
		return c.otherUnit, fmt.Errorf("the units %q and %q are mixed, in %s and %s; write the column in one", c.unit,
			other, source.Excerpt(c.withUnit.cell), source.Excerpt(c.otherUnit.cell))
	case !stated && usualInHeader && usual:
		return c.withUnit, fmt.Errorf("the header has the unit %q, but %s has %q; write the column in one", inHeader,
			source.Excerpt(c.withUnit.cell), c.unit)
	case !stated && c.withoutUnit.cell != "" && !notation.IsMoney(c.unit):
		return c.withUnit, fmt.Errorf("%s has the unit %q, but %s has none; if they are in the same unit, put it in "+
			"brackets in the header, as in %q",
			source.Excerpt(c.withUnit.cell), c.unit, source.Excerpt(c.withoutUnit.cell), c.name+" ("+c.unit+")")
	}
	return sample{}, nil
}

// parse reads a cell of a settled column.
func (n *numbers) parse(cell string) (kernel.Number, error) {
	number, places, ok := notation.Short(cell)
	switch {
	case n.Time && (!ok || number.Sign() != 0):
		return n.Seconds(cell)
	case ok && (places < 0 || n.mark != ','):
		return number, nil
	case n.plain:
		return kernel.ParseNumber(frameNumber(cell))
	}
	if number, _, ok := notation.Cut(cell); ok {
		cell = number
	}
	return notation.Parse(cell, n.mark)
}

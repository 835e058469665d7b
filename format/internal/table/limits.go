package table

import (
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
)

// limitMark returns the column in which a row has @max or @min: the class's, or its first.
func (t *reader) limitMark(cells []string) (column int, isLimit bool) {
	column = t.class
	if cellAt(cells, column) == "" {
		column = slices.IndexFunc(cells, isFilled)
	}
	return column, column >= 0 && cells[column][0] == '@' &&
		(strings.EqualFold(cells[column], maxMark) || strings.EqualFold(cells[column], minMark))
}

// eachLimit calls visit with each cell of the limit rows that may hold a limit. The side is
// +1 for an upper limit and −1 for a lower one.
func (t *reader) eachLimit(visit func(offset, column, side int, cell string)) {
	for _, offset := range t.limitRows {
		cells := t.cellsAt(offset)
		mark, _ := t.limitMark(cells)
		side := 1
		if strings.EqualFold(cells[mark], minMark) {
			side = -1
		}
		for at, cell := range cells {
			isOpen := isNothing(cell) || notation.Infinity(cell) == side || isWord(cell, noLimitWords)
			if at != mark && !t.columns[at].ignored && !isOpen {
				visit(offset, at, side, cell)
			}
		}
	}
}

// findLimited marks the columns that the limit rows give a limit.
func (t *reader) findLimited() {
	for _, offset := range t.limitRows {
		t.checkLimitWidth(t.rowAt(offset))
	}
	t.eachLimit(func(offset, at, _ int, cell string) {
		c := &t.columns[at]
		number, unit, ok := cutNumber(cell)
		ok = ok || c.times > 0 && isTime(cell)
		switch {
		case cell == Unsaved:
			t.FailAt(offset, "column %s: the limit is %s", c.title, UnsavedAdvice)
		case at == t.item && !c.needed && (!ok || unit != ""): // the limit's own name
		case ok && !c.needed && (at == t.item || c.count == 0 && c.texts > 0 || unit != "" && c.count <= c.texts):
			t.FailAt(offset, "column %s does not hold numbers, but has the limit %s; move it under the "+
				"column that it limits, or clear the cell if it is a note", c.title, source.Excerpt(cell))
		case ok:
			c.limited, c.needed = true, true
			c.observeNotation(offset, cell, number, unit)
		case c.needed || c.isMostlyNumbers() || isError(cell) && c.count > 0:
			t.FailAt(offset, "column %s: the limit %s is not a number; leave only the number in the cell, "+
				"or clear it if it is a note", c.title, source.Excerpt(cell))
		default:
			t.Warnf("%s: %s in column %s is taken as a note, not a limit; clear the cell, or write a number in it",
				t.placeOf(offset), source.Excerpt(cell), c.title)
		}
	})
}

// checkLimitWidth refuses a short limit row that may have lost a separator. It may have if it
// leaves off a column of numbers, or if it has a limit under the objective.
func (t *reader) checkLimitWidth(s scanner) {
	lacking := t.columns[min(s.width, len(t.columns)):]
	doubt := slices.ContainsFunc(lacking, func(c column) bool { return c.isMostlyNumbers() || c.needed })
	for at, name := range t.names {
		doubt = doubt || isNumber(s.cells[at]) && (at == t.objective || t.objective < 0 && isUsualObjective(name))
	}
	if doubt && slices.ContainsFunc(lacking, func(c column) bool { return c.name != "" }) {
		t.FailAt(s.start, "the limit row on line %d has %d cells, but the header has %d, so its limits may "+
			"be under the wrong columns; give it a cell for each column, blank where there is no limit",
			t.lineAt(s.start), s.width, len(t.names))
	}
}

func (t *reader) readLimits() {
	t.eachLimit(func(offset, at, side int, cell string) {
		c := &t.columns[at]
		if !c.limited {
			return
		}
		dimension := &t.Problem.Dimensions[slices.Index(t.dimensions, at)]
		limit, mark := &dimension.Max, maxMark
		if side < 0 {
			limit, mark = &dimension.Min, minMark
		}
		value, err := c.parse(cell)
		if err != nil {
			t.FailAt(offset, "column %s: %w; leave only the number in the cell, or clear it if it is a note",
				c.title, err)
		}
		if *limit != nil && (*limit).Cmp(value) != 0 {
			t.FailAt(offset, "column %s has two %s limits, %s and %s", c.title, mark, *limit, value)
		}
		*limit = &value
		c.hasMax, c.hasMin = c.hasMax || side > 0, c.hasMin || side < 0
	})
}

package table

import (
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
)

// survey is the first pass. It finds the rows of items and of limits, and shows each column its cells.
func (t *reader) survey() {
	const maxReserved = 1 << 20 // as the lines may all be blank
	t.rows = make([]row, 0, min(strings.Count(t.text, "\n"), maxReserved))
	end := endFinder{reader: t}
	var next marks // of the next item's row
	// The cells of a row that is wider than the header may have shifted into columns that need no numbers.
	var wide sample
	wideRows, last := 0, len(t.names)-1

	s := t.scanner(t.body) // outside the loop, which would allocate one for each row
	for !s.done() {
		if err := s.next(); err != nil {
			if !isComment(cellAt(s.cells, 0)) {
				t.FailAt(s.start, "%w", err)
			}
			continue
		}
		s.pad(len(t.names))
		comment := t.commentColumn(s.cells)
		isFiller := t.frame == nil && (t.isLayout(s.cells) || comment >= 0 && !slices.ContainsFunc(s.cells, isNumber))
		if t.frame == nil && end.endsAt(&s, isFiller) {
			break
		}
		_, isLimit := t.limitMark(s.cells)
		switch {
		case isFiller:
		case comment >= 0 && t.isCommentedOut(&s, comment):
			t.omitted[omitComment] = append(t.omitted[omitComment], s.start)
			if strings.Trim(cellAt(s.cells, t.class), "#/ ") != "" {
				next = detached
			}
		case s.width > len(s.cells) || slices.ContainsFunc(s.cells[last+1:], isFilled):
			if isLimit {
				t.FailAt(s.start, "the limit row has %d cells, but the header has %d; "+
					"put each limit under its column, and remove any note after them", s.width, len(t.names))
			}
			t.failTooWide(s.start, s.width)
		case isLimit:
			t.limitRows = append(t.limitRows, s.start)
			next = detached
		default:
			t.surveyItem(&s, next)
			next = 0
			if s.width > len(t.names) {
				wideRows++
				if isNumber(s.cells[last]) {
					wide.note(s.start, s.cells[last])
				}
			}
		}
	}
	if wide.cell != "" && wideRows < len(t.rows) && !t.columns[last].isNumeric() {
		t.failTooWide(wide.offset, len(t.names)+1)
	}
}

func (t *reader) failTooWide(offset, width int) {
	t.FailAt(offset, "the row has %d cells, but the header has %d; a cell with a %q in it must be in quotes",
		width, len(t.names), t.separator)
}

func (t *reader) surveyItem(s *scanner, m marks) {
	isNone := t.isNone(s.cells)
	t.rows = append(t.rows, row{offset: int32(s.start), class: -1, marks: m})
	if class := cellAt(s.cells, t.class); class != t.classes.lastCell {
		t.classes.lastCell = class
		t.classes.runs++
	}
	if len(t.rows)%fitInterval == 0 {
		t.fit()
	}
	for at := range t.columns {
		c := &t.columns[at]
		if (c.needed || !c.ignored && at != t.class && at != t.item) && (!isNone || !isNothing(s.cells[at])) {
			c.observe(s.start, s.cells[at])
		}
	}
	if s.width < len(t.names) && !isNone && t.shortRow.cell == "" && slices.ContainsFunc(s.cells, isNumber) {
		t.shortRow.note(s.start, firstFilled(s.cells))
	}
}

func (t *reader) isNone(cells []string) bool {
	item := cellAt(cells, t.item)
	return t.class >= 0 && len(item) == len(NoneMark) && strings.EqualFold(item, NoneMark)
}

// fitInterval is how many rows or classes are read between checks that they fit in memory.
const fitInterval = 1 << 16

// fit refuses the table if what is known of it so far is too large.
func (t *reader) fit() {
	size := source.Size{Items: int64(len(t.rows)), Dimensions: int64(len(t.dimensions))}
	size.Classes = int64(len(t.classes.list))
	if t.class < 0 {
		size.Classes = size.Items
	}
	abort.On(source.Fit(size))
}

// isLayout reports whether a row is blank, a ruled line, or the header again.
func (h *Header) isLayout(cells []string) bool {
	return !slices.ContainsFunc(cells, isFilled) || isRule(cells) || h.isHeaderAgain(cells)
}

// isRule reports whether a row that is not blank is a line of dashes, or the fence of a Markdown block.
func isRule(cells []string) bool {
	first := firstFilled(cells)
	if first[0] == '`' {
		return strings.HasPrefix(first, "```") && countFilled(cells) == 1
	}
	return len(first) > 2 && (first[1] == '-' || first[1] == '=') &&
		!slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-=+: ") != "" })
}

func (h *Header) isHeaderAgain(cells []string) bool {
	isName := func(cell, name string) bool {
		return len(Unguard(cell)) == len(name) && strings.EqualFold(Unguard(cell), name)
	}
	return slices.EqualFunc(cells[:len(h.names)], h.names, isName) && countFilled(cells[len(h.names):]) == 0
}

// commentColumn returns where a row seems to be commented out, which is in its first cell or its class, or else −1.
func (t *reader) commentColumn(cells []string) int {
	for _, column := range [...]int{slices.IndexFunc(cells, isFilled), t.class} {
		if t.frame == nil && isComment(cellAt(cells[:len(t.columns)], column)) {
			return column
		}
	}
	return -1
}

// hashUse is what a # at the start of a full row means in a column.
type hashUse int

const (
	hashUnknown   hashUse = iota
	hashNames             // every row starts with one, as in #1 or #ff0000
	hashComments          // the other rows start with numbers
	hashAmongText         // a comment, but #1 could be a name
)

// isCommentedOut tells a comment with numbers in it from a name that starts with #.
func (t *reader) isCommentedOut(s *scanner, column int) bool {
	c, cell := &t.columns[column], s.cells[column]
	if c.hashes == hashUnknown {
		c.hashes = t.findHashUse(column)
	}
	attached := cell[0] == '#' && len(cell) > 1 && cell[1] != ' ' && cell[1] != '@'
	if attached && c.hashes == hashAmongText && isDigit(cell[1]) {
		t.FailAt(s.start, "%s could be a name or a row commented out; "+
			"write '%s for a name, or a space after the # for a comment", source.Excerpt(cell), cell)
	}
	return !attached || c.hashes != hashNames
}

func (t *reader) findHashUse(column int) hashUse {
	for s := t.scanner(t.body); !s.done() && s.next() == nil; {
		s.pad(len(t.names))
		first := s.cells[column]
		isPlain := first != "" && first[0] != '@' && !isComment(first)
		if isPlain && !t.isLayout(s.cells) && slices.ContainsFunc(s.cells, isNumber) {
			if isNumber(first) {
				return hashComments
			}
			return hashAmongText
		}
	}
	return hashNames
}

// warnOfShortRow warns if a row ends before a column that has a number in every other.
func (t *reader) warnOfShortRow() {
	if t.shortRow.cell == "" {
		return
	}
	lacking := t.columns[t.rowAt(t.shortRow.offset).width:]
	isFull := func(c column) bool { return !c.needed && c.blanks == 1 && c.texts == 0 && c.count > 0 }
	if at := slices.IndexFunc(lacking, isFull); at >= 0 {
		t.Warnf("line %d has fewer cells than the header, and none for column %s; if an earlier one is "+
			"missing, its numbers are in the wrong columns", t.lineAt(t.shortRow.offset), lacking[at].title)
	}
}

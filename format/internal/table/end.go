package table

import (
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
)

// A table ends where another begins. That shows as a new header, which has words where the table has
// numbers, or as a section mark, which is a row of one cell above such a header or above rows of
// another width. A row that only lacks its numbers looks much the same, so the words must not be
// placeholders such as n/a, and one word alone counts only after a break.

// lookAhead is how many rows, blank ones too, may stand between a mark, its header and its first rows.
const lookAhead = 12

// endFinder watches the rows of the first pass.
type endFinder struct {
	*reader
	gap, lastGap int // the blank rows and comments before this row, and before the last
	lastWidth    int
	repeated     bool // the header has come again after a break
	probe        int  // a column in which the last row had a number
}

// endsAt reports whether the table ends before a row. A filler is blank, a remark, a ruled
// line or the header again.
func (e *endFinder) endsAt(s *scanner, isFiller bool) bool {
	if !isFiller || isNumbered(s.cells) && !e.isHeaderAgain(s.cells) {
		afterBreak := e.gap > e.lastGap // some files have a blank line after every row
		if cell := s.cells[e.probe]; afterBreak || !isNumber(cell) || year(cell) > 0 || !hasSeveral(s.cells) {
			e.probe = max(0, slices.IndexFunc(s.cells[:len(e.names)], isNumber))
			if len(e.rows) > 0 && e.begins(e.rowsFrom(s.start), afterBreak) {
				e.warnOfEnd(s)
				return true
			}
		}
		e.lastGap, e.gap = e.gap, 0
		e.lastWidth = s.width
	}
	if isFiller {
		if e.gap > e.lastGap && len(e.rows) > 0 && !e.repeated && e.isHeaderAgain(s.cells) {
			e.repeated = true
			e.Warnf("%s repeats the header, so the rows below it are read as part of the same table",
				e.placeOf(s.start))
		}
		e.gap++
	}
	return false
}

func (e *endFinder) warnOfEnd(s *scanner) {
	rest := "the rest"
	if strings.Contains(e.text[s.start:], maxMark) || strings.Contains(e.text[s.start:], minMark) {
		rest += ", with its row of limits,"
	}
	e.Warnf("the table ends before %s, where another begins with %s; %s is left out",
		e.placeOf(s.start), source.Excerpt(firstFilled(s.cells)), rest)
}

// isNumbered reports whether a row starts with #, as the header of a column of numbered rows and not as a comment.
func isNumbered(cells []string) bool { return hasSeveral(cells) && firstFilled(cells) == "#" }

func hasSeveral(cells []string) bool {
	return len(cells) > 1 && cells[0] != "" && cells[1] != "" || countFilled(cells) > 1
}

// rowsFrom returns the next rows that are not blank, each with as many cells as it is written with.
func (e *endFinder) rowsFrom(offset int) (rows [][]string) {
	s := e.scanner(offset)
	for range lookAhead {
		if s.done() || s.next() != nil || len(rows) > 2 && hasSeveral(rows[len(rows)-3]) {
			break
		}
		if countFilled(s.cells) > 0 && !isRule(s.cells) {
			rows = append(rows, slices.Clone(s.cells))
		}
	}
	return rows
}

// begins reports whether some rows are the start of another table.
func (e *endFinder) begins(rows [][]string, afterBreak bool) bool {
	marks := slices.IndexFunc(rows, hasSeveral)
	if marks < 0 {
		return false
	}
	first, next := rows[marks], append(rows, nil)[marks+1]
	if _, isLimit := e.limitMark(first); isLimit || isComment(firstFilled(first)) && !isNumbered(first) {
		return false
	}
	reshaped := len(first) != e.width && len(next) == len(first)
	if marks > 0 && reshaped && len(first) != e.lastWidth {
		return true
	}
	words := e.headerWords(first, next, afterBreak || marks > 0)
	switch {
	case words == 0 || marks > 0:
		return words > 0
	case afterBreak:
		return next != nil
	case !slices.ContainsFunc(next, isNumber):
		return false
	}
	isOurs := func(name string) bool { return name != "" && e.Matches(name) != nil }
	return words > 1 || reshaped || slices.ContainsFunc(first, isOurs)
}

// headerWords counts the words of a row that stand below the table's numbers or above those of the
// next row. It returns 0 if the row cannot be a header.
func (e *endFinder) headerWords(row, next []string, afterBreak bool) int {
	reachesClass := e.class >= 0 && slices.ContainsFunc(row[min(e.class, len(row)):], isFilled)
	if reachesClass && row[e.class] == cellAt(next, e.class) { // two rows of one class
		return 0
	}
	var words []string
	var numbers []int
	for at, cell := range row {
		heads := at < len(e.columns) && e.columns[at].count > e.columns[at].texts || isNumber(cellAt(next, at))
		switch {
		case isNumber(cell):
			numbers = append(numbers, at)
		case cell == "" || cell == "#" || !heads:
		case isPlaceholder(cell) || len(words) > 0 && cell == words[len(words)-1] || cell[0] == '@':
			return 0
		default:
			words = append(words, cell)
		}
	}
	isBare := func(at int) bool { // as a name such as "30 days" is not
		_, unit, _ := cutNumber(row[at])
		return unit == ""
	}
	switch {
	case e.areYears(row, numbers, afterBreak):
		return len(words) + len(numbers)
	case len(numbers) > 0 && (!afterBreak || len(words) <= len(numbers) || slices.ContainsFunc(numbers, isBare)):
		return 0
	case len(words) > 0 && e.anySampled(func(above []string) bool { return e.sharesValue(row, above) }):
		return 0
	}
	return len(words)
}

// sharesValue reports whether a row has the class of another, or the same word in place of a number.
func (e *endFinder) sharesValue(row, other []string) bool {
	for at, cell := range row[:min(len(row), len(e.columns))] {
		if cell != "" && cell == cellAt(other, at) && (at == e.class || e.columns[at].count > e.columns[at].texts) {
			return true
		}
	}
	return false
}

// anySampled reports whether one of the table's first rows passes a test.
func (e *endFinder) anySampled(test func(row []string) bool) bool {
	s := e.scanner(e.body)
	for range min(len(e.rows), sampledRows) {
		if s.next() == nil && test(s.cells) {
			return true
		}
	}
	return false
}

// year returns 0 for a cell that cannot be one. A program may have written it as 2024.0 or 2,024.
func year(cell string) int {
	if len(cell) < len("2024") || len(cell) > len("2,024.0") || cell[0] != '1' && cell[0] != '2' {
		return 0
	}
	digits := cell[:1] + strings.TrimLeft(cell[1:], ".,' \u00a0")
	if year := wholeNumber(digits); year >= 1900 && year <= 2100 {
		return year
	}
	return 0
}

// areYears reports whether a row's numbers are years in sequence that head their columns: the row is
// called so, or it follows a break and the table's first rows have no numbers of that size.
func (e *endFinder) areYears(row []string, columns []int, afterBreak bool) bool {
	for i := 1; i < len(columns); i++ {
		last, this := year(row[columns[i-1]]), year(row[columns[i]])
		if this == 0 || this != last+1 && this != last-1 {
			return false
		}
	}
	if isCalled := isWord(firstFilled(row), yearWords); len(columns) < 2 || isCalled || !afterBreak {
		return len(columns) >= 2 && isCalled
	}
	isAlike := func(above []string) bool {
		return !slices.ContainsFunc(columns, func(at int) bool {
			return len(cellAt(above, at)) != len(row[at]) || !isNumber(above[at])
		})
	}
	if e.anySampled(isAlike) {
		e.Warnf("the row of %s is taken as an item; if it is the header of another table, call its first column year",
			source.Excerpt(firstFilled(row)))
		return false
	}
	return true
}

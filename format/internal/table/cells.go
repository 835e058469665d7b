package table

import (
	"cmp"
	"errors"
	"strings"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
)

// maxCells are kept of a row. Any more are only counted.
const maxCells = 1 << 20

var errQuote = errors.New("a quote is left open; a cell with a quote in it must be in quotes, with that quote doubled")

// scanner cuts text into rows of tidied cells, which share its memory. Unlike encoding/csv,
// it takes a quote within a cell, as in 5" disk, as it stands.
type scanner struct {
	text      string
	separator byte // a space stands for any run of them
	at        int

	start int // of the last row
	cells []string
	width int // how many cells it had

	frame  *Frame // if set, it is read in place of the text
	buffer []byte
	store  *source.Strings
}

func (s *scanner) done() bool { return s.at >= len(s.text) && (s.frame == nil || s.at >= s.frame.Rows) }

// next reads a row. After a fault it is at the next line.
func (s *scanner) next() error {
	if s.frame != nil {
		s.nextOfFrame()
		return nil
	}
	text, separator := s.text, s.separator
	at := s.at
	cells, width := s.cells[:0], 0
	s.start = at
	for {
		for at < len(text) && text[at] == ' ' {
			at++
		}
		from := at
		cell, quoted := "", false
		if at < len(text) && text[at] == '"' {
			cell, at, quoted = s.quoted(at)
			if at < 0 {
				line, _, _ := strings.Cut(text[s.start:], "\n")
				s.cells, s.at = cells, s.start+len(line)+1
				return errQuote
			}
		}
		if !quoted {
			for at < len(text) && text[at] != separator && text[at] != '\n' {
				at++
			}
			cell = text[from:at]
		}
		width++
		if width <= maxCells {
			if n := len(cell); n > 0 && (!names.IsVisible(cell[0]) || !names.IsVisible(cell[n-1])) {
				cell = names.Tidy(cell)
			}
			cells = append(cells, cell)
		}
		at++
		if at > len(text) || text[at-1] == '\n' {
			break
		}
	}
	if separator == ' ' && width > 1 && cells[len(cells)-1] == "" {
		cells, width = cells[:len(cells)-1], width-1
	}
	s.cells = cells
	s.width = width
	s.at = at
	return nil
}

// quoted reads a cell that opens with a quote, and returns where it ends. If more follows
// the closing quote, as in "Big" Mac, the quotes belong to the cell, and ok is false. If such quotes
// span lines, they may have swallowed rows. Then, or if no quote closes, the end is −1.
func (s *scanner) quoted(open int) (cell string, end int, ok bool) {
	for end = open + 1; ; end++ {
		length := strings.IndexByte(s.text[end:], '"')
		if length < 0 {
			return "", -1, false
		}
		end += length + 1
		if end == len(s.text) || s.text[end] != '"' {
			break
		}
	}
	cell, closed := s.text[open+1:end-1], end
	for end < len(s.text) && s.text[end] == ' ' && s.separator != ' ' {
		end++
	}
	switch {
	case end == len(s.text) || s.text[end] == s.separator || s.text[end] == '\n':
		return strings.ReplaceAll(cell, `""`, `"`), end, true
	case strings.Contains(cell, "\n"):
		return "", -1, false
	}
	return "", closed, false
}

// pad gives the row at least a number of cells.
func (s *scanner) pad(count int) {
	for len(s.cells) < count {
		s.cells = append(s.cells, "")
	}
}

// reread reads a row that has been read before, and pads it.
func (s *scanner) reread(offset, count int) {
	s.at = offset
	_ = s.next()
	s.pad(count)
}

// cellAt returns "" for a column that the row lacks, or that is −1.
func cellAt(row []string, column int) string {
	if column >= 0 && column < len(row) {
		return row[column]
	}
	return ""
}

func firstFilled(cells []string) string { return cmp.Or(cells...) }

func isFilled(cell string) bool { return cell != "" }

func countFilled(cells []string) (filled int) {
	for _, cell := range cells {
		if cell != "" {
			filled++
		}
	}
	return filled
}

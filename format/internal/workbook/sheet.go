package workbook

import (
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/noise"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// Sheet is the content of one.
type Sheet struct {
	Name, Text string
	// Formats holds each column's number format; see [table.Options].
	Formats []string
	// Doubts are warnings, should the sheet be used.
	Doubts []string
}

// Read returns a sheet. That of a chart is empty.
func (b *Book) Read(name string) Sheet {
	var part string
	for _, sheet := range b.main.Sheets {
		if sheet.Name == name {
			part = b.targets[sheet.Relation]
		}
	}
	r := cellReader{shared: b.strings, at: place{-1, -1}}
	b.walk(part, r.open, r.close)
	b.settleFormulas(r.rows, r.anyComputed)
	r.fillMerged()
	s := speller{Book: b}
	text := s.asCSV(r.rows)
	return Sheet{name, text, b.columnFormats(r.rows), s.doubts(r.hidden)}
}

// fillMerged copies each merged cell down its first column. It is not copied across, where it
// is a title, or one number that would count twice.
func (r *cellReader) fillMerged() {
	for _, name := range r.merged {
		first, last, ok := parseRange(name)
		if !ok || r.rows.at(first) == (cell{}) {
			continue
		}
		for row := first.row + 1; row <= min(last.row, len(r.rows)-1); row++ {
			r.grow(max(1, first.column+1-len(r.rows[row])))
			if r.rows[row] != nil {
				r.rows[row] = padded(r.rows[row], first.column+1)
				r.rows[row][first.column] = r.rows.at(first)
			}
		}
	}
}

// speller turns cells into text, and keeps what the user should hear of it.
type speller struct {
	*Book
	repairs      int
	firstRepair  string
	firstUnsaved string
}

// asCSV gives every row that is not blank as many cells as the widest.
func (s *speller) asCSV(rows grid) string {
	var text strings.Builder
	width := 2
	for _, row := range rows {
		width = max(width, len(row))
	}
	for r, row := range rows {
		for column := 0; row != nil && column < width; column++ {
			spelt := s.spell(rows.at(place{r, column}), place{r, column})
			abort.On(source.FitText(int64(text.Len() + len(spelt))))
			if column > 0 {
				text.WriteByte(',')
			}
			text.WriteString(spelt)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

var quoter = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")

func (s *speller) spell(c cell, p place) string {
	text := c.text
	switch c.kind {
	case unsaved, savedZero:
		if s.firstUnsaved == "" {
			s.firstUnsaved = p.String()
		}
		return table.Unsaved
	case number, result:
		if spelt, ok := s.styleOf(c).shows.Spell(parseFloat(text), s.main.Properties.From1904); ok {
			return spelt
		}
		text = s.spellNumber(c, p)
	}
	if strings.ContainsAny(text, ",\"\r\n") {
		return `"` + quoter.Replace(text) + `"`
	}
	return text
}

// typedDigits is the most that a spreadsheet keeps of a number that is typed in.
const typedDigits = 15

// spellNumber returns the decimal that a stored float stands for. Excel stores 0.1 as
// 0.10000000000000001, and 0.1+0.2 as 0.30000000000000004, which would break a limit of 0.3.
func (s *speller) spellNumber(c cell, p place) string {
	if !strings.ContainsAny(c.text, ".eE") || c.kind == number && len(c.text) < typedDigits && isShort(c.text) {
		return c.text
	}
	value := parseFloat(c.text)
	if !isFinite(value) {
		return c.text
	}
	stored := kernel.Float(value)
	// LibreOffice and pasting as values save a computed number with just as many digits.
	wasTyped := c.kind == number &&
		len(strings.TrimLeft(strings.Replace(stored.String(), ".", "", 1), "-0")) < typedDigits
	if s.Exact || wasTyped {
		return stored.String()
	}
	meant := noise.Decimal(stored)
	if meant.Cmp(stored) != 0 {
		s.repairs++
		if s.repairs == 1 {
			s.firstRepair = fmt.Sprintf("cell %s, where %s is read as %s", p, stored, meant)
		}
	}
	return meant.String()
}

func isShort(text string) bool {
	_, _, ok := notation.Short(text)
	return ok
}

func (s *speller) doubts(hiddenRows int) (doubts []string) {
	if hiddenRows > 0 {
		doubts = append(doubts,
			fmt.Sprintf("hidden or filtered rows are read like the others, and the sheet has %d", hiddenRows))
	}
	if s.firstUnsaved != "" {
		doubts = append(doubts, fmt.Sprintf("cell %s has %s", s.firstUnsaved, table.UnsavedAdvice))
	}
	if s.repairs > 0 {
		doubts = append(doubts, fmt.Sprintf("floating-point noise is removed from %d of the numbers, first in %s; "+
			"Options.Exact keeps it", s.repairs, s.firstRepair))
	}
	return doubts
}

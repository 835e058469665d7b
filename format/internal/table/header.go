package table

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
)

// The separators are tried in this order.
const usualSeparators = ",;\t|"
const separators = usualSeparators + "^~:!\\\x1f\x01 "

// Header is the row that names a table's columns.
type Header struct {
	Line       int
	Confidence Confidence

	names       []string
	width       int
	text        string // the whole table
	separator   byte
	start, body int    // offsets of this row and the next
	passed      int    // the line of an earlier table's header, or 0
	frame       *Frame // in place of the text

	countedTo, counted int // an offset, and the lines before it
}

// Confidence is how surely a line is a header.
type Confidence int

// The degrees.
const (
	Shaped Confidence = iota + 1 // words, above a row of as many cells with a number
	Named                        // it names the class column or the objective
	Sure                         // both
)

func (h *Header) scanner(at int) scanner {
	return scanner{text: h.text, separator: h.separator, at: at, frame: h.frame}
}

// rowAt returns a row that has been read before, with at least one cell for each column.
func (h *Header) rowAt(offset int) scanner {
	s := h.scanner(offset)
	s.cells = make([]string, 0, len(h.names))
	s.reread(offset, len(h.names))
	return s
}

func (h *Header) cellsAt(offset int) []string { return h.rowAt(offset).cells[:len(h.names)] }

func (h *Header) nameOf(column int) string { return h.names[column] }

// Matches returns the columns that a name may mean.
func (h *Header) Matches(name string) []int { return names.Matches(name, len(h.names), h.nameOf) }

// candidates yields each of the first lines that has words, as cut by each separator.
func candidates(text string) iter.Seq[*Header] {
	// a header may end past this, but not start there
	const maxOffset = 1 << 20
	isLetter := func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' } // but those of 1e5
	return func(yield func(*Header) bool) {
		number, offset := 0, 0
		for line := range strings.Lines(text) {
			number++
			if number > source.MaxTitleLines || offset > maxOffset {
				return
			}
			for i := 0; i < len(separators) && strings.ContainsFunc(line, isLetter); i++ {
				s := scanner{text: text, separator: separators[i], at: offset}
				if !maySeparate(s.separator, line) || s.next() != nil {
					continue
				}
				for at, name := range s.cells {
					s.cells[at] = Unguard(name)
				}
				h := &Header{Line: number, names: s.cells, width: s.width, text: text, separator: s.separator}
				h.start, h.body = offset, s.at
				if !yield(h) {
					return
				}
			}
			offset += len(line)
		}
	}
}

// maySeparate allows the comma even in a line of one cell, and spaces only where no usual separator is.
func maySeparate(separator byte, line string) bool {
	if separator == ' ' && strings.ContainsAny(line, usualSeparators) {
		return false
	}
	return separator == ',' || strings.IndexByte(line, separator) >= 0
}

// FindHeader returns the likeliest header, below any title, or nil.
func FindHeader(text string, o Options) (best *Header) {
	bestScore := 0
	for h := range candidates(text) {
		score := h.score(o)
		if score == 0 || score < bestScore {
			continue
		}
		if best == nil || h.displaces(best, score > bestScore, o) {
			best, bestScore = h, score
		}
		if bestScore == 2*int(Sure) {
			break
		}
	}
	return best
}

// displaces reports whether h, and not an earlier header that scores less or as much, is the table's.
// A title or a list of settings may share a word with the header, but is narrower, and has neither
// the columns that are limited nor several numbers to a row.
func (h *Header) displaces(earlier *Header, scoresMore bool, o Options) bool {
	wider := h.Confidence == Named && countFilled(h.names) > countFilled(earlier.names) &&
		countNumbers(h.names) == 0
	if !scoresMore && !wider {
		return false
	}
	numbers := earlier.numbersPerRow(o)
	if numbers == 0 || earlier.Line == h.Line {
		h.passed = earlier.passed
		return true
	}
	h.passed = earlier.Line
	limited := slices.Concat(o.Max, o.Min)
	return !earlier.hasAll(limited) || h.hasAll(limited) && (scoresMore || numbers == 1 && len(limited) == 0)
}

func (h *Header) hasAll(columns []string) bool {
	return !slices.ContainsFunc(columns, func(name string) bool { return h.Matches(name) == nil })
}

// numbersPerRow returns the fewest numbers in the next two rows, or 0 unless each has its objective.
func (h *Header) numbersPerRow(o Options) int {
	objective, fewest := h.objectiveOf(o), len(h.names)
	s := h.scanner(h.body)
	for range 2 {
		if objective < 0 || s.done() || s.next() != nil || !isNumber(cellAt(s.cells, objective)) {
			return 0
		}
		fewest = min(fewest, countNumbers(s.cells))
	}
	return fewest
}

func countNumbers(cells []string) int {
	return len(cells) - len(slices.DeleteFunc(slices.Clone(cells), isNumber))
}

// objectiveOf returns a column that may be the objective, or −1.
func (h *Header) objectiveOf(o Options) int {
	if named := cmp.Or(o.Maximize, o.Minimize); named != "" {
		return h.firstOf(named)
	}
	return slices.IndexFunc(h.names, isUsualObjective)
}

// score sets the confidence. It returns twice that, less one if the line could also be a sentence,
// as it could if its separator is an unusual one. It returns 0 for a line that is no header.
func (h *Header) score(o Options) int {
	if countFilled(h.names) < 2 {
		return 0
	}
	prose := strings.IndexByte(usualSeparators, h.separator) < 0
	if name, commented := strings.CutPrefix(h.names[0], "#"); commented { // as NumPy writes one
		name = names.Tidy(name)
		if name != "" && !slices.Contains(o.named(), h.names[0]) {
			h.names[0], prose = name, true
		}
	}
	hasClass := h.Matches(cmp.Or(o.Class, "class")) != nil
	hasObjective := h.objectiveOf(o) >= 0
	words := countFilled(h.names) - countNumbers(h.names)
	switch {
	case prose && !h.topsRow():
		return 0
	case hasClass && hasObjective:
		h.Confidence = Sure
	case hasClass || hasObjective && words > 1:
		h.Confidence = Named
	case !prose && 2*words > countFilled(h.names) && h.topsRow():
		h.Confidence = Shaped
	default:
		return 0
	}
	if prose {
		return 2*int(h.Confidence) - 1
	}
	return 2 * int(h.Confidence)
}

// named returns the columns that the options name.
func (o Options) named() []string {
	return slices.Concat([]string{o.Class, o.Item, o.Maximize, o.Minimize, o.Copies}, o.Ignore, o.Max, o.Min, o.Needed,
		o.Labels)
}

// topsRow reports whether one of the next rows has as many cells, and a number.
func (h *Header) topsRow() bool {
	s := h.scanner(h.body)
	for tried := 0; tried < 3 && !s.done() && s.next() == nil; {
		if s.width == h.width && slices.ContainsFunc(s.cells, isNumber) {
			return true
		}
		if s.width == h.width && h.separator != ' ' && countFilled(s.cells) > 0 || strings.HasPrefix(s.cells[0], "@") {
			tried++
		} else if countFilled(s.cells) > 0 {
			break
		}
	}
	return false
}

// checkAbove refuses rows and limits that stand above the header, where they would be lost.
func (t *reader) checkAbove() {
	if t.passed > 0 {
		t.Warnf("the table on line %d is read, and another above it, on line %d, is left out", t.Line, t.passed)
	}
	for s := t.scanner(0); s.at < t.start; {
		if s.next() != nil {
			continue
		}
		if _, isLimit := t.limitMark(s.cells); isLimit {
			t.FailAt(s.start, "the limits are above the header; move them below it")
		}
		sameShape := s.width == t.width && countFilled(s.cells) == countFilled(t.names)
		if s.at >= t.start && sameShape && isNumber(s.cells[t.objective]) && !isComment(s.cells[0]) {
			t.FailAt(s.start, "this looks like a row of the table, but the header is below it; "+
				"move the header to the top")
		}
	}
}

// firstOf returns the column of the first of some names that the header has, or −1.
func (h *Header) firstOf(wanted ...string) int {
	for _, name := range wanted {
		if found := h.Matches(name); name != "" && found != nil {
			return found[0]
		}
	}
	return -1
}

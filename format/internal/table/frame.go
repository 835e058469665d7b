package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Cells is a column of a program's table.
type Cells interface {
	// AppendText appends a cell's text, or nothing for a blank.
	AppendText(text []byte, row int) []byte
	// IsNumber reports whether Number may stand in for a cell's text, which is quicker.
	IsNumber(row int) bool
	Number(row int) kernel.Number
}

// RowIndices is a column that has each row's index as its text.
type RowIndices struct{ Cells }

// AppendText appends the index.
func (RowIndices) AppendText(text []byte, row int) []byte {
	return strconv.AppendInt(text, int64(row), 10)
}

// IsNumber reports false.
func (RowIndices) IsNumber(int) bool { return false }

// Frame is a program's table, in which nothing is there for show: every record is a row, and only the columns that
// are asked for are dimensions. It has the same reader as a text, with a row's index in place of its offset.
type Frame struct {
	Columns []string
	Cells   []Cells
	Rows    int

	NoClass  bool     // a column called class is not the class column
	Classes  []string // classes that there are even if they have no row
	Minimize *bool    // overrides the sense that the objective's name implies
	Numbered bool     // a row without a name is called by its index

	// Places has each row's index among the rows of its class, or −1 for a limit row. Read sets it.
	Places []int
	direct []bool // by column: the reader is taking its numbers from Cells, and has no use for their text
}

// Read is [Read] without the steps that look for what a person adds for show, such as totals.
func (f *Frame) Read(file source.File, options Options) *Table {
	options.Mark = '.'
	f.direct = make([]bool, len(f.Columns))
	defer clear(f.direct)
	header := Header{names: f.Columns, width: len(f.Columns), separator: ',', frame: f}
	t := &reader{Table: &Table{File: file, Header: header}, Options: options}
	return t.run(t.findColumns, t.findFrameColumns, t.survey, t.findLimited, t.findObjective, t.settleNumbers,
		t.readLimits, t.applyFrame, t.readRows, t.placeRows, t.filterRows, t.gather, t.warnOfIncomplete)
}

func (t *reader) findFrameColumns() {
	for at := range t.columns {
		t.columns[at].plain = true
		t.frame.direct[at] = !t.columns[at].label
	}
	if t.frame.NoClass {
		t.class = -1
	}
}

// nextOfFrame reads a row. It has 0 for each number, which the reader takes from the frame itself, unless the row
// has a mark and so may hold limits. Such a row has no index, so that the mark may be its first cell.
func (s *scanner) nextOfFrame() {
	if s.store == nil {
		s.store = new(source.Strings)
	}
	s.start = s.at
	s.at++
	s.width = len(s.frame.Cells)
	s.cells = s.cells[:0]
	for column, cells := range s.frame.Cells {
		if s.frame.direct[column] && cells.IsNumber(s.start) {
			s.cells = append(s.cells, "0")
		} else {
			s.cells = append(s.cells, s.textOf(cells))
		}
	}
	if slices.ContainsFunc(s.cells, func(cell string) bool { return cell != "" && cell[0] == '@' }) {
		for column, cells := range s.frame.Cells {
			s.cells[column] = s.textOf(cells)
			if _, isIndex := cells.(RowIndices); isIndex {
				s.cells[column] = ""
			}
		}
	}
}

// textOf guards a cell that would be taken for an error, a mark or a number kept as text. The three marks stay marks.
func (s *scanner) textOf(cells Cells) string {
	s.buffer = cells.AppendText(s.buffer[:0], s.start)
	cell := names.Tidy(s.store.Copy(string(s.buffer)))
	isOdd := cell != "" && (cell[0] == '@' || cell[0] == '#' || cell[0] == '\'' || strings.HasPrefix(cell, `="`))
	if isOdd && !slices.Contains([]string{maxMark, minMark, NoneMark}, strings.ToLower(cell)) {
		return AsText(cell)
	}
	return cell
}

// frameNumber returns a truth value as the number that it is to a program, and any other cell as it is.
func frameNumber(cell string) string {
	switch cell {
	case "True":
		return "1"
	case "False":
		return "0"
	}
	return cell
}

// applyFrame applies what a frame says of its classes and its sense.
func (t *reader) applyFrame() {
	for at, c := range t.columns { // a bare number among times is a fault, which its text shows
		t.frame.direct[at] = t.frame.direct[at] && !c.Time
	}
	if t.frame.Minimize != nil {
		t.Problem.Minimize = *t.frame.Minimize
	}
	var store source.Strings
	for _, name := range t.frame.Classes {
		if name == "" || t.class < 0 {
			abort.At(0, "a frame's classes need names, and a class column")
		}
		i := t.findClass(t.body, AsText(name), &store)
		t.classes.list[i].real = true
	}
}

func (t *reader) placeRows() {
	t.frame.Places = slices.Repeat([]int{-1}, t.frame.Rows)
	counts := make([]int, len(t.classes.list))
	for at, r := range t.rows {
		t.frame.Places[r.offset] = 0
		if t.frame.Numbered && t.items[at].Name == "" {
			t.items[at].Name = fmt.Sprint(r.offset)
		}
		if r.is(inherits) {
			abort.At(0, "row %d has no class", r.offset)
		}
		if r.class >= 0 {
			t.frame.Places[r.offset] = counts[r.class]
			counts[r.class]++
		}
	}
}

func (t *reader) warnOfIncomplete() {
	const maxListed = 20
	if rows := t.omitted[omitIncomplete]; rows != nil {
		t.Warnf("%d incomplete rows are left out: [%s]", len(rows), t.linesOf(rows, maxListed))
	}
}

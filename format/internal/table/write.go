package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Cell is a cell to be written.
type Cell struct {
	Text string // as a workbook holds it, where text is never run
	CSV  string // as a CSV file holds it
	// Number says that Text is a number in plain notation.
	Number bool
	// Format is that of the workbook's column which the cell came from, if any.
	Format string
}

// Sheet is a table to be written.
type Sheet struct {
	Rows      func(emit func(row ...Cell)) // a row is valid until the next
	Separator byte
}

// Name returns a cell that is read back as a name, whatever it looks like.
func Name(name string) Cell {
	c := Cell{Text: name, CSV: AsText(name)}
	if Unguard(name) != name || isError(name) || strings.EqualFold(name, NoneMark) {
		c.Text = c.CSV
	}
	return c
}

// Number returns a cell for a number.
func Number(n kernel.Number) Cell {
	text := n.String()
	return Cell{Text: text, CSV: text, Number: true}
}

// mark returns a cell that is written as it stands, such as @max.
func mark(text string) Cell { return Cell{Text: text, CSV: text} }

// WriteCSV writes a sheet as CSV.
func WriteCSV(w io.Writer, sheet Sheet) error {
	buffered := bufio.NewWriter(w) // which out shares, and which keeps the first fault
	out := csv.NewWriter(buffered)
	if sheet.Separator == ';' { // its numbers may have decimal commas, as its reader's will
		out.Comma = ';'
	}
	var texts []string
	sheet.Rows(func(row ...Cell) {
		isHeader := texts == nil
		texts = texts[:0]
		for _, cell := range row {
			texts = append(texts, cell.CSV)
		}
		if isHeader && !opensAsTable(strings.Join(texts, string(out.Comma))) {
			fmt.Fprintf(buffered, `"%s"%c`, strings.ReplaceAll(texts[0], `"`, `""`), out.Comma)
			texts = texts[1:]
		}
		_ = out.Write(texts)
	})
	return buffered.Flush()
}

// opensAsTable reports whether a file that starts with some text is read as that text, and not taken for JSON,
// UTF-16 or another kind of file. One that starts with a quote and a visible character always is.
func opensAsTable(start string) bool {
	stream, err := source.Open(strings.NewReader(start), "")
	if err != nil || stream.Archive || jsondoc.Starts(stream) {
		return false
	}
	text, _ := stream.Text()
	return text == start
}

// OfProblem returns a problem that takes one item of each class as a table.
func OfProblem(p kernel.Problem, warn func(string)) (Sheet, error) {
	if len(p.Classes) == 0 {
		return Sheet{}, errors.New("a table cannot hold a problem without classes; use json")
	}
	if len(p.Dimensions) > kernel.MaxDimensions {
		return Sheet{}, fmt.Errorf("a table lists every weight, and cannot hold more than %d dimensions; use "+
			"json, lp or mps", kernel.MaxDimensions)
	}
	header, renamed := headerOf(p)
	var distinct names.Distinct
	classes := make([]Cell, len(p.Classes))
	for i, class := range p.Classes {
		name := distinct.Name(names.Class(p, i))
		if len(class.Items) == 0 && !class.Optional {
			return Sheet{}, fmt.Errorf("a table cannot hold the empty class %s; use json", name)
		}
		classes[i] = Name(name)
		if name[0] == '@' || isComment(name) {
			classes[i].Text = classes[i].CSV
		}
	}
	if renamed || distinct.Renamed {
		warn("names that a table could not tell apart have a number added")
	}
	return Sheet{Rows: func(emit func(...Cell)) {
		emit(header...)
		emitItems(p, classes, emit)
		emitLimits(p, maxMark, func(d kernel.Dimension) *kernel.Number { return d.Max }, emit)
		emitLimits(p, minMark, func(d kernel.Dimension) *kernel.Number { return d.Min }, emit)
	}}, nil
}

func headerOf(p kernel.Problem) (header []Cell, renamed bool) {
	var distinct names.Distinct
	objective := "profit"
	if p.Minimize {
		objective = "cost"
	}
	for _, name := range []string{"class", "item", objective} {
		header = append(header, Name(distinct.Name(name)))
	}
	for k, d := range p.Dimensions {
		name := names.Dimension(p, k)
		if isUsualObjective(name) && d.Max == nil && d.Min == nil { // it would be taken for the objective
			name, distinct.Renamed = name+"_2", true
		}
		header = append(header, Name(distinct.Name(name)))
	}
	return header, distinct.Renamed
}

func emitItems(p kernel.Problem, classes []Cell, emit func(...Cell)) {
	var row []Cell
	for i, class := range p.Classes {
		for j, item := range class.Items {
			name := names.Tidy(item.Name)
			if name == "" {
				name = fmt.Sprint("i", j+1)
			}
			row = append(row[:0], classes[i], Name(name), Number(item.Value))
			for k := range p.Dimensions {
				row = append(row, Number(item.Weight(k)))
			}
			emit(row...)
		}
		if class.Optional {
			blanks := make([]Cell, 1+len(p.Dimensions))
			emit(slices.Concat([]Cell{classes[i], mark(NoneMark)}, blanks)...)
		}
	}
}

// emitLimits writes a row of limits, if there are any.
func emitLimits(p kernel.Problem, name string, limitOf func(kernel.Dimension) *kernel.Number, emit func(...Cell)) {
	row := make([]Cell, 3+len(p.Dimensions))
	for k, d := range p.Dimensions {
		if limit := limitOf(d); limit != nil {
			row[0], row[3+k] = mark(name), Number(*limit)
		}
	}
	if row[0].Text != "" {
		emit(row...)
	}
}

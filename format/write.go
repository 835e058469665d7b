package format

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/layout"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/format/internal/workbook"
	"github.com/mmkp/mmkp/kernel"
)

// Writer writes problems in one format. A format that cannot hold a problem as it is
// gets an equivalent one, and Warn is told what changed; or if there is none, an error.
type Writer struct {
	// Warn, if set, is called with each such change.
	Warn func(message string)

	out     *bufio.Writer
	format  Format
	written int
}

// NewWriter returns a Writer to w.
func NewWriter(w io.Writer, format Format) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, 1<<16), format: format}
}

// Write writes a problem and flushes. CSV, XLSX, LP and MPS hold only one.
func (w *Writer) Write(p kernel.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	w.written++
	if w.written > 1 && slices.Contains([]Format{CSV, XLSX, LP, MPS}, w.format) {
		return fmt.Errorf("a %s file holds only one problem", w.format)
	}
	if err := w.write(p); err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) write(p kernel.Problem) error {
	tell := func(message string) {
		if w.Warn != nil {
			w.Warn(message)
		}
	}
	if w.format == LP || w.format == MPS {
		writeMIP(w.out, p, w.format, tell)
		return nil
	}
	p, counted := withoutCounts(p)
	switch {
	case w.format == Auto || !slices.Contains(Formats(), w.format):
		return fmt.Errorf("%q is not one of the formats %v", w.format, Formats())
	case w.format == JSON:
		return jsondoc.Write(w.out, p, nil)
	case counted >= 0:
		return fmt.Errorf("%s has one item taken from each class, but class %q gives %s; use json, lp or mps",
			w.format, ClassName(p, counted), describeRange(*p.Classes[counted].Take))
	case w.format.IsTable():
		sheet, err := table.OfProblem(p, tell)
		if err != nil {
			return err
		}
		return writeSheet(w.out, w.format, "problem", sheet)
	}
	return layout.Write(w.out, p, layout.Layout(w.format), w.written, tell)
}

// withoutCounts drops each Take that only says "one" or "at most one", and returns a class
// that is left with one, or −1.
func withoutCounts(p kernel.Problem) (plain kernel.Problem, counted int) {
	counted = -1
	if slices.ContainsFunc(p.Classes, func(class kernel.Class) bool { return class.Take != nil }) {
		p.Classes = slices.Clone(p.Classes)
	}
	for i, class := range p.Classes {
		if class.Take != nil && class.Take.Max == 1 {
			p.Classes[i].Take, p.Classes[i].Optional = nil, class.Optional || class.Take.Min == 0
		} else if class.Take != nil {
			counted = i
		}
	}
	return p, counted
}

func writeSheet(w io.Writer, f Format, name string, sheet table.Sheet) error {
	if f == XLSX {
		return workbook.Write(w, name, sheet)
	}
	return table.WriteCSV(w, sheet)
}

// WritePart stores a part together with its problem.
func WritePart(w io.Writer, problem kernel.Problem, part kernel.Part) error {
	if err := problem.Validate(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := jsondoc.Write(out, problem, &part); err != nil {
		return err
	}
	return out.Flush()
}

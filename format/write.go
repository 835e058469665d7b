package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// Writer writes problems in one format. A format that cannot hold a problem as it is
// gets an equivalent one, and Warn is told what changed.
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

// Write writes a problem and flushes. CSV, LP and MPS hold only one.
func (w *Writer) Write(p kernel.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if w.written++; w.written > 1 && slices.Contains([]Format{CSV, LP, MPS}, w.format) {
		return fmt.Errorf("a %s file holds only one problem", w.format)
	}
	var err error
	switch w.format {
	case ORLib, Plain, Hiremath, Ragged:
		err = w.writeLayout(p)
	case CSV:
		err = w.writeTable(p)
	case JSON:
		err = writeDocument(w.out, toJSON(p))
	case LP:
		w.writeLP(newModel(p))
	case MPS:
		w.writeMPS(newModel(p))
	default:
		err = fmt.Errorf("%q is not one of the formats %v", w.format, Formats())
	}
	if err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) warn(when bool, message string) {
	if when && w.Warn != nil {
		w.Warn(message)
	}
}

// layoutColumn is a dimension as an upper limit.
type layoutColumn struct {
	dimension int // or −1 for a column of zeros
	negated   bool
	capacity  kernel.Number
}

func negatedIf(negated bool, n kernel.Number) kernel.Number {
	if negated {
		return n.Neg()
	}
	return n
}

func (w *Writer) layoutColumns(p kernel.Problem) (columns []layoutColumn) {
	for k, d := range p.Dimensions {
		if d.Max != nil {
			columns = append(columns, layoutColumn{k, false, *d.Max})
		}
		if d.Min != nil {
			columns = append(columns, layoutColumn{k, true, d.Min.Neg()})
		}
		w.warn(d.Min != nil, fmt.Sprintf("the lower limit of %q is written as an upper limit on negated weights", DimensionName(p, k)))
		w.warn(d.Min == nil && d.Max == nil, fmt.Sprintf("%q has no limit, and is left out", DimensionName(p, k)))
	}
	if columns == nil {
		return []layoutColumn{{dimension: -1}}
	}
	return columns
}

func (w *Writer) writeLayout(p kernel.Problem) error {
	sizes, named, optional := make([]int, len(p.Classes)), false, false
	for i, class := range p.Classes {
		if sizes[i] = len(class.Items); class.Optional {
			sizes[i]++
		}
		named, optional = named || class.Name != "", optional || class.Optional
	}
	if len(sizes) == 0 || w.format != Ragged && slices.Min(sizes) == 0 {
		return errors.New("the layout cannot hold a problem without classes, or with an empty class; use json")
	}
	columns, most := w.layoutColumns(p), slices.Max(sizes)
	w.warn(named, "the layout has no names")
	w.warn(p.Minimize, "the layout maximises, so the costs are negated, and so is the optimum")
	w.warn(optional, "each optional class gets a last item of zeros")
	w.warn(w.format != Ragged && slices.Min(sizes) < most, "short classes are padded with copies of their last item")

	switch w.format {
	case Ragged:
		fmt.Fprintln(w.out, len(sizes), len(columns))
	case Hiremath:
		fmt.Fprintln(w.out, w.written, len(sizes), most, len(columns))
	default:
		fmt.Fprintln(w.out, len(sizes), most, len(columns))
	}
	for k, column := range columns {
		w.field(k > 0, column.capacity)
	}
	fmt.Fprintln(w.out)
	for i, class := range p.Classes {
		rows := most
		if w.format == Ragged {
			rows = sizes[i]
			fmt.Fprintln(w.out, rows)
		} else if w.format != Plain {
			fmt.Fprintln(w.out, i+1)
		}
		for j := range rows {
			var item kernel.Item
			if j = min(j, sizes[i]-1); j < len(class.Items) {
				item = class.Items[j]
			}
			w.writeItem(item, p.Minimize, columns)
		}
	}
	return nil
}

func (w *Writer) writeItem(item kernel.Item, minimize bool, columns []layoutColumn) {
	w.field(false, negatedIf(minimize, item.Value))
	for _, column := range columns {
		var weight kernel.Number
		if column.dimension >= 0 && item.Weights != nil {
			weight = item.Weights[column.dimension]
		}
		w.field(true, negatedIf(column.negated, weight))
	}
	fmt.Fprintln(w.out)
}

// field leaves any fault for Flush to report.
func (w *Writer) field(spaced bool, n kernel.Number) {
	if spaced {
		_ = w.out.WriteByte(' ')
	}
	_, _ = w.out.WriteString(n.String())
}

package layout

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/kernel"
)

// column is a dimension as an upper limit.
type column struct {
	dimension int // or −1 for a column of zeros
	negated   bool
	capacity  kernel.Number
}

func columnsOf(p kernel.Problem, warn func(string)) (columns []column) {
	for k, d := range p.Dimensions {
		if d.Max != nil {
			columns = append(columns, column{k, false, *d.Max})
		}
		if d.Min != nil {
			columns = append(columns, column{k, true, d.Min.Neg()})
			warn(fmt.Sprintf("the lower limit of %q is written as an upper limit on negated weights",
				names.Dimension(p, k)))
		} else if d.Max == nil {
			warn(fmt.Sprintf("%q has no limit, and is left out", names.Dimension(p, k)))
		}
	}
	if columns == nil {
		return []column{{dimension: -1}}
	}
	return columns
}

// Write writes a problem without counts, or the nearest that the layout can hold, and calls warn with each difference.
// The number is for Hiremath's header. Faults in writing are left for Flush.
func Write(out *bufio.Writer, p kernel.Problem, layout Layout, number int, warn func(string)) error {
	sizes := make([]int, len(p.Classes))
	named, optional := false, false
	for i, class := range p.Classes {
		sizes[i] = len(class.Items)
		if class.Optional {
			sizes[i]++
		}
		named, optional = named || class.Name != "", optional || class.Optional
	}
	if len(sizes) == 0 || layout != Ragged && slices.Min(sizes) == 0 {
		return errors.New("the layout cannot hold a problem without classes, or with an empty class; use json")
	}
	columns, most := columnsOf(p, warn), slices.Max(sizes)
	if len(columns) > kernel.MaxDimensions {
		return fmt.Errorf("the layout lists every weight, and cannot hold more than %d limits; use json, lp or mps",
			kernel.MaxDimensions)
	}
	warnIf := func(applies bool, message string) {
		if applies {
			warn(message)
		}
	}
	warnIf(named, "the layout has no names")
	warnIf(p.Minimize, "the layout maximises, so the costs are negated, and so is the optimum")
	warnIf(optional, "each optional class gets a last item of zeros")
	warnIf(layout != Ragged && slices.Min(sizes) < most, "short classes are padded with copies of their last item")

	stated := map[string]int{"instance": number, "classes": len(sizes), "items": most, "dimensions": len(columns)}
	var header, capacities []any
	for _, name := range headers[layout] {
		header = append(header, stated[name])
	}
	for _, c := range columns {
		capacities = append(capacities, c.capacity)
	}
	fmt.Fprintln(out, header...)
	fmt.Fprintln(out, capacities...)
	for i, class := range p.Classes {
		rows := most
		if layout == Ragged {
			rows = sizes[i]
			fmt.Fprintln(out, rows)
		} else if layout != Plain {
			fmt.Fprintln(out, i+1)
		}
		for j := range rows {
			var item kernel.Item
			if last := min(j, sizes[i]-1); last < len(class.Items) {
				item = class.Items[last]
			}
			_, _ = out.Write(appendItem(out.AvailableBuffer(), item, p.Minimize, columns))
		}
	}
	return nil
}

func appendItem(line []byte, item kernel.Item, minimize bool, columns []column) []byte {
	line = appendNumber(line, item.Value, minimize)
	for _, c := range columns {
		var weight kernel.Number
		if c.dimension >= 0 && (item.Weights != nil || item.Sparse != nil) {
			weight = item.Weight(c.dimension)
		}
		line = appendNumber(append(line, ' '), weight, c.negated)
	}
	return append(line, '\n')
}

func appendNumber(line []byte, n kernel.Number, negated bool) []byte {
	if negated {
		n = n.Neg()
	}
	line, _ = n.AppendText(line) // a valid problem's numbers are finite
	return line
}

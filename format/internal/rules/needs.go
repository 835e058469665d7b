package rules

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// AddNeeds adds a dimension for each item that a row lists in a column. If the row is taken x times, and can be at
// most M times, and the item y times, the dimension says x − M·y ≤ 0.
func (b *Builder) AddNeeds(t *table.Table, column string) {
	_, cell := t.Column(column)
	if cell == nil {
		abort.At(0, "Options.Table.Needs cannot name the class column")
	}
	p := b.Problem // as it is before any need
	index, capacities := newItemIndex(p, t), capacitiesOf(p)
	var barred []string
	for i, class := range p.Classes {
		for j, item := range class.Items {
			needed, err := index.findAll(cell(i, j))
			if err != nil {
				t.FailAt(t.Offset(i, j), "%w", err)
			}
			name, most := names.Item(p, i, j), mostCopies(class, item, capacities)
			for _, need := range needed {
				if need.class == i && need.item == j {
					continue
				}
				k := b.AddCount(name+" needs "+need.name, kernel.Range{})
				b.Weigh(i, j, k, 1)
				switch {
				case need.class < 0:
					barred = append(barred, name)
				case most == kernel.Unlimited:
					t.FailAt(t.Offset(i, j), "%q needs another row, so how often it is taken must have a "+
						"limit; give it a number of copies, or set Options.Total", name)
				default:
					b.Weigh(need.class, need.item, k, -most)
				}
			}
		}
	}
	if barred != nil {
		t.Warnf("these rows cannot be taken, as they need one that is left out: %s",
			source.Quoted(slices.Compact(barred)))
	}
}

// capacitiesOf returns the upper limit of each dimension that has one, and no negative weight.
func capacitiesOf(p kernel.Problem) map[int]float64 {
	capacities := map[int]float64{}
	for k, d := range p.Dimensions {
		if d.Max != nil {
			capacities[k] = d.Max.Float64()
		}
	}
	for _, class := range p.Classes {
		for _, item := range class.Items {
			for k, weight := range item.NonZeros() {
				if weight.Sign() < 0 {
					delete(capacities, k)
				}
			}
		}
	}
	return capacities
}

// mostCopies returns how often an item can be taken.
func mostCopies(class kernel.Class, item kernel.Item, capacities map[int]float64) int {
	// Below this, the quotient of two floats is off by less than the 1 that is added.
	const maxQuotient = 1e15
	most := min(max(1, item.Copies), rangeOf(class).Max)
	if most != kernel.Unlimited {
		return most
	}
	for k, weight := range item.NonZeros() {
		if capacity, ok := capacities[k]; ok && math.Abs(capacity/weight.Float64()) < maxQuotient {
			most = min(most, int(max(0, capacity/weight.Float64()))+1)
		}
	}
	return most
}

// named is an item, or with a class of −1 a row that the table left out.
type named struct {
	name        string
	class, item int
}

// itemIndex finds items by name or by class:name, exactly or else in any letter case.
type itemIndex struct {
	exact, folded map[string][]named
	column        string
}

func newItemIndex(p kernel.Problem, t *table.Table) itemIndex {
	x := itemIndex{map[string][]named{}, map[string][]named{}, t.ItemHeader()}
	enter := func(n named) {
		x.exact[n.name] = append(x.exact[n.name], n)
		x.folded[names.Fold(n.name)] = append(x.folded[names.Fold(n.name)], n)
	}
	for i, class := range p.Classes {
		for j, item := range class.Items {
			enter(named{item.Name, i, j})
			if t.ClassHeader() != "" {
				enter(named{class.Name + ":" + item.Name, i, j})
			}
		}
	}
	for _, name := range t.Dropped(x.column) {
		enter(named{name, -1, -1})
	}
	return x
}

// find also takes 3.0 for 3, as a data frame writes it in a column with blanks.
func (x itemIndex) find(name string) []named {
	if found := x.exact[name]; found != nil {
		return found
	}
	if found := x.folded[names.Fold(name)]; found != nil {
		return found
	}
	return x.exact[strings.TrimSuffix(name, ".0")]
}

// findAll returns the items that a cell lists.
func (x itemIndex) findAll(cell string) (all []named, err error) {
	if cell == "" || x.find(cell) == nil && table.MeansNone(cell) {
		return nil, nil
	}
	list, bracketed := names.Bracketed(cell)
	if !bracketed || x.find(cell) != nil {
		list = x.split(cell)
	}
	for _, name := range list {
		switch found := x.find(name); {
		case len(found) == 1:
			all = append(all, found[0])
		case found != nil:
			return nil, fmt.Errorf("the row needs %s, but %d rows are called so; give them different names, "+
				"or write class:name", source.Excerpt(name), len(found))
		case x.column == "":
			return nil, errors.New("the row needs another, but no column names the rows; set Options.Table.Item")
		default:
			return nil, fmt.Errorf("the row needs %s, but no row is called so in column %s; mend the name, or "+
				"name another column with Options.Table.Item", source.Excerpt(name), source.Excerpt(x.column))
		}
	}
	return all, nil
}

// split is [names.Split], except that it keeps together the longest run of parts that is a name, such as CI/CD.
func (x itemIndex) split(cell string) (list []string) {
	const maxParts = 8 // of one name
	for cell != "" {
		end := 0
		for at, parts := 0, 0; at <= len(cell) && parts < maxParts; at++ {
			if at < len(cell) && strings.IndexByte(names.Separators, cell[at]) < 0 {
				continue
			}
			if parts == 0 || x.find(names.Tidy(cell[:at])) != nil {
				end = at
			}
			parts++
		}
		if name := names.Tidy(cell[:end]); name != "" {
			list = append(list, name)
		}
		cell = cell[min(end+1, len(cell)):]
	}
	return list
}

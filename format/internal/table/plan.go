package table

import (
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/kernel"
)

// ownPrefix marks a column that a plan adds, where the user has one of that name.
const ownPrefix = "plan "

// OfPlan returns what is taken as a table; an Item of −1 is a class left empty. Each row has the user's own
// columns if from is not nil, and otherwise the class and the item. Then come the slot that it fills, if
// slots has one for each entry, the item's index from 0, and its count if a class can give several.
func OfPlan(p kernel.Problem, from *Table, taken []kernel.Taken, slots []string) Sheet {
	if from == nil || !from.describes(p) {
		from = &Table{Header: Header{names: []string{"class", "item"}}, columns: make([]column, 2), item: 1}
	}
	// A plan's reader finds the item column only by its name.
	isName := slices.Equal(from.Matches("name"), []int{from.item}) && from.Matches("item") == nil
	itemKnown := from.item >= 0 && (!from.itemGuessed || isName)
	several, classes := p.TakesSeveral(), planNames(p)
	extend := func(row []Cell, item, slot, index, count Cell) []Cell {
		if !itemKnown {
			row = append(row, item)
		}
		if slots != nil {
			row = append(row, slot)
		}
		if several {
			return append(row, index, count)
		}
		return append(row, index)
	}
	return Sheet{Separator: from.separator, Rows: func(emit func(...Cell)) {
		var header []Cell
		for _, name := range from.names {
			header = append(header, Name(name))
		}
		emit(extend(header, from.own("item"), from.own("slot"), from.own("index"), from.own("count"))...)
		for i, t := range taken {
			if t.Item < 0 && from.class < 0 {
				continue
			}
			row, item := from.copyRow(t), planItem(p, t)
			class, index := names.Class(p, t.Class), t.Item
			if several {
				class = classes[t.Class]
			}
			if from.class < 0 {
				index = t.Class
			} else if slots == nil || row[from.class].Text == "" {
				row[from.class] = Name(class)
			}
			if itemKnown {
				row[from.item] = item
			}
			for at, c := range from.columns {
				row[at].Format = c.format
			}
			emit(extend(row, item, Name(cellAt(slots, i)), wholeCell(index), wholeCell(t.Count))...)
		}
	}}
}

// own returns the header of a column that a plan adds.
func (t *Table) own(name string) Cell {
	if t.Matches(name) != nil {
		return Name(ownPrefix + name)
	}
	return Name(name)
}

func wholeCell(n int) Cell { return Number(kernel.Int(int64(n))) }

func planItem(p kernel.Problem, t kernel.Taken) Cell {
	if t.Item < 0 || p.Classes[t.Class].Items[t.Item].Name == NoneMark && !p.Classes[t.Class].Optional {
		return mark(NoneMark)
	}
	return Name(names.Item(p, t.Class, t.Item))
}

// copyRow returns the user's own cells, or blanks.
func (t *Table) copyRow(taken kernel.Taken) []Cell {
	row := make([]Cell, len(t.columns))
	if taken.Item >= 0 && t.rows != nil {
		for at, cell := range t.cellsAt(t.Offset(taken.Class, taken.Item)) {
			row[at] = t.columns[at].copyOf(cell)
		}
	}
	return row
}

// copyOf keeps a cell as it was written. A workbook gets a number where that loses nothing.
func (c *column) copyOf(cell string) Cell {
	number, unit, ok := cutNumber(cell)
	switch {
	case cell == Unsaved:
		return Cell{}
	case isTime(cell), isError(cell):
		return mark(cell)
	case !ok || unit != "" || cell[0] == '=':
		return Name(Unguard(cell))
	}
	n, err := c.parse(cell)
	isCode := len(number) > 1 && number[0] == '0' && isDigit(number[1]) // such as 007
	if err != nil || !c.needed && (isCode || c.label || c.texts > 0 || !c.settled) {
		return mark(cell)
	}
	return Cell{Text: n.String(), CSV: cell, Number: true}
}

// planNames returns the classes' names, with its place added to one that an earlier class has.
func planNames(p kernel.Problem) []string {
	list, seen := make([]string, len(p.Classes)), make(map[string]bool, len(p.Classes))
	for i := range list {
		list[i] = names.Class(p, i)
		if seen[list[i]] {
			list[i] += "#" + strconv.Itoa(i+1)
		}
		seen[list[i]] = true
	}
	return list
}

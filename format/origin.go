package format

import (
	"slices"

	"github.com/mmkp/mmkp/format/internal/rules"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// tableOrigin is the Origin of a table's problem, if there is anything to keep.
type tableOrigin struct {
	objective       string
	value           table.Measure
	weights         []table.Measure // of the first dimensions
	rows            *table.Table    // if [Options.KeepRows]
	slots           *rules.Slots    // if the class column is among [Table.Tags]
	stated, derived int             // dimensions; see [StatedDimensions]
}

// spreadOrigin is the Origin where a row is an item of each class that it lists.
type spreadOrigin struct {
	tableOrigin
	rowOf [][]int // by class and item
}

// RowOf lets [kernel.Best] tell the items that are one row.
func (o spreadOrigin) RowOf(class, item int) int { return o.rowOf[class][item] }

// origin returns nil if there is nothing to keep, so that a plain table gives the same problem as other formats do.
func (a *adjuster) origin() any {
	t := a.table
	from := tableOrigin{objective: t.ObjectiveHeader(), value: t.Value, weights: t.Weights, slots: a.slots}
	from.stated, from.derived = len(a.Problem.Dimensions)-a.derived, a.derived
	if a.KeepRows {
		from.rows = t
	}
	if a.regrouped != nil {
		t.Regroup(a.regrouped)
		return spreadOrigin{from, a.regrouped}
	}
	hasTimes := t.Value.Time || slices.ContainsFunc(t.Weights, func(m table.Measure) bool { return m.Time })
	isUsual := slices.Contains([]string{"cost", "profit", "value"}, from.objective)
	if isUsual && !hasTimes && !a.KeepRows && a.slots == nil && a.derived == 0 {
		return nil
	}
	return from
}

// originOf returns the zero value for a problem that is not from a table.
func originOf(p kernel.Problem) tableOrigin {
	if spread, ok := p.Origin.(spreadOrigin); ok {
		return spread.tableOrigin
	}
	from, _ := p.Origin.(tableOrigin)
	return from
}

// ObjectiveText returns a total value as its file would show it: as a time such as 4:00 if the
// objective is a column of times, and otherwise as a number.
func ObjectiveText(p kernel.Problem, value kernel.Number) string {
	return originOf(p).value.Text(value)
}

// WeightText is like [ObjectiveText], for an amount of a dimension.
func WeightText(p kernel.Problem, dimension int, weight kernel.Number) string {
	if from := originOf(p); dimension < len(from.weights) {
		return from.weights[dimension].Text(weight)
	}
	return weight.String()
}

// StatedDimensions returns how many of a problem's first dimensions the user stated. Any others were
// derived from [Table.Needs] and from [Table.Tags] in the class column, and are worth showing only if broken.
func StatedDimensions(p kernel.Problem) int {
	if from := originOf(p); from.stated+from.derived == len(p.Dimensions) {
		return from.stated
	}
	return len(p.Dimensions)
}

// ClassesOf returns the name of the class of each entry of a result's Choice or Taken. If a table's class column
// is among [Table.Tags], the problem's own classes may be lists such as RB/FLEX, and these are the one class
// that each row fills.
func ClassesOf(p kernel.Problem, choice []int, taken []kernel.Taken) []string {
	entries := entriesOf(choice, taken)
	classes := make([]string, len(entries))
	for at, t := range entries {
		classes[at] = ClassName(p, t.Class)
	}
	if slots := originOf(p).slots; slots != nil {
		slots.Place(p, entries, classes)
	}
	return classes
}

// entriesOf returns a choice in the form of Taken, with an Item of −1 for a class left empty.
func entriesOf(choice []int, taken []kernel.Taken) []kernel.Taken {
	if taken != nil {
		return taken
	}
	entries := make([]kernel.Taken, len(choice))
	for class, item := range choice {
		entries[class] = kernel.Taken{Class: class, Item: item, Count: 1}
	}
	return entries
}

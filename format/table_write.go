package format

import (
	"encoding/csv"
	"fmt"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// distinct gives out names that the table reader will tell apart.
type distinct struct {
	taken   map[string]bool
	renamed bool
}

func (d *distinct) name(wanted string) string {
	name := tidy(wanted)
	for n := 2; name == "" || d.taken[foldName(name)]; n++ {
		name, d.renamed = tidy(wanted)+"_"+strconv.Itoa(n), true
	}
	d.taken[foldName(name)] = true
	return AsText(name)
}

func (w *Writer) writeTable(p kernel.Problem) error {
	if len(p.Classes) == 0 {
		return fmt.Errorf("a table cannot hold a problem without classes; use json")
	}
	objective := "profit"
	if p.Minimize {
		objective = "cost"
	}
	columns := distinct{taken: map[string]bool{"class": true, "item": true, objective: true}}
	rows := [][]string{{"class", "item", objective}}
	limits := [][]string{{maxMark, "", ""}, {minMark, "", ""}}
	used := [2]bool{}
	for k, d := range p.Dimensions {
		name := DimensionName(p, k)
		if _, usual := objectiveNames[foldName(name)]; usual && d.Max == nil && d.Min == nil {
			columns.taken[foldName(name)] = true // or it would be taken for the objective
		}
		rows[0] = append(rows[0], columns.name(name))
		for side, limit := range []*kernel.Number{d.Max, d.Min} {
			if limits[side] = append(limits[side], ""); limit != nil {
				limits[side][3+k], used[side] = limit.String(), true
			}
		}
	}

	classes := distinct{taken: map[string]bool{}}
	for i, class := range p.Classes {
		name := classes.name(ClassName(p, i))
		if len(class.Items) == 0 && !class.Optional {
			return fmt.Errorf("a table cannot hold the empty class %s; use json", name)
		}
		for j, item := range class.Items {
			row := []string{name, AsText(nameOr(tidy(item.Name), "i", j)), item.Value.String()}
			for _, weight := range item.Weights {
				row = append(row, weight.String())
			}
			rows = append(rows, row)
		}
		if class.Optional {
			rows = append(rows, append([]string{name, noneMark}, make([]string, 1+len(p.Dimensions))...))
		}
	}
	for side, row := range limits {
		if used[side] {
			rows = append(rows, row)
		}
	}
	w.warn(columns.renamed || classes.renamed, "names that a table could not tell apart have a number added")
	return csv.NewWriter(w.out).WriteAll(rows)
}

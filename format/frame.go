package format

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// Frame is a table that a program holds, such as a data frame. It is read as a CSV file is, except that
// nothing in it is there for show: every row is an item or an @max, @min or @none row, numbers have no
// units or groups of digits, and only the columns that have a limit or are [Table.Needed] are dimensions.
type Frame struct {
	Name    string // of the problem
	Columns []string
	Cells   []Cells `json:"-"` // of each column
	Rows    int

	NoClass, NoItem bool     // a column that is called so does not have that role
	Classes         []string // classes that there are even if they have no row
	Minimize        *bool    // overrides the sense that the objective's name implies
	NoMax, NoMin    []string // columns in which a limit row does not count
}

// Cells is a column of a [Frame]. AppendText appends a row's cell as text, or nothing for a blank. Where
// IsNumber reports true for a row, Number returns the same cell without the cost of text.
type Cells = table.Cells

// Layout says which row of a [Frame] each item is. Items are counted through the classes, and rows from 0.
type Layout struct {
	First []int // the first item of each class, and then the number of items
	Rows  []int
	// Places has each item's index among the rows of its class, which include those that cannot be taken.
	// It is nil if the class column has tags, as the problem's classes are then not the table's.
	Places []int
}

const (
	// frameTotalName is that of the dimension which [Options.Total] adds to a frame's problem.
	frameTotalName = "total rows"
	// rowColumn is the header of the item column that a frame is given if it has none.
	rowColumn = "(row)"
)

// ReadFrame returns the problem in a frame, which is called name in messages. The problem keeps the cells,
// for [WritePlan].
func ReadFrame(f Frame, name string, options Options) (p kernel.Problem, layout Layout, err error) {
	options.KeepRows, options.Understood = true, nil
	in := &input{source.File{Name: name, Warn: options.Warn}, options}
	err = in.catch(func() { p, layout = in.readFrame(f) })
	return p, layout, err
}

func (in *input) readFrame(f Frame) (kernel.Problem, Layout) {
	if len(f.Cells) != len(f.Columns) || f.Rows < 0 {
		abort.At(0, "a frame needs Cells for each column, and no fewer Rows than 0")
	}
	in.keepCasesApart(f)
	arranged := in.arrange(f)
	t := arranged.Read(in.File, in.tableOptions())
	for at, column := range slices.Concat(f.NoMax, f.NoMin) {
		if k, err := FindDimension(t.Problem, column); err == nil && at < len(f.NoMax) {
			t.Problem.Dimensions[k].Max = nil
		} else if err == nil {
			t.Problem.Dimensions[k].Min = nil
		}
	}
	p := in.problemOf(t, "")
	p.Name = f.Name
	for k := len(t.Weights); k < len(p.Dimensions); k++ {
		if p.Dimensions[k].Name == totalName {
			p.Dimensions[k].Name = frameTotalName
		}
	}
	layout := layoutOf(p, t, arranged.Places)
	if t.ClassHeader() == "" {
		p.Classes, layout.First = classForEachRow(p.Classes, layout.Rows, arranged.Places)
		// With a column of copies the result is Taken, not Choice, even if no row happens to have two.
		for i := 0; in.Table.Copies != "" && i < len(p.Classes); i++ {
			p.Classes[i].Optional, p.Classes[i].Take = false, &kernel.Range{Max: kernel.Unlimited}
		}
	}
	return p, layout
}

func (f Frame) header(column int) string { return f.Columns[column] }

func (f Frame) matches(name string) []int { return names.Matches(name, len(f.Columns), f.header) }

// arrange puts the item column first, where the reader looks for @max in a table without classes, and then
// the needed columns, so that they are dimensions in that order. If there is no item column, it adds one of the
// rows' indices, unless the reader has to find the names that [Table.Needs] refers to.
func (in *input) arrange(f Frame) *table.Frame {
	arranged := &table.Frame{Rows: f.Rows, NoClass: f.NoClass, Classes: f.Classes, Minimize: f.Minimize}
	arranged.Numbered = in.Table.Needs == ""
	order := f.matches(cmp.Or(in.Table.Item, "item"))
	switch named := f.matches("name"); {
	case !f.NoItem && (order != nil || in.Table.Item != ""):
	case !f.NoItem && len(named) == 1:
		order, in.Table.Item = named, f.Columns[named[0]]
	case in.Table.Needs == "" || len(f.Columns) == 0:
		order, in.Table.Item = nil, rowColumn
		arranged.Columns, arranged.Cells = []string{rowColumn}, []Cells{table.RowIndices{}}
	}
	for _, name := range in.Table.Needed {
		order = append(order, abort.Must(names.Find("column", name, len(f.Columns), f.header)))
	}
	for k := range f.Columns {
		order = append(order, k)
	}
	placed := make([]bool, len(f.Columns))
	for _, k := range order {
		if !placed[k] {
			arranged.Columns = append(arranged.Columns, f.Columns[k])
			arranged.Cells = append(arranged.Cells, f.Cells[k])
		}
		placed[k] = true
	}
	return arranged
}

// keepCasesApart warns of labels that differ only in letter case, and has them counted apart, as they are
// to a program.
func (in *input) keepCasesApart(f Frame) {
	if in.Table.Case != "" {
		return
	}
	var columns []int
	if !f.NoClass {
		columns = f.matches(cmp.Or(in.Table.Class, "class"))
	}
	for _, per := range in.Per {
		columns = append(columns, f.matches(per.Column)...)
	}
	for _, column := range columns {
		var cell []byte
		seen, spellings := map[string]bool{}, map[string]string{} // by cell, and by folded name
		for row := range f.Rows {
			cell = f.Cells[column].AppendText(cell[:0], row)
			if seen[string(cell)] {
				continue
			}
			seen[string(cell)] = true
			label := names.Plain(string(cell))
			if other, known := spellings[names.Fold(label)]; known && other != label {
				in.Table.Case = CaseSensitive
				in.Warnf("%q and %q differ only in letter case, and are counted apart", other, label)
			}
			spellings[names.Fold(label)] = label
		}
	}
}

func layoutOf(p kernel.Problem, t *table.Table, places []int) Layout {
	layout := Layout{First: []int{0}, Rows: make([]int, 0, t.Len()), Places: make([]int, 0, t.Len())}
	for i, class := range p.Classes {
		for j := range class.Items {
			layout.Rows = append(layout.Rows, t.Offset(i, j))
			layout.Places = append(layout.Places, places[t.Offset(i, j)])
		}
		layout.First = append(layout.First, len(layout.Rows))
	}
	if originOf(p).slots != nil {
		layout.Places = nil
	}
	return layout
}

// classForEachRow adds an empty class for each row that cannot be taken, so that a choice has an entry
// for every row, and names the classes by their rows. It also returns the first item of each.
func classForEachRow(classes []kernel.Class, rows, places []int) (all []kernel.Class, first []int) {
	all, first = make([]kernel.Class, 0, len(places)), []int{0}
	next := 0
	for row, place := range places {
		if place < 0 {
			continue
		}
		class := kernel.Class{Optional: true}
		if next < len(rows) && rows[next] == row {
			class = classes[next]
			next++
		}
		class.Name = strconv.Itoa(row)
		all, first = append(all, class), append(first, next)
	}
	return all, first
}

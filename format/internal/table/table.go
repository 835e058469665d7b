// Package table reads problems from tables as people save them, and writes problems and
// plans as tables.
//
// A first pass over the text finds the rows, where the table ends, and how each column writes its
// numbers. A second reads the rows. Totals and notes are then filtered out, since one taken for an
// item would give a wrong answer with no sign of it, and the rest are gathered into classes.
// Where a table could mean two things, the error names the option that settles it. Readers give up
// with [abort.At], which their callers catch.
package table

import (
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// The marks that a table has in place of a class or an item.
const (
	maxMark  = "@max"
	minMark  = "@min"
	NoneMark = "@none" // as an item: what taking nothing from its class is worth
)

// Options name columns, and settle doubts. Their zero values are the defaults.
type Options struct {
	Class, Item        string
	Maximize, Minimize string
	Copies             string
	Ignore             []string
	Max, Min           []string // columns that are given such a limit from outside
	Needed             []string // other columns that must be dimensions
	Labels             []string // columns whose text the caller will ask for
	ClassTags          bool     // in a plan, a class may be named by one of the values that it lists

	Mark                   byte // the decimal mark
	KeepCase, IgnoreCase   bool // for class names that differ only in letter case
	KeepTotals, SkipTotals bool // for rows that may be totals
	SkipIncomplete         bool

	// Formats holds the number format of each column of a workbook, such as "h:mm", or "" if it has none.
	Formats []string
}

// Table is a problem, and the rows that it came from. It holds on to their text.
type Table struct {
	source.File
	Header
	Problem kernel.Problem
	// Merged says that a blank class cell stands for the class above it.
	Merged bool
	// LeftOut has a phrase for each kind of thing that is not in the problem.
	LeftOut []string
	// Value is the measure of the objective, and Weights those of the dimensions.
	Value   Measure
	Weights []Measure

	columns []column
	// These say which column holds what, or are −1 where none does.
	class, item, objective, copies int
	dimensions                     []int
	itemGuessed                    bool // so that a row may lack a name

	rows    []row            // in the end, one for each item in the problem's order
	first   []int32          // the first row of each class, and then the end
	omitted [omissions][]int // the offsets of the rows that are left out, by reason
}

// reader fills in a table.
type reader struct {
	*Table
	Options

	limitRows []int         // offsets
	shortRow  sample        // the first with fewer cells than the header
	items     []kernel.Item // one for each row
	classes   classIndex
}

// Read reads the table below a header.
func Read(file source.File, h *Header, options Options) *Table {
	t := &reader{Table: &Table{File: file, Header: *h}, Options: options}
	return t.run(t.findColumns, t.survey, t.findLimited, t.findObjective, t.checkAbove, t.settleNumbers, t.readLimits,
		t.readRows, t.findTotals, t.filterRows, t.gather, t.listLeftOut, t.warnOfShortRow, t.warnOfRepeats)
}

func (t *reader) run(steps ...func()) *Table {
	t.Problem.Name = t.Stem()
	for _, step := range steps {
		step()
	}
	return t.Table
}

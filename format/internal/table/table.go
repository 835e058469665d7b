// Package table reads problems from tables as people save them, and writes problems and
// plans as tables.
//
// A first pass over the text finds the limits, and how each column writes its numbers. A
// second reads the rows. Then each row is judged, since a total or a note taken for an item
// would give a wrong answer with no sign of it, and the rest are gathered into classes.
// Where a table could mean two things, the error names the option that settles it.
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

	Mark                   byte // the decimal mark
	KeepCase, IgnoreCase   bool // for class names that differ only in letter case
	KeepTotals, SkipTotals bool // for rows that may be totals
	SkipIncomplete         bool
}

// Table is a problem, and what is known of where it came from.
type Table struct {
	Problem kernel.Problem
	// Rows holds on to the text.
	Rows *Rows
	// Classless says that each row is a class of its own.
	Classless bool
	Objective string // its header
	// Shape is a phrase on the classes and rows, and LeftOut has one for each kind of thing
	// that is not in the problem.
	Shape   string
	LeftOut []string
	// Units holds the unit of each dimension's cells, if they have one.
	Units []string
}

// reader reads one table.
type reader struct {
	source.File
	Options
	*Header
	columns                        []column
	class, item, objective, copies int   // columns, or −1
	itemGuessed                    bool  // so that a row may lack a name
	dimensions                     []int // columns
	problem                        kernel.Problem

	limitRows []int // offsets
	widths    widths
	rowCount  int
	classRuns int // of rows with one class cell
	rows      []row
	items     []kernel.Item // one for each row
	classes   classIndex
	omitted   [omissions]omitted
}

// Read reads the table below a header.
func Read(file source.File, h *Header, options Options) (*Table, error) {
	t := &reader{File: file, Options: options, Header: h, problem: kernel.Problem{Name: file.Stem()}}
	for _, step := range []func() error{
		t.findColumns, t.survey, t.findLimited, t.findObjective, t.checkAbove, t.settleNumbers, t.readLimits,
		t.readRows, t.findTotals, t.judgeRows, t.gather,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	t.warnOfRepeats()
	return t.result(), nil
}

package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mmkp/mmkp/kernel"
)

// Options say how to read. The zero value detects all that a file makes plain, and
// gives an error that names the option to set where it does not.
type Options struct {
	Format Format
	// Encoding names the character set, such as "shift_jis", of a file that is not Unicode.
	// Without it such a file is read as Windows-1252, with a warning.
	Encoding string
	// Decimal is '.' or ',', for a file that leaves a number such as 1,234 ambiguous.
	Decimal rune
	Table   Table

	// Max and Min set limits, over any in the file. A dimension without a name is w1,
	// w2 and so on.
	Max, Min []Limit
	// MaxTimes and MinTimes are the same for a table's columns of times.
	MaxTimes, MinTimes []TimeLimit
	// Optional names the classes that may be left empty; AllOptional makes all so.
	Optional    []string
	AllOptional bool

	// Warn, if set, is told of anything that was read but may not be what was meant.
	Warn func(message string)
	// Understood, if set, is given one line on how a table was understood. If not, Warn is
	// told what was left out.
	Understood func(line string)

	// Take says how many items classes give, and Per and Total how many taken items may share
	// a value of a column, and there may be in all. Each copy counts.
	Take  []Take
	Per   []Per
	Total *kernel.Range
	// Copies, unless 0, is how often each item may be taken. It may be [kernel.Unlimited].
	Copies int

	// KeepRows keeps a table's text with its problem, for [WritePlan].
	KeepRows bool

	// Exact reads the numbers of LP and MPS files and of workbooks as they are written. Otherwise the
	// noise of floating point is removed, so that 0.30000000000000004 is 0.3, and Warn is told.
	Exact bool
	// SearchTime, unless 0, limits the short search for a first solution that reading an LP or MPS model may need to
	// bound its variables. The search gets at least 0.1 s.
	SearchTime time.Duration
}

func (o Options) counts() bool {
	return len(o.Take) > 0 || len(o.Per) > 0 || o.Total != nil || o.Copies != 0 || o.Table.Copies != ""
}

// checkNotTable refuses the options that only a table can honour.
func (o Options) checkNotTable() error {
	switch times := slices.Concat(o.MaxTimes, o.MinTimes); {
	case o.Table.Copies != "":
		return fmt.Errorf("there is no column %q, as the file is not a table; give Options.Copies a number",
			o.Table.Copies)
	case len(o.Table.Tags) > 0 || o.Table.Needs != "":
		return errors.New("the file is not a table, so it has no column for Options.Table.Tags or Options.Table.Needs")
	case len(times) > 0:
		return fmt.Errorf("the file is not a table, so it has no times; give the limit of %q as a number, "+
			"in seconds if the file was converted from a table", times[0].Name)
	}
	return nil
}

// Table names the columns of a table, in any letter case, with or without a unit in brackets.
// Only the objective and the columns with a limit have to hold numbers.
type Table struct {
	// Class and Item are by default "class" and "item". Without a class column, each row is
	// taken or left.
	Class, Item string
	// Maximize or Minimize names the objective; by default it is "profit" or "value",
	// to maximise, or "cost", to minimise.
	Maximize, Minimize string
	Ignore             []string // columns that are not dimensions
	Case               Case

	Needed []string // columns that must be dimensions, though they have no limit
	Copies string   // the column that says how often a row may be taken
	Sheet  string   // of a workbook; by default the first that has a table
	// SkipIncomplete leaves out the rows that lack a number which they need.
	SkipIncomplete bool
	Totals         Totals

	// Tags names the columns whose cells list several values, parted by / , ; or |. Under [Options.Per], a
	// row counts towards each. In the class column, a row may fill any one of those classes; see [ClassesOf].
	Tags []string
	// Needs names the column whose cells list the items that must be taken if that row is.
	Needs string
}

// Case says what class names that differ only in letter case mean.
type Case string

// The meanings. Without one, such names are an error.
const (
	CaseSensitive   Case = "sensitive"   // they are different classes
	CaseInsensitive Case = "insensitive" // they are one class
)

// Totals says what to do with a row that may be the total of others.
type Totals string

// The choices. Without one, a row whose name and sums both show a total is left out, and one
// for which only either does is an error.
const (
	TotalsKeep Totals = "keep" // every row is an item
	TotalsSkip Totals = "skip" // those in doubt are left out too
)

// Limit is a limit for the dimension with a name.
type Limit struct {
	Name  string
	Value kernel.Number
}

// TimeLimit is a limit for a column of times, such as "4:00" or "1:30:15". A problem holds times in seconds.
type TimeLimit struct{ Name, Time string }

// Take is how many items a class gives, or with no Class each that no other Take names.
type Take struct {
	Class string
	Range kernel.Range
}

// Per is how many taken items may have a Value in a Column, or with no Value each that no
// other Per names. In any format, "class" and "item" are columns.
type Per struct {
	Column, Value string
	Range         kernel.Range
}

// ParseRange reads N, A..B, A.. or ..B.
func ParseRange(text string) (kernel.Range, error) {
	from, to, isRange := strings.Cut(text, "..")
	from, to = strings.TrimSpace(from), strings.TrimSpace(to)
	if !isRange {
		to = from
	}
	least, fromErr := strconv.Atoi(cmp.Or(from, "0"))
	most, toErr := strconv.Atoi(cmp.Or(to, strconv.Itoa(kernel.Unlimited)))
	r := kernel.Range{Min: least, Max: most}
	if errors.Is(fromErr, strconv.ErrRange) || errors.Is(toErr, strconv.ErrRange) {
		return r, fmt.Errorf("a count can be at most %d; write A.. for no upper end", kernel.Unlimited)
	}
	if from+to == "" || fromErr != nil || toErr != nil || r.Min < 0 || r.Min > r.Max {
		return r, errors.New("a range must be N, A..B, A.. or ..B, in whole numbers from 0 with A at most B")
	}
	return r, nil
}

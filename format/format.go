// Package format reads and writes problems, solutions and parts.
//
// It reads the four number layouts of the literature, CSV tables and a versioned JSON
// form, and tells them apart by content. It writes all of those, and CPLEX LP and MPS
// for other solvers. Numbers are kept exactly. docs/formats.md describes each format.
package format

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// Format is a way to store problems.
type Format string

// The formats. LP and MPS are only written.
const (
	Auto     Format = ""         // detect it when reading
	ORLib    Format = "orlib"    // "m n l", the capacities, then numbered classes
	Plain    Format = "plain"    // as ORLib, without the class numbers
	Hiremath Format = "hiremath" // as ORLib, with several numbered instances
	Ragged   Format = "ragged"   // "m l", the capacities, then each class after its size
	CSV      Format = "csv"
	JSON     Format = "json"
	LP       Format = "lp"
	MPS      Format = "mps"
)

// Formats returns every format but Auto.
func Formats() []Format { return []Format{ORLib, Plain, Hiremath, Ragged, CSV, JSON, LP, MPS} }

// Parse returns the format with a name, in any letter case.
func Parse(name string) (Format, error) {
	switch f := Format(strings.ToLower(name)); {
	case f == "auto":
		return Auto, nil
	case f == "jsonl":
		return JSON, nil
	case f == Auto || slices.Contains(Formats(), f):
		return f, nil
	}
	return Auto, fmt.Errorf("%q is not one of the formats %v", name, Formats())
}

// ForPath returns the format that a file's extension stands for, or Auto.
func ForPath(path string) Format {
	f, _ := Parse(strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")), "."))
	return f
}

// Options say how to read. The zero value detects all that a file makes plain, and
// gives an error that names the option to set where it does not.
type Options struct {
	Format Format
	// Encoding names the character set, such as "windows-1252", of a file that is not
	// UTF-8 or UTF-16.
	Encoding string
	// Decimal is '.' or ',', for a file that leaves a number such as 1,234 ambiguous.
	Decimal rune
	Table   Table

	// Max and Min set limits, over any in the file. A dimension without a name is w1,
	// w2 and so on.
	Max, Min []Limit
	// Optional names the classes that may be left empty; AllOptional makes all so.
	Optional    []string
	AllOptional bool

	// Warn, if set, is told of anything that was read but may not be what was meant.
	Warn func(message string)
}

// Table names the columns of a CSV table, in any letter case.
type Table struct {
	Class, Item string // by default "class" and "item"
	// Maximize or Minimize names the objective; by default it is "profit" or "value",
	// to maximise, or "cost", to minimise.
	Maximize, Minimize string
	Ignore             []string // columns that are not dimensions
	Case               Case
}

// Case says what class names that differ only in letter case mean.
type Case string

// The meanings. Without one, such names are an error.
const (
	CaseSensitive   Case = "sensitive"   // they are different classes
	CaseInsensitive Case = "insensitive" // they are one class
)

// Limit is a limit for the dimension with a name.
type Limit struct {
	Name  string
	Value kernel.Number
}

// Error is a fault in a file.
type Error struct {
	File string
	Line int // from 1, or 0 for the file as a whole
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// source is a file being read.
type source struct {
	Options
	file string
}

func (s *source) errorf(line int, format string, args ...any) error {
	return &Error{File: s.file, Line: line, Err: fmt.Errorf(format, args...)}
}

func (s *source) warnf(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(s.file + ": " + fmt.Sprintf(format, args...))
	}
}

// name returns the file's name without its folder and usual extensions.
func (s *source) name() string {
	name := filepath.Base(s.file)
	for _, extension := range []string{".gz", ".txt", ".csv", ".tsv", ".json", ".jsonl", ".dat"} {
		if cut := len(name) - len(extension); cut > 0 && strings.EqualFold(name[cut:], extension) {
			name = name[:cut]
		}
	}
	return name
}

// excerpt quotes the start of some text for a message.
func excerpt[Text string | []byte](text Text) string {
	if len(text) > 40 {
		return fmt.Sprintf("%q...", text[:40])
	}
	return fmt.Sprintf("%q", text)
}

// ClassName returns a class's name, or c1, c2 and so on if it has none.
func ClassName(p kernel.Problem, class int) string { return nameOr(p.Classes[class].Name, "c", class) }

// DimensionName returns a dimension's name, or w1, w2 and so on if it has none.
func DimensionName(p kernel.Problem, k int) string { return nameOr(p.Dimensions[k].Name, "w", k) }

func nameOr(name, prefix string, index int) string {
	if name == "" {
		return fmt.Sprint(prefix, index+1)
	}
	return name
}

// slab hands out the weights of many items from few allocations, none of which is
// sized by what a file claims.
type slab struct {
	free []kernel.Number
	size int
}

func (s *slab) take(n int) []kernel.Number {
	if n > len(s.free) {
		s.size = max(n, min(2*s.size+64, 1<<14))
		s.free = make([]kernel.Number, s.size)
	}
	numbers := s.free[:n:n]
	s.free = s.free[n:]
	return numbers
}

// checkSize refuses a problem as soon as it is known to be past the kernel's limits.
func checkSize(items, dims int64) error {
	switch {
	case dims > kernel.MaxDimensions:
		return fmt.Errorf("%d dimensions are more than the limit of %d", dims, kernel.MaxDimensions)
	case items > kernel.MaxItems:
		return fmt.Errorf("%d items are more than the limit of %d", items, kernel.MaxItems)
	case items*dims > kernel.MaxWeights:
		return fmt.Errorf("%d items in %d dimensions are more than the limit of %d weights", items, dims, kernel.MaxWeights)
	}
	return nil
}

// Package mip reads and writes the LP and MPS files of mixed-integer programming, and restates such a model as a
// knapsack problem with the same optimum.
//
//	text -> parseLP, parseMPS -> model -> lower -> kernel.Problem -> raise -> model -> writeLP, writeMPS
//
// Lowering goes through these files in turn. Each states why its step is sound. What none can restate is refused, by
// name and line, through package abort.
//
//	repair.go                   floating-point noise is removed from long numbers
//	substitute.go, chains.go    variables that only name a sum are replaced by it
//	continuous.go, network.go   other continuous variables become counts of the steps of a grid
//	classes.go                  rows that say "at most one" become classes
//	bounds.go, restrict.go      every integer variable gets finite bounds
//	units.go                    what had to be multiplied returns to the model's units
//	build.go                    the variables become items
//
// The problem's Origin is a Mapping, which leads back to the variables and checks each result on the model
// (mapping.go), reads solutions that name variables (given.go), and keeps lists of solutions right (listing.go).
package mip

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel"
)

// model is a linear programme as its file states it.
type model struct {
	maximize      bool
	objectiveName string
	objective     Sum
	rows          []Row
	variables     []Variable
	// slots find the variables by name: a hash table with linear probing, of indices from 1. With a map, most of the
	// time of reading went into that.
	slots []int32

	trust     string   // in long numbers: mayBeRounded, exactNumbers or floatNumbers
	notes     []string // tell the user where another solver would read the file differently
	senseNote string   // one more, if the file does not plainly say whether to maximise
	comments  []string // written above the model
}

// Variable is a column.
type Variable struct {
	Name string
	Range
	Line    int32 // where it first appears
	Integer bool

	listedBinary bool // while the file is read, where its bounds may come before or after
}

func (v Variable) isBinary() bool { return v.Integer && v.isZeroToOne() }

// Row is a constraint.
type Row struct {
	Name string
	Line int
	Sum
	Range
}

// Sum is a linear expression. No variable has two terms.
type Sum struct {
	Terms    []Term
	Constant kernel.Number
}

// Term is a multiple of the variable with an index.
type Term struct {
	Variable    int
	Coefficient kernel.Number
}

func (t Term) isZero() bool { return t.Coefficient.Sign() == 0 }

var (
	zero, one, minusOne = kernel.Int(0), kernel.Int(1), kernel.Int(-1)
	hashSeed            = maphash.MakeSeed()
	// defaultMin is the lower bound of each variable for which the file has stated none.
	defaultMin = new(zero)
)

func (m *model) notef(format string, args ...any) {
	m.notes = append(m.notes, fmt.Sprintf(format, args...))
}

// reserve makes room for more variables, in at most three quarters of the slots.
func (m *model) reserve(more int) {
	m.variables = append(room[Variable](len(m.variables)+more+1), m.variables...)
	m.slots = make([]int32, 1<<bits.Len(uint(cap(m.variables)*4/3)))
	for v := range m.variables {
		*m.slot(m.variables[v].Name) = int32(v + 1)
	}
}

// slot returns the place that holds a name, or else the one that would.
func (m *model) slot(name string) *int32 {
	for at := maphash.String(hashSeed, name); ; at++ {
		slot := &m.slots[at&uint64(len(m.slots)-1)]
		if *slot == 0 || m.variables[*slot-1].Name == name {
			return slot
		}
	}
}

// find returns the variable with a name, or -1.
func (m *model) find(name string) int { return int(*m.slot(name)) - 1 }

// declare is find, but adds a new variable, as continuous and not negative.
func (m *model) declare(name string, line int) int {
	if len(m.variables) == cap(m.variables) {
		m.reserve(len(m.variables))
	}
	slot := m.slot(name)
	if *slot == 0 {
		m.variables = append(m.variables, Variable{Name: name, Line: int32(line), Range: Range{Min: defaultMin}})
		*slot = int32(len(m.variables))
	}
	return int(*slot) - 1
}

// room returns an empty slice for n elements. Touching a large one page by page would take longer than parsing.
func room[T any](n int) []T { return buffer.Zeroed[T](nil, n)[:0] }

// excerpt quotes the start of some text for a message.
func excerpt(text string) string {
	if len(text) > 60 {
		return fmt.Sprintf("%q...", text[:60])
	}
	return fmt.Sprintf("%q", text)
}

// adder builds sums one after another, and merges the terms of a variable.
type adder struct {
	terms []Term
	place []int32 // by variable: its place in terms, from 1, or 0
}

func (a *adder) add(variable int, coefficient kernel.Number) {
	for variable >= len(a.place) {
		a.place = append(a.place, 0)
	}
	if at := a.place[variable]; at > 0 {
		a.terms[at-1].Coefficient = a.terms[at-1].Coefficient.Add(coefficient)
		return
	}
	a.terms = append(a.terms, Term{variable, coefficient})
	a.place[variable] = int32(len(a.terms))
}

// take returns the terms that are not zero, and starts a new sum in the room after them.
func (a *adder) take() []Term {
	terms := a.terms[:0]
	for _, term := range a.terms {
		a.place[term.Variable] = 0
		if !term.isZero() {
			terms = append(terms, term)
		}
	}
	a.terms = terms[len(terms):]
	return slices.Clip(terms)
}

// Package display shows what a solve found: as text for people, as JSON lines for programs,
// and, where there are many choices, as a table or a plot.
package display

import (
	"fmt"
	"io"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// Answer is a result, with what it is a result of.
type Answer struct {
	Index   int // of the problem in the input, from 0
	Problem kernel.Problem
	kernel.Result
	Part *kernel.PartResult // set if only that part was searched
	Place
}

// Place says where an answer stands among the best choices, or on a frontier.
type Place struct {
	Rank   int   `json:"rank,omitempty"` // from 1
	Proved *bool `json:"proved,omitempty"`

	Use      *kernel.Number `json:"use,omitempty"`
	Limit    *kernel.Number `json:"limit,omitempty"`
	Complete *bool          `json:"complete,omitempty"`
	TooLong  bool           `json:"too_long,omitempty"`
}

// Solution returns what is stored of the answer.
func (a *Answer) Solution() format.Solution {
	s := format.SolutionOf(a.Problem, a.Result)
	s.Part = a.Part
	s.Rank = a.Rank
	s.Use = a.Use
	return s
}

// Save writes the answer as the file of a name would hold it: as a plan in a table, and otherwise as a solution.
// The result of a part is always a solution, as merge reads those.
func (a *Answer) Save(w io.Writer, path string) error {
	if to := format.ForPath(path); to.IsTable() && a.Part == nil {
		return format.WritePlan(w, to, a.Problem, a.Result)
	}
	return format.WriteSolution(w, a.Solution())
}

// Printer shows answers. It is for one goroutine at a time.
type Printer struct {
	JSON, Stats bool

	// These keep their memory from one answer to the next.
	encoder encoder
	page    page
}

// Answer returns the lines of one answer.
func (p *Printer) Answer(a *Answer) string {
	if p.JSON {
		p.encoder.text = p.encoder.text[:0]
		p.encoder.answer(a, new(a.Solution()), p.Stats)
		return string(p.encoder.text)
	}
	p.page.Reset()
	p.page.answer(a)
	if p.Stats {
		p.page.stats(a.Stats)
	}
	return p.page.String()
}

// Fault returns a JSON line in the place of a problem that could not be read or solved.
func Fault(index int, name, message string) string {
	return fmt.Sprintf(`{"index":%d,"name":%s,"error":%s}`+"\n", index, marshal(name), marshal(message))
}

// Package layout reads and writes the four number layouts of the literature. All maximise, with upper limits: a header
// of sizes, the capacities, and a line for each item.
package layout

import (
	"iter"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Layout is one of them.
type Layout string

// The layouts.
const (
	Auto     Layout = ""
	ORLib    Layout = "orlib"    // numbered classes
	Plain    Layout = "plain"    // as ORLib, without the class numbers
	Hiremath Layout = "hiremath" // as ORLib, with several numbered instances
	Ragged   Layout = "ragged"   // each class after its size
)

// headers names the sizes on the first line.
var headers = map[Layout][]string{
	ORLib:    {"classes", "items", "dimensions"},
	Plain:    {"classes", "items", "dimensions"},
	Hiremath: {"instance", "classes", "items", "dimensions"},
	Ragged:   {"classes", "dimensions"},
}

// reader reads the number layouts. Each record must fill whole lines, so a lost or extra number is reported on its own
// line and never shifts the others. A copy can read on without moving it.
type reader struct {
	fields
	layout  Layout
	mark    byte // the decimal mark, or 0 if nothing shows it
	flowing bool // lines mean nothing in this file
	number  int  // of the Hiremath instance at hand
}

// Read yields the problems of a text. It detects the layout and the decimal mark if they are zero.
func Read(file source.File, text string, layout Layout, mark byte) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		r, length := &reader{fields: fields{rest: text}, layout: layout, mark: mark}, len(text)
		text = "" // so that it is freed before the problems are solved
		var problems []kernel.Problem
		err := abort.Catch(file, r.begin)
		if err == nil && r.layout == Hiremath {
			r.readNumbered(file, yield)
			return
		}
		if err == nil {
			err = abort.Catch(file, func() { problems = r.readAll() })
		}
		r.fields = fields{}
		source.Collect(int64(length))
		if err != nil {
			yield(kernel.Problem{}, err)
		}
		for i, p := range problems {
			p.Name = file.Stem()
			if len(problems) > 1 {
				p.Name += "#" + strconv.Itoa(i+1)
			}
			if !yield(p, nil) {
				return
			}
		}
	}
}

// begin moves past any title, and settles the separators, the decimal mark and the layout.
func (r *reader) begin() {
	for {
		line, rest, _ := strings.Cut(r.rest, "\n")
		if IsNumberLine(line) {
			break
		}
		r.rest = rest
		r.line++
		if rest == "" || r.line == source.MaxTitleLines {
			abort.At(1, "expected a header line of sizes, such as \"m n l\"")
		}
	}
	hasComma := strings.Contains(r.rest, ",")
	r.more()
	header, _, _ := strings.Cut(r.current, "#")
	r.commas = strings.Contains(header, ",")
	if r.mark == 0 && !r.commas && hasComma {
		r.detectMark()
	}
	// A file that runs on past its header is read as a flow of numbers, if exactly one layout accounts for them all.
	// No other is: a cut file could fit one by chance.
	if fitting := r.flowingLayouts(); len(fitting) == 1 {
		r.layout, r.flowing = fitting[0], true
	}
	if r.layout == Auto {
		r.layout = r.detectLayout()
	}
}

func (r *reader) detectMark() {
	var evidence notation.Evidence
	for f := r.fields; !f.atText(); {
		for f.inLine() {
			if err := evidence.Observe(f.next()); err != nil {
				abort.At(f.line, "%w", err)
			}
		}
	}
	r.mark = evidence.Mark
}

// flowingLayouts returns those that read the whole file if line breaks are ignored, unless it opens with a header.
func (r *reader) flowingLayouts() (fitting []Layout) {
	for layout := range headers {
		trial := *r
		trial.layout, trial.flowing = layout, true
		mayFit := (r.layout == Auto || r.layout == layout) && len(r.peek()) > len(headers[Hiremath])
		if mayFit && abort.Try(func() { trial.readAll() }) == nil {
			fitting = append(fitting, layout)
		}
	}
	return fitting
}

// detectLayout goes by the header's length, and by whether a class number follows the capacities.
func (r *reader) detectLayout() Layout {
	f := r.fields
	header := f.peek()
	switch len(header) {
	case 2:
		return Ragged
	case 4:
		return Hiremath
	case 3:
	default:
		abort.At(f.line, "expected a header of 2, 3 or 4 sizes, but found %d numbers", len(header))
	}
	dimensions, _ := strconv.Atoi(header[2])
	for f.skipLine(); dimensions > 0 && f.more(); f.skipLine() {
		dimensions -= len(f.peek())
	}
	if len(f.peek()) > 1 {
		return Plain
	}
	return ORLib
}

// readAll reads instances up to the end or the notes. Without numbers on them, what looks like the next instance may be
// the rest of this one, so any fault fails them all.
func (r *reader) readAll() (problems []kernel.Problem) {
	for memory := new(storage); len(problems) == 0 || !r.atText(); {
		problems = append(problems, r.readInstance(memory))
	}
	return problems
}

// readNumbered reads Hiremath instances, and after a bad one goes on at the next header.
func (r *reader) readNumbered(file source.File, yield func(kernel.Problem, error) bool) {
	for memory := new(storage); r.more(); {
		var p kernel.Problem
		start := r.fields
		err := abort.Catch(file, func() { p = r.readInstance(memory) })
		p.Name = file.Stem() + "#" + strconv.Itoa(r.number)
		if !yield(p, err) {
			return
		}
		if err != nil {
			r.fields = start
			r.skipLine()
		} else if !r.atText() {
			continue
		}
		for r.more() && !r.atLaterHeader() && (!r.flowing || r.atText()) {
			r.skipLine()
		}
	}
}

// atLaterHeader reports whether a Hiremath header is next, and not an item that looks like one: after a header come the
// capacities, and then a lone class number.
func (r reader) atLaterHeader() bool {
	if len(r.peek()) != len(headers[Hiremath]) || abort.Try(func() { r.readHeader() }) != nil {
		return false
	}
	line := r.peek()
	return len(line) == 1 && (line[0] == "1" || line[0] == "0")
}

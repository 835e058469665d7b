package format

import (
	"bytes"
	"fmt"
	"iter"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

// layoutReader reads the number layouts. Each record must fill whole lines, so a lost
// or extra number is reported on its own line and never shifts the others.
type layoutReader struct {
	*source
	fields
	layout   Format
	notation *notation
	weights  slab
	flowing  bool // lines mean nothing in this file
	wrapping bool // an item may take several lines
	items    int64
	number   int // of the Hiremath instance at hand
}

// ahead returns a copy that can read on without moving r.
func (r *layoutReader) ahead() layoutReader {
	copied := *r
	copied.fields, copied.weights = r.fork(), slab{}
	return copied
}

func headerLength(layout Format) int {
	return map[Format]int{Ragged: 2, ORLib: 3, Plain: 3, Hiremath: 4}[layout]
}

func (s *source) readLayout(text []byte) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		r, err := s.newLayoutReader(text)
		if err != nil {
			yield(kernel.Problem{}, err)
			return
		}
		if r.layout == Hiremath {
			r.readNumbered(yield)
			return
		}
		problems, err := r.readAll()
		if err != nil {
			yield(kernel.Problem{}, err)
		}
		for i, p := range problems {
			if p.Name = s.name(); len(problems) > 1 {
				p.Name += "#" + strconv.Itoa(i+1)
			}
			if !yield(p, nil) {
				return
			}
		}
	}
}

func (s *source) newLayoutReader(text []byte) (*layoutReader, error) {
	start, err := newFields(text)
	if err != nil {
		return nil, s.errorf(1, "expected a header line of sizes, such as \"m n l\"")
	}
	r := &layoutReader{source: s, fields: start, layout: s.Format, notation: newNotation(s.Decimal, false)}
	for f := start.fork(); !start.commas && bytes.IndexByte(start.rest, ',') >= 0 && !f.atText(); f.pending = nil {
		for _, field := range f.pending {
			if err := r.notation.observe(string(field)); err != nil {
				return nil, s.errorf(f.line, "%w", err)
			}
		}
	}
	if r.layout == Auto {
		r.layout = r.detect()
	}
	// A file that runs on past its header is read as a flow of numbers, if exactly one
	// layout accounts for them all. No other is: a cut file could fit one by chance.
	if len(r.peek()) > headerLength(Hiremath) {
		if flowing := r.tryFlowing(); flowing != nil {
			return flowing, nil
		}
	}
	if r.layout == Auto {
		return nil, s.errorf(start.line+1, "expected a header of 2, 3 or 4 sizes, but found %d numbers", len(r.peek()))
	}
	return r, nil
}

// detect goes by the header's length, and by whether a class number follows the capacities.
func (r *layoutReader) detect() Format {
	f := r.fork()
	switch header := f.peek(); len(header) {
	case 2:
		return Ragged
	case 4:
		return Hiremath
	case 3:
		dims, _ := strconv.Atoi(string(header[2]))
		for f.pending = nil; dims > 0 && len(f.peek()) > 0; f.pending = nil {
			dims -= len(f.pending)
		}
		if len(f.peek()) > 1 {
			return Plain
		}
		return ORLib
	}
	return Auto
}

func (r *layoutReader) tryFlowing() (found *layoutReader) {
	for _, layout := range []Format{ORLib, Plain, Hiremath, Ragged} {
		candidate := r.ahead()
		candidate.layout, candidate.flowing = layout, true
		if trial := candidate.ahead(); r.Format == Auto || r.Format == layout {
			if _, err := trial.readAll(); err == nil && found != nil {
				return nil
			} else if err == nil {
				found = &candidate
			}
		}
	}
	return found
}

// readAll reads instances up to the end or the notes. Without numbers on them, what
// looks like the next instance may be the rest of this one, so any fault fails them all.
func (r *layoutReader) readAll() (problems []kernel.Problem, err error) {
	for {
		p, err := r.instance()
		if err == nil {
			err = r.expectEnd(p)
		}
		if err != nil {
			return nil, err
		}
		if problems = append(problems, p); r.atText() {
			return problems, nil
		}
	}
}

func (r *layoutReader) expectEnd(p kernel.Problem) error {
	if r.atText() || r.flowing || len(r.peek()) == headerLength(r.layout) && (r.layout != Hiremath || len(p.Dimensions) != 3 || r.atLaterHeader()) {
		return nil
	}
	return r.errorf(r.line, "expected the end of the instance after its %d classes, but found more numbers", len(p.Classes))
}

// atLaterHeader reports whether a Hiremath header is next, and not an item that looks
// like one: after a header come the capacities, and then a lone class number.
func (r *layoutReader) atLaterHeader() bool {
	probe := r.ahead()
	if len(probe.peek()) != 4 {
		return false
	}
	if _, _, err := probe.header(); err != nil {
		return false
	}
	return len(probe.peek()) == 1 && (string(probe.pending[0]) == "1" || string(probe.pending[0]) == "0")
}

// readNumbered reads Hiremath instances, and after a bad one goes on at the next header.
func (r *layoutReader) readNumbered(yield func(kernel.Problem, error) bool) {
	for len(r.peek()) > 0 {
		start := r.fields
		p, err := r.instance()
		if err == nil {
			err = r.expectEnd(p)
		}
		if p.Name = r.name() + "#" + strconv.Itoa(r.number); !yield(p, err) {
			return
		}
		if err != nil {
			r.fields, r.pending = start, nil
		} else if !r.atText() {
			continue
		}
		for len(r.peek()) > 0 && !r.atLaterHeader() && (!r.flowing || r.atText()) {
			r.pending = nil
		}
	}
}

// shape is what a header says.
type shape struct{ classes, items int }

func (r *layoutReader) header() (kernel.Problem, shape, error) {
	names := map[Format][]string{
		Ragged: {"classes", "dimensions"}, Hiremath: {"instance", "classes", "items", "dimensions"},
		ORLib: {"classes", "items", "dimensions"}, Plain: {"classes", "items", "dimensions"},
	}[r.layout]
	if found := len(r.peek()); !r.flowing && found != len(names) {
		return kernel.Problem{}, shape{}, r.errorf(r.line, "expected the %s header %v, but found %d numbers", r.layout, names, found)
	}
	sizes := map[string]int{"items": 1}
	for _, name := range names {
		least, what := 1, "the number of "+name
		if name == "instance" {
			least, what = 0, "the instance's number"
		}
		size, err := r.count(least, func() string { return what })
		if err != nil {
			return kernel.Problem{}, shape{}, err
		}
		sizes[name] = size
	}
	r.number = sizes["instance"]
	if err := checkSize(int64(sizes["classes"])*int64(sizes["items"]), int64(sizes["dimensions"])); err != nil {
		return kernel.Problem{}, shape{}, r.errorf(r.line, "%w", err)
	}
	capacities := r.weights.take(sizes["dimensions"])
	if err := r.record(capacities, true, func() string { return "the capacities" }); err != nil {
		return kernel.Problem{}, shape{}, err
	}
	p := kernel.Problem{Dimensions: make([]kernel.Dimension, len(capacities))}
	for k := range capacities {
		p.Dimensions[k].Max = &capacities[k]
	}
	return p, shape{sizes["classes"], sizes["items"]}, nil
}

func (r *layoutReader) instance() (kernel.Problem, error) {
	r.items = 0
	p, size, err := r.header()
	firstNumber, row := 0, make([]kernel.Number, 1+len(p.Dimensions))
	for i := 0; err == nil && i < size.classes; i++ {
		switch r.layout {
		case Ragged:
			size.items, err = r.alone(0, func() string { return fmt.Sprintf("the item count of class %d of %d", i+1, size.classes) })
		case ORLib, Hiremath:
			var number int
			number, err = r.alone(0, func() string { return fmt.Sprintf("the number of class %d of %d", i+1, size.classes) })
			if i == 0 {
				firstNumber = min(number, 1)
			}
			if err == nil && number != firstNumber+i {
				err = r.errorf(r.line, "expected the class number %d, but found %d", firstNumber+i, number)
			}
		}
		if err == nil {
			var class kernel.Class
			class, err = r.class(i, size.items, row)
			p.Classes = append(p.Classes, class)
		}
	}
	if err != nil {
		return kernel.Problem{}, err
	}
	return p, nil
}

func (r *layoutReader) class(i, items int, row []kernel.Number) (class kernel.Class, err error) {
	if err := checkSize(r.items+int64(items), int64(len(row)-1)); err != nil {
		return class, r.errorf(r.line, "%w", err)
	}
	class.Items = make([]kernel.Item, 0, min(items, 64))
	for j := range items {
		if r.items == 0 {
			r.wrapping = len(r.peek()) < len(row)
		}
		err := r.record(row, r.wrapping, func() string {
			return fmt.Sprintf("the profit and %d weights of item %d of class %d", len(row)-1, j+1, i+1)
		})
		if err != nil {
			return class, err
		}
		item := kernel.Item{Value: row[0], Weights: r.weights.take(len(row) - 1)}
		copy(item.Weights, row[1:])
		class.Items = append(class.Items, item)
		r.items++
	}
	return class, nil
}

// record reads numbers that end where a line ends.
func (r *layoutReader) record(into []kernel.Number, mayWrap bool, what func() string) error {
	found, line := len(r.peek()), r.line
	wrongCount := func() error {
		return r.errorf(line, "expected %s (%d numbers), but the line has %d", what(), len(into), found)
	}
	if !r.flowing && found > 0 && (found > len(into) || found < len(into) && !mayWrap) {
		return wrongCount()
	}
	for at := range into {
		if len(r.peek()) == 0 {
			return r.errorf(r.line, "expected %s, but the file ends", what())
		}
		field := r.next()
		number, err := kernel.ParseNumber(field)
		if err != nil || r.notation.mark == ',' {
			if number, err = r.notation.parse(string(field)); err != nil {
				return r.errorf(r.line, "expected %s, but in place %d %w", what(), at+1, err)
			}
		}
		into[at] = number
	}
	if !r.flowing && len(r.pending) > 0 {
		return wrongCount()
	}
	return nil
}

// alone reads a count that has a line to itself.
func (r *layoutReader) alone(least int, what func() string) (int, error) {
	if found := len(r.peek()); !r.flowing && found > 1 {
		return 0, r.errorf(r.line, "expected %s alone, but the line has %d fields", what(), found)
	}
	return r.count(least, what)
}

func (r *layoutReader) count(least int, what func() string) (int, error) {
	if len(r.peek()) == 0 {
		return 0, r.errorf(r.line, "expected %s, but the file ends", what())
	}
	field := r.next()
	number, err := r.notation.parse(string(field))
	size := number.Float64()
	switch {
	case err == nil && size > 1<<30:
		return 0, r.errorf(r.line, "%s is %s, more than the limit of %d items", what(), excerpt(field), kernel.MaxItems)
	case err != nil || size < float64(least) || number.Cmp(kernel.Int(int64(size))) != 0:
		return 0, r.errorf(r.line, "expected %s, a whole number from %d, but found %s", what(), least, excerpt(field))
	}
	return int(size), nil
}

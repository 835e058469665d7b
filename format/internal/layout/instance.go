package layout

import (
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// storage is the memory for the items of a file's instances.
type storage struct {
	items    source.Slab[kernel.Item]
	weights  source.Slab[kernel.Number]
	reserved bool // they hold enough for the whole file
}

// place says, when there is a fault, what was being read.
type place func() string

// readHeader reads up to the first class. The ragged layout states no items, and gives 1.
func (r *reader) readHeader() (classes, items int, dimensions []kernel.Dimension) {
	names := headers[r.layout]
	if !r.flowing && len(r.peek()) != len(names) {
		abort.At(r.line, "expected the %s header %v, but found %d numbers", r.layout, names, len(r.peek()))
	}
	sizes := map[string]int{"items": 1}
	for _, name := range names {
		least, what := 1, "the number of "+name
		if name == "instance" {
			least, what = 0, "the instance's number"
		}
		sizes[name] = r.readCount(least, false, func() string { return what })
	}
	r.number = sizes["instance"]
	r.requireFit(0, int64(sizes["classes"])*int64(sizes["items"]), sizes["dimensions"])
	capacities := make([]kernel.Number, sizes["dimensions"])
	r.readRecord(capacities, true, func() string { return "the capacities" })
	for k := range capacities {
		dimensions = append(dimensions, kernel.Dimension{Max: &capacities[k]})
	}
	return sizes["classes"], sizes["items"], dimensions
}

func (r *reader) readInstance(memory *storage) kernel.Problem {
	classes, items, dimensions := r.readHeader()
	p := kernel.Problem{Dimensions: dimensions, Classes: make([]kernel.Class, 0, r.atMost(classes, 1))}
	r.reserve(memory, classes, items, len(dimensions))
	row := make([]kernel.Number, 1+len(dimensions))
	total, firstNumber := int64(0), 0
	wrapping := false // an item may take several lines, if the first does
	for i := range classes {
		ofClass := func(what string) place {
			return func() string { return fmt.Sprintf("the %s of class %d of %d", what, i+1, classes) }
		}
		if r.layout == Ragged {
			items = r.readCount(0, true, ofClass("item count"))
		} else if r.layout != Plain {
			number := r.readCount(0, true, ofClass("number"))
			if i == 0 {
				firstNumber = min(number, 1)
			}
			if number != firstNumber+i {
				abort.At(r.line, "expected the class number %d, but found %d", firstNumber+i, number)
			}
		}
		r.requireFit(i, total+int64(items), len(dimensions))
		if total == 0 && items > 0 {
			wrapping = len(r.peek()) < len(row)
		}
		total += int64(items)
		class := kernel.Class{Items: memory.items.Take(r.atMost(items, len(row)))[:0]}
		for j := range items {
			if !r.readPlainLine(row) {
				r.readRecord(row, wrapping, func() string {
					return fmt.Sprintf("the profit and %d weights of item %d of class %d", len(dimensions), j+1, i+1)
				})
			}
			class.Items = append(class.Items, kernel.Item{Value: row[0], Weights: memory.weights.Copy(row[1:])})
		}
		p.Classes = append(p.Classes, class)
	}
	itemLike := r.layout == Hiremath && len(dimensions) == 3 // an item then has as many numbers as a header
	if !r.atText() && !r.flowing && (len(r.peek()) != len(headers[r.layout]) || itemLike && !r.atLaterHeader()) {
		abort.At(r.line, "expected the end of the instance after its %d classes, but found more numbers", classes)
	}
	return p
}

// reserve allocates an instance's items at once. Where the header does not count them, the lines do, for all the
// instances to come.
func (r *reader) reserve(memory *storage, classes, itemsEach, dimensions int) {
	if r.flowing || memory.reserved {
		return
	}
	items := classes * itemsEach
	if r.layout == Ragged {
		items = max(0, strings.Count(r.rest, "\n")+1-classes)
		memory.reserved = true
	}
	items = r.atMost(items, 1+dimensions)
	if abort.Try(func() { r.requireFit(classes, int64(items), dimensions) }) == nil {
		source.Expect(items, items*dimensions)
		memory.items.Reserve(items)
		memory.weights.Reserve(items * dimensions)
	}
}

func (r *reader) requireFit(classes int, items int64, dimensions int) {
	size := source.Size{Classes: int64(classes), Items: items, Dimensions: int64(dimensions)}
	if err := source.Fit(size); err != nil {
		abort.At(r.line, "%w", err)
	}
}

// atMost cuts a claimed count of records down to what the rest of the text could hold.
func (r *reader) atMost(claimed, numbersEach int) int {
	return min(claimed, ((len(r.current)+len(r.rest))/2+2)/numbersEach)
}

// readRecord reads numbers that end where a line ends.
func (r *reader) readRecord(into []kernel.Number, mayWrap bool, what place) {
	r.more()
	start := r.fields
	// Counting takes time, so it waits until something is wrong.
	checkCount := func(isWrong bool) {
		if r.flowing {
			return
		}
		if found := len(start.peek()); found > 0 && (isWrong || found > len(into) || found < len(into) && !mayWrap) {
			abort.At(start.line, "expected %s (%d numbers), but the line has %d", what(), len(into), found)
		}
	}
	for at := range into {
		if !r.inLine() && !mayWrap {
			checkCount(false)
		}
		if !r.more() {
			abort.At(r.line, "expected %s, but the file ends", what())
		}
		var err error
		into[at], err = notation.Parse(r.next(), r.mark)
		if err != nil {
			checkCount(false)
			abort.At(r.line, "expected %s, but in place %d %w", what(), at+1, err)
		}
	}
	if r.inLine() {
		checkCount(true)
	}
}

// readPlainLine reads the next line in one pass, if it is just so many short numbers between spaces, tabs or
// commas, as nearly every line is. Otherwise it does not move.
func (r *reader) readPlainLine(into []kernel.Number) bool {
	text, at := r.rest, 0
	if r.mark == ',' || r.inLine() {
		return false
	}
	for i := range into {
		for at < len(text) && (text[at] == ' ' || text[at] == '\t' || text[at] == ',' && r.commas) {
			at++
		}
		n, end := notation.Leading(text, at)
		if end == 0 || end == len(text) || text[end] > ',' {
			return false
		}
		into[i], at = n, end
	}
	rest, ends := strings.CutPrefix(strings.TrimLeft(text[at:], " "), "\n")
	if ends {
		r.rest = rest
		r.line++
	}
	return ends
}

// readCount reads a whole number, which may have to have a line to itself.
func (r *reader) readCount(least int, alone bool, what place) int {
	if !r.more() {
		abort.At(r.line, "expected %s, but the file ends", what())
	}
	start := r.fields
	field := r.next()
	number, err := notation.Parse(field, r.mark)
	switch size := number.Float64(); {
	case alone && !r.flowing && r.inLine():
		abort.At(r.line, "expected %s alone, but the line has %d fields", what(), len(start.peek()))
	case err == nil && size > 1<<30:
		abort.At(r.line, "%s is %s, more than the limit of %d items", what(), source.Excerpt(field), kernel.MaxItems)
	case err != nil || size < float64(least) || number.Cmp(kernel.Int(int64(size))) != 0:
		abort.At(r.line, "expected %s, a whole number from %d, but found %s", what(), least, source.Excerpt(field))
	}
	return int(number.Float64())
}

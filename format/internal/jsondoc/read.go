package jsondoc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel"
)

const (
	problemFormat = "mmkp-problem"
	partFormat    = "mmkp-part"
)

// Stored is a problem, or with Part a part of one.
type Stored struct {
	Problem kernel.Problem
	Part    *kernel.Part
	Line    int
}

// Problems yields the documents of a stream of problems, as they arrive. It goes on after a bad one.
func (in Input) Problems() iter.Seq[[]Document] { return in.documents("classes") }

// Decoder turns documents into problems. It uses the memory of one small problem again for the next.
type Decoder struct{ kept storage }

// storage is the memory of a problem, and the scratch for reading it.
type storage struct {
	dimensions []kernel.Dimension
	classes    []kernel.Class
	items      []kernel.Item // of all classes
	weights    source.Slab[kernel.Number]
	indices    source.Slab[int32]
	sparse     source.Slab[kernel.Sparse]
	strings    source.Strings // never written over
	entries    []entry
}

// reusedBytes is the longest document whose problem's memory is kept.
const reusedBytes = 64 << 10

// Decode returns a document's problem, which is valid until the next call. It clears the document, so that its text can
// be freed.
func (decoder *Decoder) Decode(file source.File, d *Document) (Stored, error) {
	if d.err != nil {
		return Stored{}, d.err
	}
	defer source.Collect(int64(len(d.text)))
	r := reader{scanner: scanner{Document: *d}, storage: &decoder.kept}
	*d = Document{}
	if len(r.text) > reusedBytes {
		r.storage = new(storage)
	}
	r.repair(file)
	err := abort.Catch(file, r.readProblem)
	format := problemFormat
	if err != nil { // another format or version explains any other fault
		envelope := r.Envelope
		_ = json.Unmarshal(r.text, &envelope)
		r.Envelope = envelope
	}
	if r.part != nil || err != nil && r.Format == partFormat {
		format = partFormat
	}
	if wrong := r.Expect(format); wrong != nil {
		err = file.Errorf(r.line, "%w", wrong)
	}
	if err != nil {
		return Stored{Problem: kernel.Problem{Name: r.problem.Name}}, err
	}
	return Stored{r.problem, r.part, r.line}, nil
}

// reader reads one document.
type reader struct {
	scanner
	Envelope
	*storage
	problem kernel.Problem
	part    *kernel.Part
	stored  int64            // weights so far
	byName  map[string]int32 // the dimensions, once a sparse item needs them
}

func (r *reader) readProblem() {
	r.dimensions, r.classes = r.dimensions[:0], r.classes[:0]
	r.items = r.items[:0]
	r.weights.Reset()
	r.indices.Reset()
	r.sparse.Reset()

	classesAt := 0 // if they come before the dimensions, whose names they may need
	r.object(
		member{"format", func() { r.Format = string(r.name()) }},
		member{"version", func() { r.Version = new(r.number()) }},
		member{"name", func() { r.problem.Name = string(r.name()) }},
		member{"sense", r.readSense},
		member{"dimensions", r.readDimensions},
		member{"classes", func() {
			if ahead := r.scanner; r.problem.Dimensions == nil && ahead.skip() != nil && ahead.peek() == ',' {
				classesAt, r.at = r.at, ahead.at
			} else {
				r.readClasses()
			}
		}},
		member{"part", r.readPart})
	if classesAt > 0 {
		r.at, r.field = classesAt, []byte("classes")
		r.readClasses()
	}
	if r.problem.Dimensions == nil {
		r.problem.Dimensions = []kernel.Dimension{}
	}
	if r.problem.Classes == nil {
		abort.At(r.line, `the object has no "classes"`)
	}
	if err := r.problem.Validate(); err != nil {
		abort.At(r.line, "%w", err)
	}
}

func (r *reader) readSense() {
	switch sense := string(r.name()); names.Fold(sense) {
	case "min", "minimize", "minimise":
		r.problem.Minimize = true
	case "", "max", "maximize", "maximise":
	default:
		r.failf(`the sense is %q; it must be "max" or "min"`, sense)
	}
}

func (r *reader) readPart() {
	r.part = new(kernel.Part)
	text := r.skip()
	if text == nil {
		r.failf(`the brackets of the field "part" do not close`)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(r.part); err != nil {
		r.failf("part: %w", err)
	}
}

func (r *reader) readName() string { return r.strings.Copy(string(r.name())) }

func place(list string, index int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", list, index)
	}
	return fmt.Sprintf("%s[%d] %q", list, index, name)
}

func (r *reader) readDimensions() {
	r.dimensions = slices.Grow(r.dimensions, 8) // so that it is not nil
	r.array(func() {
		var d kernel.Dimension
		defer r.within(func() string { return place("dimensions", len(r.dimensions), d.Name) + ": " })
		r.object(
			member{"name", func() { d.Name = r.readName() }},
			member{"min", func() { d.Min = r.readLimit(-1) }},
			member{"max", func() { d.Max = r.readLimit(1) }})
		if len(r.dimensions) == kernel.MaxSparseDimensions {
			r.failf("there are more dimensions than the limit of %d", kernel.MaxSparseDimensions)
		}
		r.dimensions = append(r.dimensions, d)
	})
	r.problem.Dimensions = slices.Clip(r.dimensions)
}

// readLimit takes an infinity on the open side as no limit.
func (r *reader) readLimit(open int) *kernel.Number {
	if r.acceptInfinity(open) {
		return nil
	}
	return &r.weights.Copy([]kernel.Number{r.number()})[0]
}

func (r *reader) requireFit(classes, items int, weights int64) {
	size := source.Size{Classes: int64(classes), Items: int64(items), Weights: weights, Sparse: true}
	size.Dimensions = int64(len(r.dimensions))
	if err := source.Fit(size); err != nil {
		r.failf("%w", err)
	}
}

func (r *reader) readClasses() {
	if r.classes == nil {
		// The memory is allocated at once. These counts are right but for odd spellings, and appending covers those.
		classes, items := bytes.Count(r.text, []byte(`items"`)), bytes.Count(r.text, []byte(`value"`))
		weights := items * len(r.dimensions)
		if weights > len(r.text)/2 || bytes.Count(r.text, []byte("[")) < items { // not all are dense
			weights = 0
		}
		r.requireFit(classes, items, int64(weights))
		source.Expect(items, weights)
		r.weights.Reserve(weights)
		r.classes, r.items = make([]kernel.Class, 0, classes), buffer.Zeroed([]kernel.Item{}, items)[:0]
	}
	r.array(r.readClass)
	r.problem.Classes = slices.Clip(r.classes)
}

func (r *reader) readClass() {
	var class kernel.Class
	joint := ": "
	defer r.within(func() string { return place("classes", len(r.classes), class.Name) + joint })
	r.object(
		member{"name", func() { class.Name = r.readName() }},
		member{"items", func() {
			if r.peek() == '[' {
				joint = ", "
			}
			class.Items = r.readItems()
			joint = ": "
		}},
		member{"optional", func() { class.Optional = r.boolean() }},
		member{"take", func() { class.Take = r.readTake() }})
	if class.Items == nil {
		joint = " "
		r.failf(`has no "items"`)
	}
	r.classes = append(r.classes, class)
}

// readTake reads {"min": A, "max": B}, either of which may be missing, or a bare count.
func (r *reader) readTake() *kernel.Range {
	if r.peek() != '{' {
		count := r.count(0)
		return &kernel.Range{Min: count, Max: count}
	}
	take := &kernel.Range{Max: kernel.Unlimited}
	r.object(member{"min", func() { take.Min = r.count(0) }}, member{"max", func() { take.Max = r.count(0) }})
	return take
}

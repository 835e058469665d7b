package format

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/mmkp/mmkp/kernel"
)

const (
	problemFormat = "mmkp-problem"
	partFormat    = "mmkp-part"
)

// problemJSON is a problem, or with Part a part of one.
type problemJSON struct {
	envelope
	Name       text            `json:"name,omitempty"`
	Sense      string          `json:"sense"`
	Dimensions []dimensionJSON `json:"dimensions"`
	Classes    []classJSON     `json:"classes"`
	Part       *kernel.Part    `json:"part,omitempty"`
}

type dimensionJSON struct {
	Name text  `json:"name,omitempty"`
	Min  *cell `json:"min,omitempty"`
	Max  *cell `json:"max,omitempty"`
}

type classJSON struct {
	Name     text       `json:"name,omitempty"`
	Optional bool       `json:"optional,omitempty"`
	Items    []itemJSON `json:"items"`
}

type itemJSON struct {
	Name    text   `json:"name,omitempty"`
	Value   *cell  `json:"value"`
	Weights []cell `json:"weights"`
}

// text is a name, which may be written as a number.
type text string

func (t *text) UnmarshalJSON(raw []byte) error {
	if isNumber(raw) {
		*t = text(raw)
		return nil
	}
	return json.Unmarshal(raw, (*string)(t))
}

// cell keeps a number's fault until it can be reported with the number's place.
type cell struct {
	kernel.Number
	err error
}

func (c *cell) UnmarshalJSON(raw []byte) error {
	c.Number, c.err = kernel.ParseNumber(bytes.Trim(raw, `"`))
	return nil
}

func (c *cell) limit() (*kernel.Number, error) {
	if c == nil {
		return nil, nil
	}
	return &c.Number, c.err
}

// PartError comes with a problem that was stored as one part of a split. Solving that
// problem whole would undo the split; pass it and Part to [kernel.SolvePart].
type PartError struct{ Part kernel.Part }

func (e *PartError) Error() string {
	return fmt.Sprintf("this is part %d of %d of a split problem, not a whole one", e.Part.Index+1, e.Part.Count)
}

// WritePart stores a part together with its problem.
func WritePart(w io.Writer, problem kernel.Problem, part kernel.Part) error {
	document := toJSON(problem)
	document.Format, document.Part = partFormat, &part
	return writeDocument(w, document)
}

func (s *source) readJSON(r *bufio.Reader, linesBefore int) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		count := 0
		for d, err := range s.documents(r, linesBefore, "classes") {
			var p kernel.Problem
			if count++; err == nil {
				p, err = s.readProblem(d)
			}
			if p.Name == "" {
				if p.Name = s.name(); count > 1 {
					p.Name += "#" + strconv.Itoa(count)
				}
			}
			if !yield(p, err) {
				return
			}
		}
	}
}

func (s *source) readProblem(d document) (kernel.Problem, error) {
	stored, err := unmarshal[problemJSON](s, d, true)
	if stored == nil {
		return kernel.Problem{}, err
	}
	format := problemFormat
	if stored.Part != nil {
		format = partFormat
	}
	if wrong := stored.expect(format); wrong != nil { // this explains any other fault
		return kernel.Problem{}, s.errorf(d.line, "%w", wrong)
	}
	if err != nil {
		return kernel.Problem{Name: string(stored.Name)}, err
	}
	p, err := stored.problem()
	if err == nil {
		err = p.Validate()
	}
	if err == nil && stored.Part != nil {
		err = &PartError{*stored.Part}
	}
	if err != nil {
		return p, s.errorf(d.line, "%w", err)
	}
	return p, nil
}

func (j *problemJSON) problem() (p kernel.Problem, err error) {
	p = kernel.Problem{Name: string(j.Name), Dimensions: make([]kernel.Dimension, len(j.Dimensions)), Classes: make([]kernel.Class, len(j.Classes))}
	switch foldName(j.Sense) {
	case "min", "minimize", "minimise":
		p.Minimize = true
	case "", "max", "maximize", "maximise":
	default:
		return p, fmt.Errorf("the sense is %q; it must be \"max\" or \"min\"", j.Sense)
	}
	if j.Classes == nil {
		return p, errors.New("the object has no \"classes\"")
	}
	for k, stored := range j.Dimensions {
		least, minErr := stored.Min.limit()
		most, maxErr := stored.Max.limit()
		if err := errors.Join(minErr, maxErr); err != nil {
			return p, fmt.Errorf("%s: %w", place("dimensions", k, stored.Name), err)
		}
		p.Dimensions[k] = kernel.Dimension{Name: string(stored.Name), Min: least, Max: most}
	}
	var weights slab
	for i, stored := range j.Classes {
		if stored.Items == nil {
			return p, fmt.Errorf("%s has no \"items\"", place("classes", i, stored.Name))
		}
		p.Classes[i] = kernel.Class{Name: string(stored.Name), Optional: stored.Optional, Items: make([]kernel.Item, len(stored.Items))}
		for at, item := range stored.Items {
			if p.Classes[i].Items[at], err = item.item(&weights); err != nil {
				return p, fmt.Errorf("%s, %s: %w", place("classes", i, stored.Name), place("items", at, item.Name), err)
			}
		}
	}
	return p, nil
}

func (j *itemJSON) item(weights *slab) (kernel.Item, error) {
	switch {
	case j.Value == nil:
		return kernel.Item{}, errors.New("it has no \"value\"")
	case j.Value.err != nil:
		return kernel.Item{}, fmt.Errorf("value: %w", j.Value.err)
	}
	item := kernel.Item{Name: string(j.Name), Value: j.Value.Number, Weights: weights.take(len(j.Weights))}
	for k, weight := range j.Weights {
		if weight.err != nil {
			return item, fmt.Errorf("weights[%d]: %w", k, weight.err)
		}
		item.Weights[k] = weight.Number
	}
	return item, nil
}

func place(list string, index int, name text) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", list, index)
	}
	return fmt.Sprintf("%s[%d] %q", list, index, name)
}

func toJSON(p kernel.Problem) problemJSON {
	stored := problemJSON{
		envelope: sealed(problemFormat), Name: text(p.Name), Sense: "max",
		Dimensions: make([]dimensionJSON, len(p.Dimensions)), Classes: make([]classJSON, len(p.Classes)),
	}
	if p.Minimize {
		stored.Sense = "min"
	}
	limit := func(n *kernel.Number) *cell {
		if n == nil {
			return nil
		}
		return &cell{Number: *n}
	}
	for k, d := range p.Dimensions {
		stored.Dimensions[k] = dimensionJSON{text(d.Name), limit(d.Min), limit(d.Max)}
	}
	for i, class := range p.Classes {
		items := make([]itemJSON, len(class.Items))
		for j, item := range class.Items {
			items[j] = itemJSON{text(item.Name), &cell{Number: item.Value}, make([]cell, len(item.Weights))}
			for k, weight := range item.Weights {
				items[j].Weights[k].Number = weight
			}
		}
		stored.Classes[i] = classJSON{text(class.Name), class.Optional, items}
	}
	return stored
}

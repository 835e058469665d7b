package kernel

import (
	"fmt"
	"strconv"
)

// The largest problem that [Solve] accepts.
const (
	MaxItems      = 1 << 25 // items in all classes together; also the most classes
	MaxDimensions = 1 << 10
	MaxWeights    = 1 << 29 // items × dimensions
)

// Problem asks for one item from each class, such that each dimension's total
// weight is within its limits and the total value is the best possible. All
// names are optional. Solving never changes a Problem.
type Problem struct {
	Name       string
	Minimize   bool // values are costs, and the least total is the best
	Dimensions []Dimension
	Classes    []Class
}

// Dimension is a resource that items use. A nil limit does not apply.
type Dimension struct {
	Name     string
	Min, Max *Number
}

// Class is a set of alternatives. One without items makes the problem
// infeasible unless it is optional.
type Class struct {
	Name     string
	Optional bool // the class may be left empty, at no value and no weight
	Items    []Item
}

// Item is one alternative. Its numbers may be zero or negative.
type Item struct {
	Name    string
	Value   Number   // the profit, or the cost if the problem is to be minimised
	Weights []Number // one for each dimension
}

// NewItem returns an item with each number read as by [Float].
func NewItem(name string, value float64, weights ...float64) Item {
	item := Item{Name: name, Value: Float(value), Weights: make([]Number, len(weights))}
	for k, weight := range weights {
		item.Weights[k] = Float(weight)
	}
	return item
}

// AtMost returns a dimension with an upper limit.
func AtMost(name string, most float64) Dimension {
	return Dimension{Name: name, Max: new(Float(most))}
}

// AtLeast returns a dimension with a lower limit.
func AtLeast(name string, least float64) Dimension {
	return Dimension{Name: name, Min: new(Float(least))}
}

// Between returns a dimension with both limits.
func Between(name string, least, most float64) Dimension {
	return Dimension{Name: name, Min: new(Float(least)), Max: new(Float(most))}
}

// Validate returns the error that [Solve] would give for p, which names the
// cell at fault, or nil.
func (p Problem) Validate() error {
	if err := p.validateSize(); err != nil {
		return err
	}
	for k, dimension := range p.Dimensions {
		for _, limit := range [...]*Number{dimension.Min, dimension.Max} {
			if limit == nil {
				continue
			}
			if err := limit.validate(); err != nil {
				return fmt.Errorf("%s: the limit %s %w", p.dimensionLabel(k), limit, err)
			}
		}
	}
	for i := range p.Classes {
		items := p.Classes[i].Items
		for j := range items {
			if err := p.validateItem(&items[j]); err != nil {
				return fmt.Errorf("%s, %s: %w", p.classLabel(i), label("item", j, items[j].Name), err)
			}
		}
	}
	return nil
}

func (p Problem) itemCount() (items int) {
	for i := range p.Classes {
		items += len(p.Classes[i].Items)
	}
	return items
}

func (p Problem) validateSize() error {
	items, dimensions := p.itemCount(), len(p.Dimensions)
	switch {
	case dimensions > MaxDimensions:
		return fmt.Errorf("%d dimensions are more than the limit of %d", dimensions, MaxDimensions)
	case len(p.Classes) > MaxItems:
		return fmt.Errorf("%d classes are more than the limit of %d", len(p.Classes), MaxItems)
	case items > MaxItems:
		return fmt.Errorf("%d items are more than the limit of %d", items, MaxItems)
	case int64(items)*int64(dimensions) > MaxWeights:
		return fmt.Errorf("%d items in %d dimensions are more than the limit of %d weights", items, dimensions, MaxWeights)
	}
	return nil
}

func (p *Problem) validateItem(item *Item) error {
	if len(item.Weights) != len(p.Dimensions) {
		return fmt.Errorf("has %d weights, but the problem has %d dimensions", len(item.Weights), len(p.Dimensions))
	}
	if err := item.Value.validate(); err != nil {
		return fmt.Errorf("the value %s %w", item.Value, err)
	}
	for k, weight := range item.Weights {
		if weight.form == nil {
			continue
		}
		if err := weight.validate(); err != nil {
			return fmt.Errorf("%s: the weight %s %w", p.dimensionLabel(k), weight, err)
		}
	}
	return nil
}

func (p *Problem) classLabel(i int) string { return label("class", i, p.Classes[i].Name) }

func (p *Problem) dimensionLabel(k int) string { return label("dimension", k, p.Dimensions[k].Name) }

// label names a part of a problem in a message: by name, or by index from 0.
func label(kind string, index int, name string) string {
	if name == "" {
		return kind + " " + strconv.Itoa(index)
	}
	return kind + " " + strconv.Quote(name)
}

// Package model is the user's problem, in exact decimals, as the kernel's inner packages see it.
// Its structs mirror the public ones field for field, and are documented there.
//
// In a problem that the kernel derives, dense weights may stop short; the rest are 0.
package model

import (
	"math"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// Problem mirrors kernel.Problem.
type Problem struct {
	Name       string
	Minimize   bool
	Dimensions []Dimension
	Classes    []Class
	Origin     any
}

// Dimension mirrors kernel.Dimension.
type Dimension struct {
	Name     string
	Min, Max *decimal.Number
}

// Limit is one side of a dimension, stated as an upper limit on a load. A load is a weight, negated for a lower limit,
// so that more is always worse.
type Limit struct {
	Dimension int
	Lower     bool
	MaxLoad   decimal.Number
}

// Limits lists the limits of some dimensions in order, an upper one first, in the given buffer.
func Limits(into []Limit, dimensions []Dimension) []Limit {
	limits := slices.Grow(into[:0], len(dimensions))
	for k, d := range dimensions {
		if d.Max != nil {
			limits = append(limits, Limit{k, false, *d.Max})
		}
		if d.Min != nil {
			limits = append(limits, Limit{k, true, d.Min.Neg()})
		}
	}
	return limits
}

// Load turns a weight into a load, or a load into a weight.
func (l Limit) Load(n decimal.Number) decimal.Number {
	if l.Lower {
		return n.Neg()
	}
	return n
}

// LoadOf returns an item's load.
func (l Limit) LoadOf(item *Item) decimal.Number { return l.Load(item.Weight(l.Dimension)) }

// Class mirrors kernel.Class.
type Class struct {
	Name     string
	Optional bool
	Items    []Item
	Take     *Range
}

// Range mirrors kernel.Range.
type Range struct{ Min, Max int }

// Unlimited is the Max of a Range without an upper end.
const Unlimited = math.MaxInt

// Item mirrors kernel.Item.
type Item struct {
	Name    string
	Value   decimal.Number
	Weights []decimal.Number
	Sparse  *Sparse
	Copies  int
}

// Sparse mirrors kernel.Sparse.
type Sparse struct {
	Dimensions []int32
	Weights    []decimal.Number
}

// Add appends a weight, in a dimension after those that s has.
func (s *Sparse) Add(dimension int, weight decimal.Number) {
	s.Dimensions, s.Weights = append(s.Dimensions, int32(dimension)), append(s.Weights, weight)
}

// Weight returns an item's weight in a dimension.
func (item *Item) Weight(dimension int) decimal.Number {
	if item.Sparse != nil {
		if at, found := slices.BinarySearch(item.Sparse.Dimensions, int32(dimension)); found {
			return item.Sparse.Weights[at]
		}
	} else if dimension < len(item.Weights) {
		return item.Weights[dimension]
	}
	return decimal.Number{}
}

// Listed returns the weights that an item holds: all, or a sparse item's own.
func (item *Item) Listed() []decimal.Number {
	if item.Sparse != nil {
		return item.Sparse.Weights
	}
	return item.Weights
}

// Dimension returns the dimension of a place in Listed.
func (item *Item) Dimension(at int) int {
	if item.Sparse != nil {
		return int(item.Sparse.Dimensions[at])
	}
	return at
}

// NonZeros yields an item's weights other than 0, by rising dimension.
func (item *Item) NonZeros(yield func(int, decimal.Number) bool) {
	for at, weight := range item.Listed() {
		if !weight.IsZero() && !yield(item.Dimension(at), weight) {
			return
		}
	}
}

// SparseCopy returns a copy of the item whose weights can be added to.
func (item *Item) SparseCopy() Item {
	room := len(item.Listed()) + 1
	sparse := &Sparse{make([]int32, 0, room), make([]decimal.Number, 0, room)}
	for k, weight := range item.NonZeros {
		sparse.Add(k, weight)
	}
	return Item{Name: item.Name, Value: item.Value, Sparse: sparse, Copies: item.Copies}
}

// Range returns how many items a class gives, unless it is optional and left empty.
func (c *Class) Range() Range {
	if c.Take == nil {
		return Range{1, 1}
	}
	return *c.Take
}

// Impossible reports whether a class needs an item and has none.
func (c Class) Impossible() bool { return len(c.Items) == 0 && !c.Optional }

// TakesSeveral reports whether some class may give more than one item.
func (p *Problem) TakesSeveral() bool {
	return slices.ContainsFunc(p.Classes, func(c Class) bool { return c.Range().Max > 1 })
}

// Items returns the number of items, and of the weights that they list.
func (p *Problem) Items() (items, weights int) {
	for i := range p.Classes {
		class := p.Classes[i].Items
		items += len(class)
		for j := range class {
			weights += len(class[j].Listed())
		}
	}
	return items, weights
}

// Offsets returns where each class starts in a row, and then the row's length. A row has an entry for each item, class
// by class, and after the items of an optional class one for leaving it empty.
func (p *Problem) Offsets() []int {
	offsets := make([]int, len(p.Classes)+1)
	for i := range p.Classes {
		offsets[i+1] = offsets[i] + len(p.Classes[i].Items)
		if p.Classes[i].Optional {
			offsets[i+1]++
		}
	}
	return offsets
}

// Row returns a number of each item in the given buffer, laid out by Offsets. Leaving a class empty has 0.
func (p *Problem) Row(into []decimal.Number, cell func(*Item) decimal.Number) []decimal.Number {
	row := into[:0]
	for i := range p.Classes {
		class := &p.Classes[i]
		for j := range class.Items {
			row = append(row, cell(&class.Items[j]))
		}
		if class.Optional {
			row = append(row, decimal.Number{})
		}
	}
	return row
}

// Revalued returns a copy of the classes with other values. It shares their weights.
func (p *Problem) Revalued(value func(*Item) decimal.Number) []Class {
	classes := slices.Clone(p.Classes)
	for i := range classes {
		items := slices.Clone(classes[i].Items)
		for j := range items {
			items[j].Value = value(&items[j])
		}
		classes[i].Items = items
	}
	return classes
}

// Gain turns a value into a gain, of which more is better, or a gain into a value.
func (p *Problem) Gain(n decimal.Number) decimal.Number {
	if p.Minimize {
		return n.Neg()
	}
	return n
}

// ItemGain returns an item's gain.
func (p *Problem) ItemGain(item *Item) decimal.Number { return p.Gain(item.Value) }

// GainOf is Gain for a number that may be absent.
func (p *Problem) GainOf(n *decimal.Number) *decimal.Number {
	if n == nil {
		return nil
	}
	return new(p.Gain(*n))
}

// ClassLabel names a class in a message.
func (p *Problem) ClassLabel(i int) string { return label("class", i, p.Classes[i].Name) }

// DimensionLabel names a dimension in a message.
func (p *Problem) DimensionLabel(k int) string { return label("dimension", k, p.Dimensions[k].Name) }

// ItemLabel names an item in a message.
func (p *Problem) ItemLabel(i, j int) string {
	return p.ClassLabel(i) + ", " + label("item", j, p.Classes[i].Items[j].Name)
}

// label names a part of a problem by name, or by index from 0.
func label(kind string, index int, name string) string {
	if name == "" {
		return kind + " " + strconv.Itoa(index)
	}
	return kind + " " + strconv.Quote(name)
}

package kernel

import (
	"iter"
	"maps"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
)

// The largest problem that [Solve] accepts.
const (
	MaxItems            = model.MaxItems            // 2^25 items in all classes together; also the most classes
	MaxDimensions       = model.MaxDimensions       // 1,024
	MaxSparseDimensions = model.MaxSparseDimensions // 100,000, if every item is sparse
	MaxWeights          = model.MaxWeights          // 2^29; of a sparse item only those that it lists count
)

// Problem asks for one item from each class, such that each dimension's total
// weight is within its limits and the total value is the best possible. All
// names are optional. Solving never changes a Problem.
type Problem struct {
	Name       string
	Minimize   bool // values are costs, and the least total is the best
	Dimensions []Dimension
	Classes    []Class
	// Origin is for the reader that made the problem, to put results in its file's
	// terms and to check them there. Leave it nil in a problem of your own.
	Origin any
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
	Take     *Range // how many items to take, each copy counted; nil is exactly one
}

// Range is the whole numbers from Min to Max.
type Range struct{ Min, Max int }

// Unlimited is the Max of a [Range] without an upper end.
const Unlimited = model.Unlimited

// Item is one alternative. Its numbers may be zero or negative.
type Item struct {
	Name    string
	Value   Number   // the profit, or the cost if the problem is to be minimised
	Weights []Number // one for each dimension, or nil if Sparse is set
	Sparse  *Sparse
	Copies  int // how often it may be taken, as far as its class's Take allows; 0 means once
}

// Sparse holds the weights of an item that uses few of the dimensions. Its others are 0.
type Sparse struct {
	Dimensions []int32 // ascending indices into Problem.Dimensions
	Weights    []Number
}

// NewItem returns an item with each number read as by [Float].
func NewItem(name string, value float64, weights ...float64) Item {
	item := Item{Name: name, Value: Float(value), Weights: make([]Number, len(weights))}
	for k, weight := range weights {
		item.Weights[k] = Float(weight)
	}
	return item
}

// NewSparseItem is like [NewItem], with weights by the index of their dimension.
func NewSparseItem(name string, value float64, weights map[int]float64) Item {
	sparse := new(Sparse)
	for _, k := range slices.Sorted(maps.Keys(weights)) {
		sparse.Dimensions = append(sparse.Dimensions, int32(max(-1, min(k, MaxSparseDimensions))))
		sparse.Weights = append(sparse.Weights, Float(weights[k]))
	}
	return Item{Name: name, Value: Float(value), Sparse: sparse}
}

// Weight returns the item's weight in a dimension, whether it is sparse or not.
func (item Item) Weight(dimension int) Number { return Number(item.view().Weight(dimension)) }

// NonZeros yields each dimension in which the item's weight is not 0, in order, with that weight.
func (item Item) NonZeros() iter.Seq2[int, Number] {
	return func(yield func(int, Number) bool) {
		for k, weight := range item.view().NonZeros {
			if !yield(k, Number(weight)) {
				return
			}
		}
	}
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
func (p Problem) Validate() error { return p.view().Validate() }

// TakesSeveral reports whether some class's Take allows more than one item. A [Result]
// then has Taken in place of Choice.
func (p Problem) TakesSeveral() bool { return p.view().TakesSeveral() }

// LimitPer returns a copy of p that also limits how many of the items taken share a group, such
// as three players a club. Each copy counts. An item whose group is "" is in none. Each group
// becomes a dimension of that name, in the order in which they first appear.
func (p Problem) LimitPer(group func(class, item int) string, limit func(group string) Range) Problem {
	return *publicProblem(multiplicity.LimitPer(p.view(), group, func(name string) model.Range {
		return model.Range(limit(name))
	}))
}

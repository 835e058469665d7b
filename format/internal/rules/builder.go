// Package rules lowers what a table can say of its rows to the kernel's classes and dimensions: limits
// on groups, rows that need others, and rows that may fill any of several slots. It gives up with [abort.At].
package rules

import (
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// Builder adds dimensions to a problem, in place.
type Builder struct {
	Problem kernel.Problem
	sparse  bool // the items have been given sparse weights of their own
}

// AddCount adds a dimension for a count within a range, and returns its index.
func (b *Builder) AddCount(name string, r kernel.Range) int {
	d := kernel.Dimension{Name: name}
	if r.Min > 0 {
		d.Min = new(kernel.Int(int64(r.Min)))
	}
	if r.Max != kernel.Unlimited {
		d.Max = new(kernel.Int(int64(r.Max)))
	}
	if !b.sparse {
		b.sparse = true
		for _, class := range b.Problem.Classes {
			for j, item := range class.Items {
				class.Items[j] = sparseCopy(item)
			}
		}
	}
	b.Problem.Dimensions = append(b.Problem.Dimensions, d)
	return len(b.Problem.Dimensions) - 1
}

// Weigh gives an item a weight in a dimension that was added, unless it has one there.
func (b *Builder) Weigh(class, item, dimension, weight int) {
	s := b.Problem.Classes[class].Items[item].Sparse
	if at, found := slices.BinarySearch(s.Dimensions, int32(dimension)); !found {
		s.Dimensions = slices.Insert(s.Dimensions, at, int32(dimension))
		s.Weights = slices.Insert(s.Weights, at, kernel.Int(int64(weight)))
	}
}

func sparseCopy(item kernel.Item) kernel.Item {
	sparse := new(kernel.Sparse)
	for k, weight := range item.NonZeros() {
		sparse.Dimensions = append(sparse.Dimensions, int32(k))
		sparse.Weights = append(sparse.Weights, weight)
	}
	item.Weights, item.Sparse = nil, sparse
	return item
}

// rangeOf returns how many items a class gives, unless it is left empty.
func rangeOf(class kernel.Class) kernel.Range {
	if class.Take == nil {
		return kernel.Range{Min: 1, Max: 1}
	}
	return *class.Take
}

// add keeps a sum of counts from passing [kernel.Unlimited].
func add(a, b int) int { return a + min(b, kernel.Unlimited-a) }

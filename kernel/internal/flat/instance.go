// Package flat holds a problem as the search sees it: maximised, with upper
// limits only, in flat arrays of integers.
package flat

import (
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/lp"
)

// SumBits bounds the size of a row: its classes' greatest magnitudes add up to
// less than 2^SumBits, so no sum or difference of two choices overflows.
const SumBits = 61

// Instance is a problem, with the way back to the one that it was built as.
//
// A choice of an Instance holds one item index for each of its classes. A pick
// holds, for each class as built, the label of an item.
type Instance struct {
	lp.Problem

	// A profit z here is Offset + Step × z as built.
	Offset, Step int64

	label  []int32 // by item
	origin []int32 // by class: its index as built
	fixed  []int32 // by class as built: the label of its item, once it is gone
	least  []int64 // scratch
}

// Begin empties the instance. Add items and end classes, then call Finish.
func (in *Instance) Begin(classes, items int, capacity []int64) {
	in.Start = buffer.Sized(in.Start, classes+1)[:1]
	in.Start[0] = 0
	in.Profit = buffer.Sized(in.Profit, items)[:0]
	in.label = buffer.Sized(in.label, items)[:0]
	in.Weight = buffer.Sized(in.Weight, items*len(capacity))[:0]
	in.Capacity = append(in.Capacity[:0], capacity...)
	in.Offset, in.Step = 0, 1
}

// Add appends an item to the open class, and returns its weights to fill in.
func (in *Instance) Add(label int32, profit int64) []int64 {
	in.Profit, in.label = append(in.Profit, profit), append(in.label, label)
	at := len(in.Weight)
	in.Weight = in.Weight[:at+in.Dims()]
	return in.Weight[at:]
}

// EndClass closes the open class, which must have an item.
func (in *Instance) EndClass() { in.Start = append(in.Start, int32(in.Items())) }

// Finish makes the instance ready to search.
func (in *Instance) Finish() {
	in.origin = buffer.Sized(in.origin, in.Classes())
	in.fixed = buffer.Sized(in.fixed, in.Classes())
	for i := range in.origin {
		in.origin[i] = int32(i)
	}
	for i := range in.origin {
		in.shift(i)
	}
}

// shift takes the least profit and the least of each weight from a class. Every
// choice pays those, so they move to the offset and the capacities. It leaves no
// negative number, and makes shifted copies of a class equal.
func (in *Instance) shift(class int) {
	first, end := in.Start[class], in.Start[class+1]
	profits := in.Profit[first:end]
	in.least = append(in.least[:0], in.Weights(first)...)
	leastProfit, least := profits[0], in.least
	for j := first + 1; j < end; j++ {
		leastProfit = min(leastProfit, in.Profit[j])
		for k, weight := range in.Weights(j)[:len(least)] {
			least[k] = min(least[k], weight)
		}
	}
	for j := first; j < end; j++ {
		in.Profit[j] -= leastProfit
		weights := in.Weights(j)[:len(least)]
		for k, weight := range least {
			weights[k] -= weight
		}
	}
	in.Offset += in.Step * leastProfit
	for k, weight := range least {
		in.Capacity[k] -= weight
	}
}

// CopyFrom builds the instance as a copy of another, with each item labelled by
// its index there, so that a pick of this one is a choice of that one.
func (in *Instance) CopyFrom(from *Instance, profit []int64) {
	in.Begin(from.Classes(), from.Items(), from.Capacity)
	for i := range from.Classes() {
		for j := from.Start[i]; j < from.Start[i+1]; j++ {
			copy(in.Add(j, profit[j]), from.Weights(j))
		}
		in.EndClass()
	}
	in.Finish()
}

// Pick translates a choice, into the given buffer.
func (in *Instance) Pick(choice, pick []int32) []int32 {
	pick = append(pick[:0], in.fixed...)
	for i, item := range choice {
		pick[in.origin[i]] = in.label[item]
	}
	return pick
}

// EachLabel calls visit with the class as built and the label of each live item,
// and of each item that is fixed.
func (in *Instance) EachLabel(live func(item int32) bool, visit func(class int, label int32)) {
	i := 0
	for class, label := range in.fixed {
		if i == in.Classes() || int(in.origin[i]) != class {
			visit(class, label)
			continue
		}
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			if live(j) {
				visit(class, in.label[j])
			}
		}
		i++
	}
}

// Built returns what a profit here is worth as built.
func (in *Instance) Built(profit int64) int64 { return in.Offset + in.Step*profit }

// AtLeast returns the least profit here that is worth at least built.
func (in *Instance) AtLeast(built int64) int64 {
	if built <= in.Offset {
		return 0
	}
	return (built-in.Offset-1)/in.Step + 1
}

// Evaluate returns a choice's profit, and whether it fits. It leaves what is left
// of each capacity in spare.
func (in *Instance) Evaluate(choice []int32, spare []int64) (profit int64, fits bool) {
	copy(spare, in.Capacity)
	for _, item := range choice {
		profit += in.Profit[item]
		for k, weight := range in.Weights(item) {
			spare[k] -= weight
		}
	}
	for _, left := range spare {
		if left < 0 {
			return profit, false
		}
	}
	return profit, true
}

// Within reports whether no weight exceeds its limit, without a branch for each.
func Within(weights, limits []int64) bool {
	var signs int64
	for k, weight := range weights[:len(limits)] {
		signs |= limits[k] - weight
	}
	return signs >= 0
}

// Overfull reports whether even the lightest items overflow some dimension.
func (in *Instance) Overfull() bool {
	return slices.ContainsFunc(in.Capacity, func(c int64) bool { return c < 0 })
}

// Row is one number for each item: the profits, or one dimension's weights.
type Row struct {
	values []int64
	stride int
}

// At returns an item's number.
func (r Row) At(item int32) int64 { return r.values[int(item)*r.stride] }

// ProfitRow returns the profits.
func (in *Instance) ProfitRow() Row { return Row{in.Profit, 1} }

// WeightRow returns a dimension's weights.
func (in *Instance) WeightRow(k int) Row { return Row{in.Weight[min(k, len(in.Weight)):], in.Dims()} }

// Peak returns the greatest number of a class in a row.
func (in *Instance) Peak(row Row, class int) (peak int64) {
	for j := in.Start[class]; j < in.Start[class+1]; j++ {
		peak = max(peak, row.At(j))
	}
	return peak
}

// Total returns the most that any choice, fitting or not, has in a row.
func (in *Instance) Total(row Row) (total int64) {
	for i := range in.Classes() {
		total += in.Peak(row, i)
	}
	return total
}

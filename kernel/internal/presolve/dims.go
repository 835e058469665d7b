package presolve

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/reach"
)

// dropDims removes the dimensions that no choice can overflow, and those that
// another implies. Parallel dimensions are equal once each is divided by its
// greatest common divisor, so only the tightest of them stays.
func (r *Reducer) dropDims(in *flat.Instance) bool {
	r.totals = in.Totals(r.totals)
	r.dims = r.dims[:0]
	for k, total := range r.totals {
		if total > in.Capacity[k] {
			r.dims = append(r.dims, k)
		}
	}
	r.divisors = in.Divisors(r.divisors)
	in.DivideDims(r.divisors)
	budget := 8*len(in.Weight) + 4096 // comparisons, whatever the dimensions
	kept := r.dims[:0]
	for _, k := range r.dims {
		if budget -= len(kept); budget < 0 {
			kept = append(kept, k)
		} else if !slices.ContainsFunc(kept, func(other int) bool { return implies(in, other, k, &budget) }) {
			kept = slices.DeleteFunc(kept, func(other int) bool { return implies(in, k, other, &budget) })
			kept = append(kept, k)
		}
	}
	if len(kept) == in.Dims() {
		return false
	}
	in.KeepDims(kept)
	return true
}

// implies reports whether dimension a has no more capacity than b and no item
// lighter, so that what fits a fits b.
func implies(in *flat.Instance, a, b int, budget *int) bool {
	if in.Capacity[a] > in.Capacity[b] {
		return false
	}
	for j := range int32(in.Items()) {
		if *budget--; *budget < 0 || in.At(j, a) < in.At(j, b) {
			return false
		}
	}
	return true
}

// CommonDivisor returns the greatest common divisor of a row, or 0 if it is all 0.
func CommonDivisor(in *flat.Instance, row flat.Row) (divisor int64) {
	for j := int32(0); int(j) < in.Items() && divisor != 1; j++ {
		divisor = flat.GCD(row.At(j), divisor)
	}
	return divisor
}

// CapacityWork returns the work of LowerCapacities.
func CapacityWork(in *flat.Instance) (work float64) {
	for _, capacity := range in.Capacity {
		work += reach.Work(in, capacity)
	}
	return work
}

// LowerCapacities lowers each capacity to a total that some choice reaches, and
// reports whether any changed.
func LowerCapacities(in *flat.Instance, set *reach.Set, stopped func() bool) (changed bool) {
	for k, capacity := range in.Capacity {
		if capacity > 0 && set.Build(in, in.WeightRow(k), capacity, stopped) {
			in.Capacity[k] = set.Floor(capacity)
			changed = changed || in.Capacity[k] < capacity
		}
	}
	return changed
}

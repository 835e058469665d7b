package presolve

import (
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/reach"
)

// dropDims removes the dimensions that no choice can overflow, and those that
// another implies. Parallel dimensions are equal once each is divided by its
// greatest common divisor, so only the tightest of them stays.
func (r *Reducer) dropDims(in *flat.Instance) bool {
	r.sumPeaks(in)
	budget := 8*len(in.Weight) + 4096 // weights to compare, whatever the dimensions
	r.dims = r.dims[:0]
	for k, total := range r.totals {
		if total <= in.Capacity[k] {
			continue
		}
		if divisor := CommonDivisor(in, in.WeightRow(k)); divisor > 1 {
			in.DivideDim(k, divisor)
		}
		if !slices.ContainsFunc(r.dims, func(other int) bool { return implies(in, other, k, &budget) }) {
			r.dims = slices.DeleteFunc(r.dims, func(other int) bool { return implies(in, k, other, &budget) })
			r.dims = append(r.dims, k)
		}
	}
	if len(r.dims) == in.Dims() {
		return false
	}
	in.KeepDims(r.dims)
	return true
}

// sumPeaks finds the most that a choice can weigh in each dimension.
func (r *Reducer) sumPeaks(in *flat.Instance) {
	r.totals, r.peaks = buffer.Zeroed(r.totals, in.Dims()), buffer.Zeroed(r.peaks, in.Dims())
	peaks := r.peaks
	for i := range in.Classes() {
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			for k, weight := range in.Weights(j)[:len(peaks)] {
				peaks[k] = max(peaks[k], weight)
			}
		}
		for k, peak := range peaks {
			r.totals[k] += peak
			peaks[k] = 0
		}
	}
}

// implies reports whether dimension a has no more capacity than b and no item
// lighter, so that what fits a fits b.
func implies(in *flat.Instance, a, b int, budget *int) bool {
	if in.Capacity[a] > in.Capacity[b] {
		return false
	}
	for at := 0; at < len(in.Weight); at += in.Dims() {
		if *budget--; *budget < 0 || in.Weight[at+a] < in.Weight[at+b] {
			return false
		}
	}
	return true
}

// CommonDivisor returns the greatest common divisor of a row, or 0 if it is all 0.
func CommonDivisor(in *flat.Instance, row flat.Row) (divisor int64) {
	for j := int32(0); int(j) < in.Items() && divisor != 1; j++ {
		divisor = GCD(row.At(j), divisor)
	}
	return divisor
}

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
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

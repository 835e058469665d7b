// Package presolve makes an instance smaller or tighter without losing its
// optimum. Reduce runs first and is near-linear. The dearer steps (capacities
// lowered to reachable sums, the dynamic programme, profit levels) state their
// work, so that the search can run each once it has spent as much without them.
package presolve

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// Reducer keeps the scratch memory of Reduce.
type Reducer struct {
	keep             []bool
	order            []int32
	dims             []int
	divisors, totals []int64
}

// stopInterval is how many classes go between looks at the clock.
const stopInterval = 4096

// Reduce removes the items that cannot fit or are dominated, the classes left
// with one item, and the dimensions that others imply, and divides each row by its
// greatest common divisor. It reports false if nothing fits. The instance stays
// valid if stopped ends the work early.
func (r *Reducer) Reduce(in *flat.Instance, stopped func() bool) bool {
	const mostRounds = 8
	for round := range mostRounds {
		if in.Overfull() {
			return false
		}
		if in.Classes() == 0 || in.Classes() > stopInterval && stopped() {
			return true
		}
		narrowed := r.dropDims(in)
		dropped, feasible := r.dropItems(in, round == 0 || narrowed, stopped)
		if !feasible {
			return false
		}
		if !dropped {
			break
		}
	}
	DivideProfits(in)
	return !in.Overfull()
}

// DivideProfits counts the profits in units of their greatest common divisor, so
// that bounds round down to a multiple of it.
func DivideProfits(in *flat.Instance) {
	if divisor := CommonDivisor(in, in.ProfitRow()); divisor > 1 {
		in.DivideProfits(divisor)
	}
}

// dropItems removes unfit items, dominated ones if asked, and decided classes.
func (r *Reducer) dropItems(in *flat.Instance, dominated bool, stopped func() bool) (dropped, feasible bool) {
	r.keep = buffer.Sized(r.keep, in.Items())
	for i := range in.Classes() {
		if i%stopInterval == stopInterval-1 && stopped() {
			return false, true
		}
		first, end := in.Start[i], in.Start[i+1]
		for j := first; j < end; j++ {
			r.keep[j] = in.Fits(j, in.Capacity)
		}
		if dominated {
			r.markDominated(in, first, end)
		}
		keep := r.keep[first:end]
		if !slices.Contains(keep, true) {
			return false, false
		}
		dropped = dropped || len(keep) == 1 || slices.Contains(keep, false)
	}
	if dropped {
		in.KeepItems(r.keep)
	}
	return dropped, true
}

// markDominated drops each item that another of its class matches or betters in
// profit and in every weight. Of equal items, the first stays.
func (r *Reducer) markDominated(in *flat.Instance, first, end int32) {
	const allPairs = 24
	if end-first > allPairs || in.Sparse() {
		r.markDominatedInOrder(in, first, end)
		return
	}
	for a := first; a < end; a++ {
		profit, weights := in.Profit[a], in.Weights(a)
		for b := a + 1; b < end; b++ {
			aWorse, bWorse := profit-in.Profit[b], in.Profit[b]-profit // negative if so anywhere
			for k, weight := range in.Weights(b)[:len(weights)] {
				aWorse |= weight - weights[k]
				bWorse |= weights[k] - weight
			}
			if aWorse >= 0 {
				r.keep[b] = false
			} else if bWorse >= 0 {
				r.keep[a] = false
			}
		}
	}
}

// markDominatedInOrder bounds the work on a large class: in order of falling
// profit, each item meets only the last few that stayed. With one dimension that
// misses nothing.
func (r *Reducer) markDominatedInOrder(in *flat.Instance, first, end int32) {
	const window = 32
	r.order = r.order[:0]
	for j := first; j < end; j++ {
		if r.keep[j] {
			r.order = append(r.order, j)
		}
	}
	slices.SortFunc(r.order, func(a, b int32) int {
		if order := cmp.Compare(in.Profit[b], in.Profit[a]); order != 0 {
			return order
		}
		return cmp.Or(in.CompareWeights(a, b), cmp.Compare(a, b))
	})
	stayed := r.order[:0]
	for _, j := range r.order {
		for back := 1; r.keep[j] && back <= min(window, len(stayed)); back++ {
			r.keep[j] = !in.NoHeavier(stayed[len(stayed)-back], j)
		}
		if r.keep[j] {
			stayed = append(stayed, j)
		}
	}
}

// Package incumbent holds what the techniques of a search share: the best choice so far, the cutoff and the bound.
//
// The cutoff is the least profit that is still of use. It is at least one more than the best choice's, and more if a
// gap is allowed or a better choice is known elsewhere. The search is closed once the bound is below it.
package incumbent

import (
	"sync"
	"sync/atomic"

	"github.com/mmkp/mmkp/parallel"
)

// Incumbent is the one owner of an instance's best choice and bound. Techniques look
// only for profits of at least the cutoff, which never falls. Its methods are safe
// for concurrent use, except for Reset.
type Incumbent struct {
	// OnImprove, if set, is called with each better choice, one call at a time.
	OnImprove func(choice []int32, profit int64)

	// OnCandidate, if set, is shown each choice that reaches the cutoff, one at a time, in
	// place of recording it. The search then lists them all, unless OnCandidate raises the cutoff.
	OnCandidate func(choice []int32)

	cutoff parallel.Incumbent
	gap    Gap
	bound  atomic.Int64
	profit atomic.Int64 // written under best's lock
	best   struct {
		sync.Mutex
		choice []int32
	}
}

// NoProfit is the profit of an Incumbent without a choice. Real ones are not negative.
const NoProfit = -1

// Gap is a tolerance relative to the user's objective, which is a multiple of
// profit + Offset.
type Gap struct{ Relative, Offset float64 }

// allowance returns how much better than profit the optimum may be.
func (g Gap) allowance(profit int64) int64 {
	size := float64(profit) + g.Offset
	size = max(size, -size) - float64(profit)*0x1p-50 // less the sum's rounding error
	// Above 1, a better choice could need a lower cutoff than an earlier one set.
	return int64(max(0, min(min(g.Relative, 1)*size*(1-0x1p-40), 1<<61)))
}

// Reset starts a search for profits from cutoff to bound.
func (inc *Incumbent) Reset(cutoff, bound int64, gap Gap) {
	inc.cutoff.Reset(cutoff)
	inc.bound.Store(bound)
	inc.profit.Store(NoProfit)
	inc.best.choice = inc.best.choice[:0]
	inc.gap = gap
}

// Offer records a choice that fits, if it is the best so far. One below the
// cutoff is kept too, as a place for heuristics to start from.
func (inc *Incumbent) Offer(choice []int32, profit int64) {
	if profit <= inc.Profit() {
		return
	}
	inc.best.Lock()
	defer inc.best.Unlock()
	if profit <= inc.Profit() {
		return
	}
	if inc.OnCandidate != nil {
		if profit >= inc.Cutoff() {
			inc.OnCandidate(choice)
		}
		return
	}
	inc.best.choice = append(inc.best.choice[:0], choice...)
	inc.profit.Store(profit)
	inc.SetCutoffAbove(profit)
	if inc.OnImprove != nil {
		inc.OnImprove(inc.best.choice, profit)
	}
}

// SetCutoffAbove raises the cutoff past a profit that some choice is known to reach.
func (inc *Incumbent) SetCutoffAbove(profit int64) {
	inc.RaiseCutoff(profit + 1 + inc.gap.allowance(profit))
}

// Cutoff returns the least profit that is still of use.
func (inc *Incumbent) Cutoff() int64 { return inc.cutoff.Target() }

// RaiseCutoff lifts the cutoff, unless it is already as high.
func (inc *Incumbent) RaiseCutoff(cutoff int64) { inc.cutoff.Raise(cutoff) }

// SharedCutoff returns the cutoff in the form that the parallel queue reads.
func (inc *Incumbent) SharedCutoff() *parallel.Incumbent { return &inc.cutoff }

// Profit returns the best choice's profit, or NoProfit.
func (inc *Incumbent) Profit() int64 { return inc.profit.Load() }

// Best copies the best choice into the given buffer, and returns it with its
// profit. If there is none, it is empty and the profit is NoProfit.
func (inc *Incumbent) Best(into []int32) ([]int32, int64) {
	inc.best.Lock()
	defer inc.best.Unlock()
	return append(into[:0], inc.best.choice...), inc.Profit()
}

// TightenBound records a proof that no choice that reaches the cutoff exceeds bound.
// Such a proof says nothing of the choices below the cutoff, so the incumbent's bound
// stays above those.
func (inc *Incumbent) TightenBound(bound int64) {
	bound = max(bound, inc.Cutoff()-1)
	for old := inc.Bound(); bound < old && !inc.bound.CompareAndSwap(old, bound); {
		old = inc.Bound()
	}
}

// BelowCutoff returns the most that a choice below the cutoff can be worth, or NoProfit.
func (inc *Incumbent) BelowCutoff() int64 { return min(inc.Cutoff()-1, inc.Bound()) }

// Close records a proof that no choice reaches the cutoff.
func (inc *Incumbent) Close() { inc.TightenBound(NoProfit) }

// Bound returns a profit that no choice exceeds.
func (inc *Incumbent) Bound() int64 { return inc.bound.Load() }

// Closed reports whether there is nothing left to look for.
func (inc *Incumbent) Closed() bool { return inc.Bound() < inc.Cutoff() }

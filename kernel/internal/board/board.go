// Package board holds what the techniques of a solve share: the best choice and
// the bound (Board), and the limits and counts (Control).
package board

import (
	"sync"
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/reach"
	"github.com/mmkp/mmkp/parallel"
)

// Board is the one owner of an instance's best choice and bound. Techniques look
// only for profits of at least Target, which never falls. Its methods are safe
// for concurrent use, except for Reset and RoundTo.
type Board struct {
	parallel.Incumbent

	// OnImprove, if set, is called with each better choice, one call at a time.
	OnImprove func(choice []int32, profit int64)

	// Screen, if set, is shown each choice that reaches the target, one at a time, in
	// place of recording it. The search then lists them all, unless Screen calls Beat.
	Screen func(choice []int32)

	gap    Gap
	totals *reach.Set
	bound  atomic.Int64
	profit atomic.Int64 // written under best's lock
	best   struct {
		sync.Mutex
		choice []int32
	}
}

// NoProfit is the profit of a Board without a choice. Real ones are not negative.
const NoProfit = -1

// Gap is a tolerance relative to the user's objective, which is a multiple of
// profit + Offset.
type Gap struct{ Relative, Offset float64 }

// allowance returns how much better than profit the optimum may be.
func (g Gap) allowance(profit int64) int64 {
	size := float64(profit) + g.Offset
	size = max(size, -size) - float64(profit)*0x1p-50 // less the sum's rounding error
	// Above 1, a better choice could need a lower target than an earlier one set.
	return int64(max(0, min(min(g.Relative, 1)*size*(1-0x1p-40), 1<<61)))
}

// Reset starts a search for profits from target to bound.
func (b *Board) Reset(target, bound int64, gap Gap) {
	b.Incumbent.Reset(target)
	b.bound.Store(bound)
	b.profit.Store(NoProfit)
	b.gap, b.totals = gap, nil
}

// RoundTo makes the target and the bound skip totals that no choice reaches.
func (b *Board) RoundTo(totals *reach.Set) {
	b.totals = totals
	b.Raise(totals.Ceil(b.Target()))
	b.Tighten(b.Bound())
}

// Offer records a choice that fits, if it is the best so far. One below the
// target is kept too, as a place for heuristics to start from.
func (b *Board) Offer(choice []int32, profit int64) {
	if profit <= b.Profit() {
		return
	}
	b.best.Lock()
	defer b.best.Unlock()
	if profit <= b.Profit() {
		return
	}
	if b.Screen != nil {
		if profit >= b.Target() {
			b.Screen(choice)
		}
		return
	}
	b.best.choice = append(b.best.choice[:0], choice...)
	b.profit.Store(profit)
	b.Beat(profit)
	if b.OnImprove != nil {
		b.OnImprove(b.best.choice, profit)
	}
}

// Beat raises the target past a profit that some choice is known to reach.
func (b *Board) Beat(profit int64) {
	target := profit + 1 + b.gap.allowance(profit)
	if b.totals != nil {
		target = b.totals.Ceil(target)
	}
	b.Raise(target)
}

// Profit returns the best choice's profit, or NoProfit.
func (b *Board) Profit() int64 { return b.profit.Load() }

// Best copies the best choice into the given buffer, and returns it with its
// profit, which is NoProfit if there is none.
func (b *Board) Best(into []int32) ([]int32, int64) {
	b.best.Lock()
	defer b.best.Unlock()
	return append(into[:0], b.best.choice...), b.Profit()
}

// Tighten records a proof that no choice that reaches the target exceeds bound.
// Such a proof says nothing of the choices below the target, so the board's bound
// stays above those.
func (b *Board) Tighten(bound int64) {
	bound = b.reachable(max(bound, b.Target()-1))
	for old := b.Bound(); bound < old && !b.bound.CompareAndSwap(old, bound); {
		old = b.Bound()
	}
}

// reachable returns the greatest profit, up to the given one, that a choice may have.
func (b *Board) reachable(profit int64) int64 {
	if b.totals != nil {
		return b.totals.Floor(profit)
	}
	return profit
}

// GivenUp returns the most that a choice below the target can be worth, or NoProfit.
func (b *Board) GivenUp() int64 { return min(b.reachable(b.Target()-1), b.Bound()) }

// Close records a proof that no choice reaches the target.
func (b *Board) Close() { b.Tighten(NoProfit) }

// Bound returns a profit that no choice exceeds.
func (b *Board) Bound() int64 { return b.bound.Load() }

// Closed reports whether there is nothing left to look for.
func (b *Board) Closed() bool { return b.Bound() < b.Target() }

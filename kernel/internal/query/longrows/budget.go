package longrows

import (
	"math/big"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/exact/dp"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Budget finds a problem's best choice under one limit after another on a single load, with its
// own limits left out. It converts the numbers once, so each answer costs a small part of a solve.
//
// Long values are rounded as in Solve: up, and then up from the best choice's, to prove that one.
// The second needs only each value's high bits, and the order of the low ones within its class.
type Budget struct {
	problem      *model.Problem
	load         *row
	start        []int32
	weight, high []int64 // by item
	low          []int32 // by item: the rank of its low bits, 0 for none; nil if no value has any

	solver dp.Budget
	profit []int64
	choice []int32
}

// NewBudget returns nil if the loads are too long to add up, or a large problem's solve is stopped.
// Each class must give one item or none, and have one or be optional.
func NewBudget(p *model.Problem, load func(*model.Item) decimal.Number, control *monitor.Control) *Budget {
	values, loads := newRow(p, control, p.ItemGain), newRow(p, control, load)
	if values == nil || loads == nil || loads.rounded() || len(p.Classes) == 0 {
		return nil
	}
	b := &Budget{problem: p, load: loads, weight: loads.round(false, nil), high: values.round(false, nil)}
	loads.entries = nil
	for _, offset := range p.Offsets() {
		b.start = append(b.start, int32(offset))
	}
	if values.rounded() {
		mask := values.lowBits()
		for _, entries := range values.entries {
			b.low = appendRanks(b.low, entries, mask)
		}
	}
	return b
}

// appendRanks masks a class's entries, and numbers them in their order, equal ones alike. The least must be 0.
func appendRanks(ranks []int32, entries []big.Int, mask *big.Int) []int32 {
	sorted := make([]*big.Int, len(entries))
	for j := range entries {
		sorted[j] = entries[j].And(&entries[j], mask)
	}
	slices.SortFunc(sorted, (*big.Int).Cmp)
	for j := range entries {
		rank, _ := slices.BinarySearchFunc(sorted, &entries[j], (*big.Int).Cmp)
		ranks = append(ranks, int32(rank))
	}
	return ranks
}

// Fork returns a Budget for the same problem that another goroutine may use.
func (b *Budget) Fork() *Budget {
	return &Budget{problem: b.problem, load: b.load, start: b.start, weight: b.weight, high: b.high, low: b.low}
}

// Best returns a choice whose load is at most a limit, or nil if there is none, and whether it
// proved within the given work and memory that no such choice gains more.
func (b *Budget) Best(
	limit decimal.Number, work monitor.Work, memory int64, stopped func() bool,
) (choice []int, proved bool) {
	capacity := b.load.sumWithin(limit).Int64()
	if capacity < 0 {
		return nil, true
	}
	b.solver.Stopped, b.solver.Memory = stopped, memory
	b.roundUp(nil)
	b.solver.Set(b.start, b.weight, b.profit)
	profit, bound, _ := b.solver.Solve(capacity, work)
	b.choice = b.solver.Choice(b.choice)
	if profit == bound && b.low != nil {
		profit = b.roundUp(b.choice)
		_, bound, _ = b.solver.Again(work)
	}
	choice = make([]int, len(b.choice))
	for i, item := range b.choice {
		choice[i] = int(item - b.start[i])
		if choice[i] == len(b.problem.Classes[i].Items) {
			choice[i] = -1
		}
	}
	return choice, profit == bound
}

// roundUp fills in the profits, rounded up from a centre's, or from 0, and returns the centre's.
func (b *Budget) roundUp(centre []int32) (profit int64) {
	b.profit = append(b.profit[:0], b.high...)
	for i := 0; b.low != nil && i < len(b.start)-1; i++ {
		var from int32
		if centre != nil {
			from = b.low[centre[i]]
			profit += b.high[centre[i]]
		}
		profits := b.profit[b.start[i]:b.start[i+1]]
		for j, low := range b.low[b.start[i]:][:len(profits)] {
			profits[j] += int64(uint32(from-low) >> 31) // 1 if its low bits are the greater
		}
	}
	return profit
}

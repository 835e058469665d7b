package longrows

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/pipeline"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/scale"
)

// On a small problem of full-precision floats, building rows of big integers costs more than the search. The
// numbers were set by hand; judge a change by BenchmarkFloats.
const (
	maxSmallItems = 500 // with fewer than 1,000 classes, a total has at most three more digits than its terms
	smallWork     = 500 * monitor.Microsecond
	// A row's largest number keeps maxDigits. If its smallest then keeps fewer than minDigits, too many
	// choices would tie.
	maxDigits, minDigits = 15, 6
)

// solveSmall tries to fill in the pool by one short pass, and reports whether it did. That pass cuts digits off
// the numbers, so that every choice that fits still does and none gains less. It shows the exact check every
// choice that then beats the cutoff, so it misses none that really does.
func (s *solver) solveSmall() bool {
	pool, p := s.pool, s.pool.Problem
	items, _ := p.Items()
	if max(items, len(p.Classes), len(p.Dimensions)) > maxSmallItems {
		return false
	}
	row := make([]decimal.Number, items+len(p.Classes))
	profits, place := cutDigits(p.Row(row, func(item *model.Item) decimal.Number { return p.ItemGain(item).Neg() }))
	if profits == nil {
		return false
	}
	for at := range profits { // negated twice, they are rounded up
		profits[at] = -profits[at]
	}
	r := &scale.Rounded{Short: s.short, Profits: profits, Unit: decimal.New(1, place)}
	r.Weights, r.Capacities = make([][]int64, len(s.long)), make([]int64, len(s.long))
	for at, l := range s.long {
		r.Weights[at], place = cutDigits(p.Row(row, l.LoadOf))
		if r.Weights[at] == nil {
			return false
		}
		r.Capacities[at] = l.MaxLoad.FloorInUnits(place, flat.SumBits)
	}
	// Classes may differ only in the digits that were cut, so no symmetry holds.
	s.pipeline.Run(pipeline.Pass{Pool: pool, Rounded: r, Work: smallWork, EnumerateAll: true, NoSymmetry: true})
	if pool.Best() != nil {
		pool.MaxLoss = new(pool.DualBound().Sub(pool.Best().Gain))
	}
	return pool.WithinGap()
}

// cutDigits returns a row rounded down to units of a decimal place, or nil if its smallest number keeps too few digits.
func cutDigits(row []decimal.Number) (units []int64, place int) {
	least, most := math.MaxInt32, math.MinInt32
	for _, n := range row {
		if !n.IsZero() {
			least, most = min(least, n.Magnitude()), max(most, n.Magnitude())
		}
	}
	if least <= most {
		if most-least > maxDigits-minDigits {
			return nil, 0
		}
		place = most - maxDigits
	}
	units = make([]int64, len(row))
	for at, n := range row {
		units[at] = n.FloorInUnits(place, flat.SumBits)
	}
	return units, place
}

package mitm

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/presolve"
)

// Costs holds the flips of an instance under some prices.
//
// The parts of a split round must agree on every cost to the last bit, on any machine and in any release. So the order
// of the arithmetic here must not change, and products are converted with float64() before they are added, which
// forbids fusing them.
type Costs struct {
	in     *flat.Instance
	prices []float64

	base    []int32 // by class: its best item
	profit  int64   // of the base choice
	baseGap float64 // at least U(λ) − profit
	flips   []flip  // by class, then by cost
	first   []int32 // by class: where its flips start

	// By dimension:
	unit       []int64 // the greatest common divisor of the weights, and so the unit of slack
	spare      []int64 // what the base choice leaves of the capacity, which is rounded down to whole units
	rangeWidth []int64 // the most slack that the other side of its range allows
	mirrored   []bool  // that other side stands for both
}

type flip struct {
	cost float64 // at most the reduced cost
	item int32
}

// Set finds the flips that a choice worth at least floor can have. Any prices will do. No capacity may be negative.
func (c *Costs) Set(in *flat.Instance, prices []float64, floor int64) {
	c.in = in
	c.prices = c.prices[:0]
	for _, price := range prices {
		c.prices = append(c.prices, certify.Multiplier(price))
	}
	c.findBase()

	c.unit = buffer.Sized(c.unit, in.Dims())
	slackPrice, size := 0.0, 0.0
	for k, price := range c.prices {
		c.unit[k] = max(1, presolve.CommonDivisor(in, in.WeightRow(k)))
		c.spare[k] -= in.Capacity[k] % c.unit[k]
		term := float64(price * float64(c.spare[k]))
		slackPrice += term
		size += math.Abs(term)
	}
	hiddenGain := c.findFlips()
	c.baseGap = slackPrice + c.margin(size) + float64(2*hiddenGain) // doubled for the error of its own sum

	c.findRanges() // on all the flips, so that it does not depend on the floor
	c.keepWithin(c.gap(floor))
}

func (c *Costs) findBase() {
	in := c.in
	c.base = buffer.Sized(c.base, in.Classes())
	for i := range c.base {
		c.base[i] = in.Start[i]
		for j := in.Start[i] + 1; j < in.Start[i+1]; j++ {
			if cost, _ := c.reducedCost(c.base[i], j); cost < 0 {
				c.base[i] = j
			}
		}
	}
	c.spare = buffer.Sized(c.spare, in.Dims())
	c.profit, _ = in.Evaluate(c.base, c.spare)
}

// findFlips lists every flip. It returns the most that the classes together can gain where rounding hid an item that
// is better than the base's.
func (c *Costs) findFlips() (hiddenGain float64) {
	c.flips = c.flips[:0]
	c.first = append(c.first[:0], 0)
	for i, base := range c.base {
		least := 0.0
		for j := c.in.Start[i]; j < c.in.Start[i+1]; j++ {
			cost, margin := c.reducedCost(base, j)
			least = min(least, cost-margin)
			if j != base {
				c.flips = append(c.flips, flip{max(0, cost-margin), j})
			}
		}
		hiddenGain -= least
		c.first = append(c.first, int32(len(c.flips)))
	}
	return hiddenGain
}

// keepWithin drops the flips that cost more than the gap, and sorts each class's.
func (c *Costs) keepWithin(gap float64) {
	kept, from := c.flips[:0], int32(0)
	for i := range c.base {
		for _, f := range c.flips[from:c.first[i+1]] {
			if f.cost <= gap {
				kept = append(kept, f)
			}
		}
		from, c.first[i+1] = c.first[i+1], int32(len(kept))
		slices.SortFunc(kept[c.first[i]:], func(a, b flip) int {
			return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.item, b.item))
		})
	}
	c.flips = kept
}

// reducedCost returns the cost of taking an item in place of another, and a bound on its rounding error.
func (c *Costs) reducedCost(from, to int32) (cost, margin float64) {
	cost = float64(c.in.Profit[from] - c.in.Profit[to])
	size, old := math.Abs(cost), c.in.Weights(from)
	for k, weight := range c.in.Weights(to) {
		term := float64(c.prices[k] * float64(weight-old[k]))
		cost += term
		size += math.Abs(term)
	}
	return cost, c.margin(size)
}

// margin bounds the error of a sum with a term for each dimension, and one for the profit. That last term is one of
// the further additions that certify.Margin allows for. Each sum here has a margin to itself.
func (c *Costs) margin(size float64) float64 { return certify.Margin(size, len(c.prices)) }

// gap returns at least what a choice worth target can spend on flips and slack. It is never 0, so that it can be
// divided by.
func (c *Costs) gap(target int64) float64 {
	shortfall := float64(target - c.profit)
	return max(c.baseGap-shortfall+c.margin(math.Abs(shortfall)), 0x1p-100)
}

func (c *Costs) flipsOf(class int) []flip { return c.flips[c.first[class]:c.first[class+1]] }

// within returns a class's flips that cost at most the gap.
func (c *Costs) within(class int, gap float64) []flip {
	flips := c.flipsOf(class)
	end := 0
	for end < len(flips) && flips[end].cost <= gap {
		end++
	}
	return flips[:end]
}

// delta returns what taking an item in place of its class's base adds to a dimension.
func (c *Costs) delta(class, item int32, k int) int64 {
	return c.in.Weights(item)[k] - c.in.Weights(c.base[class])[k]
}

// unitPrice returns at most the cost of one unit of slack in a dimension. It is a product, with no further term.
func (c *Costs) unitPrice(k int) float64 {
	price := float64(c.prices[k] * float64(c.unit[k]))
	return price - certify.Margin(price, 0)
}

// slackRange returns the most units of slack that a dimension can have.
func (c *Costs) slackRange(k int, gap float64) int64 {
	return min(c.pricedRange(k, gap), c.rangeWidth[k]/c.unit[k])
}

// pricedRange is slackRange without regard to the other side of a range.
func (c *Costs) pricedRange(k int, gap float64) int64 {
	most := c.in.Capacity[k] / c.unit[k]
	if price := c.unitPrice(k); price*float64(most) > gap {
		return min(most, int64(gap/price)+1)
	}
	return most
}

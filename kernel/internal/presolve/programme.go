package presolve

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// Programme solves an instance on one dimension alone, by dynamic programming
// over the capacity. It keeps no table to trace back through: it finds how the
// best choice divides the capacity between the two halves of the classes, and
// then solves each half, so it needs three rows of memory and under twice the time.
type Programme struct {
	in                   *flat.Instance
	weights              flat.Row
	left, right, scratch []int64
	choice               []int32
	stopped              func() bool
}

// ProgrammeCost returns the most work and bytes that Solve needs.
func ProgrammeCost(in *flat.Instance, dim int) (work, bytes float64) {
	size := float64(in.Capacity[dim] + 1)
	return size * float64(in.Items()), 3 * 8 * size
}

// Solve returns the best choice that fits the given dimension, whose capacity
// must not be negative, or false if it was stopped.
func (p *Programme) Solve(in *flat.Instance, dim int, stopped func() bool) ([]int32, bool) {
	p.in, p.weights, p.stopped = in, in.WeightRow(dim), stopped
	size := int(in.Capacity[dim] + 1)
	p.left, p.right, p.scratch = buffer.Sized(p.left, size), buffer.Sized(p.right, size), buffer.Sized(p.scratch, size)
	p.choice = buffer.Sized(p.choice, in.Classes())
	return p.choice, p.divide(0, in.Classes(), size-1)
}

func (p *Programme) divide(first, end, capacity int) bool {
	if end-first == 1 {
		p.choice[first] = p.bestWithin(first, int64(capacity))
		return true
	}
	middle := (first + end) / 2
	if !p.tabulate(&p.left, first, middle, capacity) || !p.tabulate(&p.right, middle, end, capacity) {
		return false
	}
	share, best := 0, int64(-1)
	for c, profit := range p.left {
		if profit += p.right[min(capacity-c, len(p.right)-1)]; profit > best {
			share, best = c, profit
		}
	}
	return p.divide(first, middle, share) && p.divide(middle, end, capacity-share)
}

// bestWithin always finds an item, as each class has one of weight 0.
func (p *Programme) bestWithin(class int, capacity int64) int32 {
	best := int32(-1)
	for j := p.in.Start[class]; j < p.in.Start[class+1]; j++ {
		if p.weights.At(j) <= capacity && (best < 0 || p.in.Profit[j] > p.in.Profit[best]) {
			best = j
		}
	}
	return best
}

// tabulate sets (*row)[c] to the best profit of some classes within capacity c.
// The row ends early where more capacity cannot help.
func (p *Programme) tabulate(row *[]int64, first, end, capacity int) bool {
	from, to := (*row)[:1], p.scratch
	from[0] = 0
	defer func() { *row, p.scratch = from, to }()
	for i := first; i < end; i++ {
		size := int(min(int64(capacity+1), int64(len(from))+p.in.Peak(p.weights, i)))
		for len(from) < size {
			from = append(from, from[len(from)-1])
		}
		to = to[:size]
		clear(to)
		for j := p.in.Start[i]; j < p.in.Start[i+1]; j++ {
			if size > 1<<14 && p.stopped() {
				return false
			}
			if weight, profit := p.weights.At(j), p.in.Profit[j]; weight < int64(size) {
				shifted := to[weight:]
				for c, rest := range from[:len(shifted)] {
					shifted[c] = max(shifted[c], rest+profit)
				}
			}
		}
		from, to = to, from
	}
	return true
}

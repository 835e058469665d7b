package dp

import (
	"math"

	"github.com/mmkp/mmkp/internal/buffer"
)

// rates are lower bounds on the reduced costs of some flips, where a negative cost counts as 0. The first is for
// any one flip. Then each dimension of the view has two: for a unit of weight gained, and for a unit shed.
type rates [1 + 2*maxDims]float64

const anyFlip = 0

func gaining(dim int) int  { return 1 + 2*dim }
func shedding(dim int) int { return 2 + 2*dim }

// hugeCost is more than any gap, and safe to multiply by a weight.
const hugeCost = 1e100

// expandingCore decides the order in which classes enter. Only those with a flip that costs no more than the gap do.
//
// Each rate is the top of a heap of classes, and the dimensions' heaps take turns to give up their tops. So the rates
// rise as fast as they can, and classes that gain weight alternate with those that shed it, which keeps the states near
// the capacity. With heaps, a search that ends early pays for no sort.
type expandingCore struct {
	view    *view
	heaps   [len(rates{})]heap
	turn    int
	entered []bool // by class
}

// begin starts a round, and returns the work done.
func (c *expandingCore) begin(p *subproblem) (work int64) {
	v, gap := &p.view, p.gap()
	c.view = v
	c.turn = 0
	c.entered = buffer.Zeroed(c.entered, v.classes())
	live := p.liveClasses(gap)
	for at := range c.used() {
		c.heaps[at] = buffer.Sized(c.heaps[at], live)[:0]
	}
	for i, cost := range p.minCost {
		if cost <= gap {
			c.add(int32(i), p.base[i], gap)
			work += int64(v.start[i+1]-v.start[i]+2) * int64(heapWork*len(c.used()))
		}
	}
	for _, h := range c.used() {
		h.heapify()
	}
	return work + int64(v.classes())
}

func (c *expandingCore) used() []heap { return c.heaps[:gaining(len(c.view.dims))] }

// add puts a class in the heap of each rate that its flips have.
func (c *expandingCore) add(class, from int32, gap float64) {
	v, heaps := c.view, c.used()
	var least [len(c.heaps)]uint64 // the complement of a rate's bits, so that 0 is none
	for j := v.start[class]; j < v.start[class+1]; j++ {
		cost := v.cost(from, j)
		if j == from || cost > gap {
			continue
		}
		cost = max(cost, 0)
		for at := range v.dims {
			if change := v.change(from, j, at); change != 0 {
				size := math.Abs(change)
				rate := gaining(at) + int(math.Float64bits(change)>>63) // shedding, if the change is negative
				// The second term lets light flips win ties, as their sums lie closer together. It is far within the
				// rounding margin.
				least[rate] = max(least[rate], ^math.Float64bits(cost/size+size/hugeCost))
			}
		}
		least[anyFlip] = max(least[anyFlip], ^math.Float64bits(cost))
	}
	for at := range heaps {
		if least[at] != 0 {
			heaps[at] = append(heaps[at], entry(^least[at]>>32<<32)|entry(class))
		}
	}
}

// next lets a class enter, and returns it with the rates of those still outside. It reports false if none is left.
func (c *expandingCore) next() (class int32, outside rates, ok bool) {
	heaps := c.used()
	if len(heaps[anyFlip]) == 0 {
		return 0, outside, false
	}
	from := anyFlip // if no flip that is left changes a weight
	for tries := len(heaps) - 1; tries > 0 && from == anyFlip; tries-- {
		c.turn = c.turn%(len(heaps)-1) + 1
		if len(heaps[c.turn]) > 0 {
			from = c.turn
		}
	}
	class = heaps[from][0].class()
	c.entered[class] = true
	for rate := range heaps {
		h := &heaps[rate]
		for len(*h) > 0 && c.entered[(*h)[0].class()] {
			h.pop()
		}
		outside[rate] = hugeCost
		if len(*h) > 0 {
			outside[rate] = (*h)[0].rate()
		}
	}
	for dim, d := range c.view.dims { // capacity can also be left unused, at its price
		outside[gaining(dim)] = min(outside[gaining(dim)], d.price)
	}
	return class, outside, true
}

// entry packs the high 32 bits of a rate, which rounds it down, above a class.
type entry uint64

func (e entry) class() int32  { return int32(e) }
func (e entry) rate() float64 { return math.Float64frombits(uint64(e >> 32 << 32)) }

// heap is a binary min-heap. It is written out because container/heap would call through an interface.
type heap []entry

func (h heap) heapify() {
	for at := len(h)/2 - 1; at >= 0; at-- {
		h.siftDown(at, h[at])
	}
}

func (h *heap) pop() {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	if len(*h) > 0 {
		h.siftDown(0, last)
	}
}

func (h heap) siftDown(at int, e entry) {
	for child := 2*at + 1; child < len(h); at, child = child, 2*child+1 {
		if child+1 < len(h) {
			child += int((h[child+1] - h[child]) >> 63) // entries are below 2^63
		}
		if e <= h[child] {
			break
		}
		h[at] = h[child]
	}
	h[at] = e
}

package programme

import (
	"math"
	"slices"
	"unsafe"

	"github.com/mmkp/mmkp/internal/buffer"
)

// flip is the taking of an item in place of its class's item in the base.
type flip struct {
	totals
	cost        float64 // reduced
	class, item int32
}

// stage is a class as it enters the core.
type stage struct {
	first, end int32 // its flips, of which the first changes nothing
	after      rates // of the later stages
}

// rates are the least that some flips cost. Every reduced cost counts as 0 or more.
type rates struct {
	flip float64 // for any one of them
	// By dimension of the view, for each unit of weight gained or shed. Capacity left unused
	// costs its price, so gain is at most that.
	gain, shed [mostDims]float64
}

// dear is more than any gap, and safe to multiply by a weight.
const dear = 1e100

// core lists the flips that a gap can pay for, class by class.
//
// Classes enter in the order of their least cost for a unit of weight, as that makes the
// rates of the rest rise fastest. Those that gain weight alternate with those that shed it,
// which keeps the states around the capacity where costs tie.
type core struct {
	stages []stage
	flips  []flip

	ranks [2][]uint64 // shedding and gaining classes: the sort key, above the first flip
}

// ordered returns an integer that orders floats above 0 as they are, and the others below.
// Unlike floats, integers are compared without a branch.
func ordered(v float64) int64 { return int64(math.Float64bits(v)) }

const flipBytes, stageBytes = int64(unsafe.Sizeof(flip{})), int64(unsafe.Sizeof(stage{}))

func (c *core) bytes() int64 { return flipBytes*int64(len(c.flips)) + stageBytes*int64(len(c.stages)) }

// list takes the classes whose cheapest flip is within the gap, unless they need more memory.
func (c *core) list(v *view, base []int32, cheapest []float64, gap float64, memory int64) (work int64, fits bool) {
	c.flips, c.ranks[0], c.ranks[1] = c.flips[:0], c.ranks[0][:0], c.ranks[1][:0]
	var classes, items int64
	for i, cost := range cheapest {
		if cost <= gap {
			classes, items = classes+1, items+int64(v.start[i+1]-v.start[i])
			if c.add(v, int32(i), base[i], gap); flipBytes*int64(len(c.flips))+stageBytes*classes > memory {
				return 0, false
			}
		}
	}
	slices.Sort(c.ranks[0])
	slices.Sort(c.ranks[1])
	c.stages = buffer.Sized(c.stages, int(classes))[:0]
	for turn := range max(len(c.ranks[0]), len(c.ranks[1])) {
		for _, ranks := range c.ranks {
			if turn < len(ranks) {
				c.stages = append(c.stages, c.stageFrom(int32(uint32(ranks[turn]))))
			}
		}
	}
	c.findRates(v, base)
	return int64(len(cheapest)+40*len(c.flips)) + 3*items, true
}

func (c *core) add(v *view, class, from int32, gap float64) {
	first, least, side := len(c.flips), dear, 0
	c.flips = append(c.flips, flip{class: class, item: unchanged})
	for j := v.start[class]; j < v.start[class+1]; j++ {
		cost := v.cost(from, j)
		if j == from || cost > gap {
			continue
		}
		c.flips = append(c.flips, flip{v.item(j).minus(v.item(from)), cost, class, j})
		size, net := 1/dear, 0.0
		for at := range v.dims {
			change := (v.dims[at].price + 1/dear) * v.change(from, j, at)
			size, net = size+math.Abs(change), net+change
		}
		if rate := max(cost, 0) / size; rate < least {
			if least, side = rate, 0; net > 0 {
				side = 1
			}
		}
	}
	c.ranks[side] = append(c.ranks[side], uint64(ordered(least))>>32<<32|uint64(first))
}

func (c *core) stageFrom(first int32) stage {
	end := first + 1
	for int(end) < len(c.flips) && c.flips[end].item != unchanged {
		end++
	}
	return stage{first: first, end: end}
}

func (c *core) findRates(v *view, base []int32) {
	r := rates{flip: dear}
	for at, d := range v.dims {
		r.gain[at], r.shed[at] = d.price, dear
	}
	for s := len(c.stages) - 1; s >= 0; s-- {
		stage := &c.stages[s]
		stage.after = r
		for _, f := range c.flips[stage.first+1 : stage.end] {
			cost := max(f.cost, 0)
			r.flip = min(r.flip, cost)
			for at := range v.dims {
				if change := v.change(base[f.class], f.item, at); change > 0 {
					r.gain[at] = min(r.gain[at], cost/change)
				} else if change < 0 {
					r.shed[at] = min(r.shed[at], cost/-change)
				}
			}
		}
	}
}

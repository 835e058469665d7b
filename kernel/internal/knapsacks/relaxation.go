package knapsacks

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

// node is a part of the search.
type node struct {
	choice []int32   // by class: its item, or none while it is open
	live   []int32   // the open classes' items, ascending
	prices []float64 // by class, and then by priced dimension
}

func (n *node) copyFrom(from *node) {
	n.choice, n.live = append(n.choice[:0], from.choice...), append(n.live[:0], from.live...)
	n.prices = append(n.prices[:0], from.prices...)
}

// entry is a live item.
type entry struct {
	item, class int32 // class counts the open ones
	home, cells int32
	profit      int64 // scaled
	gain        int64 // the profit less the prices

	lossWith, lossWithout int64 // what its knapsack loses if made to take it, or to leave it
}

// relaxation is a node's bound as a function of the prices. Its rows are the open classes,
// and then the priced dimensions.
type relaxation struct {
	*model
	table table
	node  *node

	settled int64   // the profit of the classes that are not open
	spare   []int64 // by dimension, after those
	entries []entry
	entryOf []int32   // by item, or none
	first   []int32   // by open class: its first entry; and then their count
	members [][]int32 // by knapsack: its entries
	loose   []int32   // the entries in no knapsack
	rows    []int32   // by row: its place in the node's prices

	taken    []int32   // the entries of the last solution
	slope    []float64 // by row: that solution's subgradient
	whole    []int64   // by open class: its price as an integer
	fallback []int32   // by open class: a loose entry that gains 0, or none
	leaving  []int64   // by knapsack: scratch, all 0 between uses
	work     board.Work
}

func (r *relaxation) open() int { return len(r.first) - 1 }

// load drops a node's items that do not fit and settles its classes with one left, until
// nothing changes. It reports false if no choice fits.
func (r *relaxation) load(n *node) bool {
	in := r.in
	r.node, r.settled, r.spare = n, 0, append(r.spare[:0], in.Capacity...)
	for k := in.Dims() - in.Cuts; k < in.Dims(); k++ {
		r.spare[k] = math.MaxInt64 // cuts need not treat equal bins alike
	}
	open := 0
	for _, item := range n.choice {
		if item == none {
			open++
		} else {
			r.settle(item)
		}
	}
	for pass, before := 0, -1; before != open; pass++ {
		if slices.Min(r.spare) < 0 {
			return false
		}
		before = open
		if open = r.narrow(before, pass < mostPasses); open < 0 {
			return false
		}
	}
	r.index()
	r.work += int64(6*in.Classes() + 12*len(n.live) + in.Items()/4)
	return true
}

func (r *relaxation) settle(item int32) {
	r.node.choice[r.classOf[item]] = item
	r.settled += r.in.Profit[item]
	r.in.Subtract(r.spare, item)
}

// mostPasses keeps a long chain of consequences from costing its square. The next node follows it on.
const mostPasses = 64

// narrow is one pass of load. It returns how many classes stay open, or −1 if one has no item.
func (r *relaxation) narrow(open int, settling bool) int {
	r.work += int64(6 * len(r.node.live))
	live, kept, seen, stay := r.node.live, r.node.live[:0], 0, 0
	for len(live) > 0 {
		class, start := r.classOf[live[0]], len(kept)
		for ; len(live) > 0 && r.classOf[live[0]] == class; live = live[1:] {
			if r.in.Fits(live[0], r.spare) {
				kept = append(kept, live[0])
			}
		}
		switch seen++; {
		case len(kept) == start:
			return -1
		case len(kept) == start+1 && settling:
			r.settle(kept[start])
			kept = kept[:start]
		default:
			stay++
		}
	}
	if r.node.live = kept; seen < open {
		return -1
	}
	return stay
}

// index lists the live items by class and by knapsack.
func (r *relaxation) index() {
	r.entries, r.first, r.rows, r.loose = r.entries[:0], r.first[:0], r.rows[:0], r.loose[:0]
	for s := range r.members {
		r.members[s] = r.members[s][:0]
	}
	for j := range r.entryOf {
		r.entryOf[j] = none
	}
	for at, item := range r.node.live {
		e, home := int32(at), r.homeOf[item]
		if class := r.classOf[item]; at == 0 || class != r.rows[len(r.rows)-1] {
			r.first, r.rows = append(r.first, e), append(r.rows, class)
		}
		r.entryOf[item] = e
		r.entries = append(r.entries, entry{
			item: item, class: int32(len(r.rows) - 1), home: home, cells: r.cells[item], profit: r.scaled(r.in.Profit[item]),
		})
		if home == none {
			r.loose = append(r.loose, e)
		} else {
			r.members[home] = append(r.members[home], e)
		}
	}
	r.first = append(r.first, int32(len(r.entries)))
	for p := range r.priced {
		r.rows = append(r.rows, int32(r.in.Classes()+p))
	}
	r.slope, r.whole = buffer.Sized(r.slope, len(r.rows)), buffer.Sized(r.whole, r.open())
	r.fallback = buffer.Sized(r.fallback, r.open())
}

// charge sets each entry's gain, and returns what the prices collect. It first moves them
// into range, and lifts each class's to its best loose entry's worth, which never worsens
// the bound and leaves no loose entry a gain.
func (r *relaxation) charge(prices []float64) (collected int64) {
	entries := r.entries
	for e := range entries {
		entries[e].gain = entries[e].profit
	}
	for p := range r.priced {
		collected += r.chargeDim(&r.priced[p], &prices[r.open()+p])
	}
	for class := range r.whole {
		if !(math.Abs(prices[class]) <= mostClassPrice) {
			prices[class] = math.Copysign(mostClassPrice, prices[class])
		}
		r.whole[class], r.fallback[class] = int64(prices[class]), none
	}
	for _, loose := range r.loose {
		if e := &entries[loose]; e.gain >= r.whole[e.class] {
			r.whole[e.class], prices[e.class], r.fallback[e.class] = e.gain, float64(e.gain), loose
		}
	}
	for e := range entries {
		entries[e].gain -= r.whole[entries[e].class]
	}
	for _, price := range r.whole {
		collected += price
	}
	r.work += int64(2*len(entries) + 8*len(prices))
	return collected
}

// chargeDim rounds each item's charge down and the capacity's worth up, by more than the
// floats can err.
func (r *relaxation) chargeDim(p *pricedDim, price *float64) int64 {
	const under, over = 1 - 0x1p-48, 1 + 0x1p-48
	spare := float64(r.spare[p.dim])
	if !(*price > 0) {
		*price = 0
		return 0
	}
	*price = min(*price, mostDimCredit*p.norm/(spare+1))
	rate := *price / p.norm
	for at, item := range p.items {
		if e := r.entryOf[item]; e != none {
			r.entries[e].gain -= int64(rate * under * float64(p.weights[at]))
		}
	}
	r.work += int64(2 * len(p.items))
	return int64(rate*over*spare) + 1
}

func (r *relaxation) room(s int) int { return int(r.spare[r.sacks[s].dim] >> r.sacks[s].coarse) }

// solve returns the scaled bound on the open classes at the given prices, and sets taken and
// slope. It also reports whether each class has exactly one entry taken.
func (r *relaxation) solve(prices []float64) (bound int64, whole bool) {
	bound, r.taken = r.charge(prices), r.taken[:0]
	for s, members := range r.members {
		var gain int64
		gain, r.taken = r.table.solve(r.entries, members, r.room(s), r.taken)
		bound += gain
	}
	slope := r.slope[:r.open()]
	for class := range slope {
		slope[class] = 1
	}
	for _, e := range r.taken {
		slope[r.entries[e].class]--
	}
	whole = true
	for class, missing := range slope {
		if r.fallback[class] != none && missing == 1 {
			slope[class], r.taken = 0, append(r.taken, r.fallback[class])
		}
		whole = whole && slope[class] == 0
	}
	for p, dim := range r.priced {
		r.slope[r.open()+p] = float64(r.spare[dim.dim]) / dim.norm
	}
	if len(r.priced) > 0 {
		r.slopeDims()
	}
	return bound, whole
}

// slopeDims takes what the solution uses from the priced dimensions' slopes.
func (r *relaxation) slopeDims() {
	for _, e := range r.taken {
		dims, weights := r.in.Column(r.entries[e].item)
		for at, k := range dims {
			if p := r.pricedAt[k]; p != none {
				r.slope[r.open()+int(p)] -= float64(weights[at]) / r.priced[p].norm
			}
		}
		r.work += int64(2 * len(dims))
	}
}

// fix removes from the node each item that would bring the bound below need: its own knapsack
// must take it, and the others must leave its class. It returns how many went; load is then due.
func (r *relaxation) fix(prices []float64, need int64) (removed int) {
	bound := r.charge(prices)
	for s, members := range r.members {
		bound += r.table.weigh(r.entries, members, r.room(s))
	}
	for _, e := range r.loose {
		r.entries[e].lossWith, r.entries[e].lossWithout = -r.entries[e].gain, 0
	}
	r.node.live = r.node.live[:0]
	for class := range r.open() {
		entries := r.entries[r.first[class]:r.first[class+1]]
		// A knapsack that must leave several items loses at least the most that one costs it.
		var without int64
		for _, e := range entries {
			if e.lossWithout > 0 && e.lossWithout > r.leaving[e.home] {
				without, r.leaving[e.home] = without+e.lossWithout-r.leaving[e.home], e.lossWithout
			}
		}
		for _, e := range entries {
			loss := e.lossWith + without
			if e.home != none {
				loss -= r.leaving[e.home]
			}
			if bound-loss >= need {
				r.node.live = append(r.node.live, e.item)
			}
		}
		for _, e := range entries {
			if e.home != none {
				r.leaving[e.home] = 0
			}
		}
	}
	r.work += int64(10 * len(r.entries))
	return len(r.entries) - len(r.node.live)
}

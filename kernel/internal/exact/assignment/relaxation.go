package assignment

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// node is a subproblem of the branch and bound.
type node struct {
	choice []int32   // by class: its item, or none while it is open
	live   []int32   // the open classes' items, ascending
	prices []float64 // by class, and then by priced dimension
}

func (n *node) clone() *node {
	return &node{slices.Clone(n.choice), slices.Clone(n.live), slices.Clone(n.prices)}
}

// entry is an item that is live: its class is open, and it has not been removed.
type entry struct {
	item, class     int32 // class counts the open ones
	knapsack, cells int32
	profit          int64 // scaled
	gain            int64 // the profit less the prices

	lossWith, lossWithout int64 // what its knapsack loses if made to take it, or to leave it
}

// relaxation is a node's bound as a function of the prices. Its rows are the open classes,
// and then the priced dimensions.
type relaxation struct {
	*model
	table table
	node  *node

	settled    int64   // the profit of the classes that are not open
	slack      []int64 // by dimension, after those
	entries    []entry
	entryOf    []int32   // by item, or none
	first      []int32   // by open class: its first entry; and then their count
	members    [][]int32 // by knapsack: its entries
	unassigned []int32   // the entries in no knapsack
	rows       []int32   // by row: its place in the node's prices

	taken       []int32   // the entries of the last solution
	subgradient []float64 // by row: that solution's subgradient
	classPrice  []int64   // by open class: its price as an integer
	fallback    []int32   // by open class: an unassigned entry that gains 0, or none
	leaving     []int64   // by knapsack: the most that leaving one class's item loses; 0 between uses
	work        monitor.Work
}

func (r *relaxation) open() int { return len(r.first) - 1 }

// load drops a node's items that do not fit and settles its classes with one left, until
// nothing changes. It reports false if no choice fits.
func (r *relaxation) load(n *node) bool {
	in := r.in
	r.node = n
	r.settled = 0
	r.slack = append(r.slack[:0], in.Capacity...)
	for k := in.Dims() - in.Cuts; k < in.Dims(); k++ {
		r.slack[k] = math.MaxInt64 // cuts need not treat equal bins alike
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
		if slices.Min(r.slack) < 0 {
			return false
		}
		before = open
		open = r.propagate(before, pass < maxPasses)
		if open < 0 {
			return false
		}
	}
	r.index()
	r.work += int64(loadClassWork*in.Classes() + loadItemWork*len(n.live) + in.Items()/4)
	return true
}

func (r *relaxation) settle(item int32) {
	r.node.choice[r.classOf[item]] = item
	r.settled += r.in.Profit[item]
	r.in.Subtract(r.slack, item)
}

// propagate is one pass of load. It returns how many classes stay open, or −1 if one has no item.
func (r *relaxation) propagate(open int, settling bool) int {
	r.work += int64(propagateWork * len(r.node.live))
	live, kept := r.node.live, r.node.live[:0]
	seen, stay := 0, 0
	for len(live) > 0 {
		class, start := r.classOf[live[0]], len(kept)
		for ; len(live) > 0 && r.classOf[live[0]] == class; live = live[1:] {
			if r.in.Fits(live[0], r.slack) {
				kept = append(kept, live[0])
			}
		}
		seen++
		switch {
		case len(kept) == start:
			return -1
		case len(kept) == start+1 && settling:
			r.settle(kept[start])
			kept = kept[:start]
		default:
			stay++
		}
	}
	r.node.live = kept
	if seen < open {
		return -1
	}
	return stay
}

// index lists the live items by class and by knapsack.
func (r *relaxation) index() {
	r.entries = r.entries[:0]
	r.first = r.first[:0]
	r.rows = r.rows[:0]
	r.unassigned = r.unassigned[:0]
	for s := range r.members {
		r.members[s] = r.members[s][:0]
	}
	for j := range r.entryOf {
		r.entryOf[j] = none
	}
	for at, item := range r.node.live {
		e, knapsack := int32(at), r.knapsackOf[item]
		if class := r.classOf[item]; at == 0 || class != r.rows[len(r.rows)-1] {
			r.first = append(r.first, e)
			r.rows = append(r.rows, class)
		}
		r.entryOf[item] = e
		r.entries = append(r.entries, entry{
			item: item, class: int32(len(r.rows) - 1), knapsack: knapsack, cells: r.cells[item],
			profit: r.scaled(r.in.Profit[item]),
		})
		if knapsack == none {
			r.unassigned = append(r.unassigned, e)
		} else {
			r.members[knapsack] = append(r.members[knapsack], e)
		}
	}
	r.first = append(r.first, int32(len(r.entries)))
	for p := range r.priced {
		r.rows = append(r.rows, int32(r.in.Classes()+p))
	}
	r.subgradient, r.classPrice = buffer.Sized(r.subgradient, len(r.rows)), buffer.Sized(r.classPrice, r.open())
	r.fallback = buffer.Sized(r.fallback, r.open())
}

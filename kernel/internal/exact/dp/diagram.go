package dp

import (
	"cmp"
	"slices"
	"sort"
	"unsafe"

	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// diagram solves a view of one dimension by a relaxed decision diagram (Bergman, Cire, van Hoeve and Hooker), which it
// refines until the bound meets the best choice. It is for weights whose sums come in clusters. The linear relaxation
// cannot see that no cluster fills the capacity well, so the expanding core would list every state of every cluster.
//
// Like the expanding core, it works in rounds with falling targets, because a narrow gap leaves few nodes.
//
// A pass is a DP over the classes in order of weight, in which a layer holds a limited number of nodes, its width. To
// keep to that, nodes of nearly equal weight are merged into one that is at least as good as each. So for every choice
// that reaches the target, each layer has a node at least as good as the choice's flips so far, and the last layer
// bounds them all.
//
// The next pass runs in the opposite order, and drops each node that no node of the last pass completes to the target.
// That leaves its width to the few clusters that matter. When a pass drops too little, the width doubles. A pass that
// merges no nodes is exact. After each pass, a greedy dive through its layers gives a choice.
type diagram struct {
	subproblem
	firstWidth int
	passes
}

// passes is the state of one round of a diagram.
type passes struct {
	// The classes that this pass has yet to add, the next one last, and those that it has added.
	pending, added []layer
	nodes          []node // of the classes added
	width          int    // 0 before the first round
	cellBits       uint   // nodes are merged if their weights differ only in so many low bits
	size, lastSize int    // nodes in this pass, and in the one before
	bytes          int64  // of the layers

	flipped, next, merged []node // scratch
	items                 []int32
}

// node stands for some sets of flips. It has the least change in weight, the greatest change in profit and the least
// reduced cost that any of them has. In a layer, the weights and the profits both rise.
type node struct {
	weight, profit int64
	cost           float64
}

const nodeBytes = int64(unsafe.Sizeof(node{}))

func (a node) plus(b node) node {
	return node{a.weight + b.weight, a.profit + b.profit, a.cost + b.cost}
}

// layer is a class, with the nodes of the classes that a pass added before it. The next pass adds those after it.
type layer struct {
	class    int32
	heaviest int64 // of its items, by which a round sorts the classes
	nodes    []node
}

// beginRound lowers the target, and lists the classes that can flip. Until a pass has been over them, any completion
// counts as possible.
func (d *diagram) beginRound() {
	d.passes = passes{width: d.firstWidth, nodes: []node{{}}}
	d.setTarget(d.bound)
	gap := fastGapGrowth * max(d.gap(), minDiagramGap)
	if 100*d.liveClasses(gap) > maxLivePercent*len(d.minCost) { // so wider gaps cost little more
		gap = hugeCost
	}
	d.setTarget(max(d.cutoff, min(d.bound, d.profitAt(gap))))

	for class, cost := range d.minCost {
		if cost <= d.gap() {
			anything := node{weight: -d.baseTotals.weight, profit: 1 << 62}
			heaviest := slices.Max(d.weight[d.start[class]:d.start[class+1]])
			d.pending = append(d.pending, layer{int32(class), heaviest, []node{anything}})
		}
	}
	slices.SortFunc(d.pending, func(a, b layer) int { return cmp.Compare(b.heaviest, a.heaviest) })
	d.bytes = nodeBytes * int64(len(d.pending))
	d.work += readWork*int64(len(d.weight)) + sortWork*int64(len(d.pending))
}

// run works until it is done, has halted, or has spent the given work in all.
func (d *diagram) run(until monitor.Work) {
	for d.work < until && !d.done() && !d.halted {
		if d.width == 0 || d.bound < d.target {
			d.beginRound()
		} else if last := len(d.pending) - 1; last >= 0 && len(d.nodes) > 0 {
			next := d.pending[last]
			d.pending = slices.Delete(d.pending, last, last+1)
			d.addClass(next.class, next.nodes)
		} else {
			d.endPass()
		}
	}
}

// addClass makes the next layer. rest holds the nodes of the classes still pending, and its memory is reused.
func (d *diagram) addClass(class int32, rest []node) {
	d.listFlips(class)
	fixed := true
	d.next = d.extend(d.next[:0], node{}, rest)
	for _, f := range d.flips[1:] {
		if d.halts(d.bytes + scratchLayers*nodeBytes*int64(d.width)) {
			return
		}
		d.flipped = d.extend(d.flipped[:0], d.change(class, f), rest)
		if len(d.flipped) > 0 {
			fixed = false
			d.merge(d.flipped)
		}
		for len(d.next) > max(2, d.width) { // no cell holds weights of both signs
			d.cellBits++
			d.merge(nil)
		}
	}
	if len(d.next) < d.width/4 && d.cellBits > 0 {
		d.cellBits--
	}

	d.bytes -= nodeBytes * int64(cap(rest))
	if !fixed { // otherwise no choice that reaches the target flips this class, and later passes skip it
		rest = append(rest[:0], d.nodes...)
		d.added = append(d.added, layer{class: class, nodes: rest})
		d.bytes += nodeBytes * int64(cap(rest))
		d.size += len(rest)
		d.states += int64(len(rest))
	}
	d.nodes, d.next = d.next, d.nodes
}

// change returns what a flip adds to a node. The gap allows for negative costs, so they count as 0.
func (d *diagram) change(class int32, f flip) node {
	if f.item == unchanged {
		return node{}
	}
	return node{f.weight, f.profit, max(0, d.cost(d.base[class], f.item))}
}

// extend adds a change to each node, and appends those that some node of rest completes: the two together must fit,
// reach the target, and cost no more than the gap.
func (d *diagram) extend(out []node, change node, rest []node) []node {
	slack := d.dims[0].capacity - d.baseTotals.weight
	need := d.target - d.baseTotals.profit
	gap := d.gap() * certify.SumFactor // as a node's cost is a long sum
	last, scanned := len(rest)-1, 0
	for _, n := range d.nodes {
		n = n.plus(change)
		for last >= 0 && n.weight+rest[last].weight > slack {
			last--
		}
		for at := last; at >= 0 && n.profit+rest[at].profit >= need; at-- {
			if n.cost+rest[at].cost <= gap || at < last-maxScan {
				out = append(out, n)
				break
			}
			scanned++
		}
	}
	d.work += extendWork*int64(len(d.nodes)) + int64(scanned+len(rest))
	return out
}

// merge adds nodes to the next layer. A node is merged into the one before it if it is in the same cell of weight, or
// has no more profit.
func (d *diagram) merge(more []node) {
	a, b := d.next, more
	out := d.merged[:0]
	for len(a)+len(b) > 0 {
		var n node
		if len(b) == 0 || len(a) > 0 && a[0].weight <= b[0].weight {
			n, a = a[0], a[1:]
		} else {
			n, b = b[0], b[1:]
		}
		last := len(out) - 1
		if last < 0 || n.profit > out[last].profit && (n.weight^out[last].weight)>>(d.cellBits&63) != 0 {
			out = append(out, n)
			continue
		}
		out[last].profit = max(out[last].profit, n.profit)
		out[last].cost = min(out[last].cost, n.cost)
	}
	d.work += mergeWork * int64(len(d.next)+len(more))
	d.merged = d.next
	d.next = out
}

// endPass takes the bound and a choice from a pass, and reverses the order.
func (d *diagram) endPass() {
	d.bound = min(d.bound, max(d.target-1, d.completionBound(node{}, d.nodes)))
	if d.bound < d.target {
		return
	}
	d.dive()
	if d.lastSize > 0 && 100*d.size > stalledPercent*d.lastSize {
		d.width *= 2
	}
	d.pending, d.added = d.added, d.pending
	d.nodes = append(d.nodes[:0], node{})
	d.cellBits = 0
	d.lastSize = d.size
	d.size = 0
}

// completionBound bounds the profit of the choices that reach the target by adding a node of rest to n.
func (d *diagram) completionBound(n node, rest []node) int64 {
	slack := d.dims[0].capacity - d.baseTotals.weight - n.weight
	fitting := sort.Search(len(rest), func(at int) bool { return rest[at].weight > slack })
	bound := int64(incumbent.NoProfit)
	for _, r := range slices.Backward(rest[:fitting]) {
		profit := d.baseTotals.profit + n.profit + r.profit
		if profit <= bound {
			break
		}
		bound = max(bound, min(profit, d.profitAt((n.cost+r.cost)/certify.SumFactor-d.allowance)))
		d.work += readWork
	}
	d.work += searchWork
	return bound
}

// dive gives each class in turn the flip with the best bound, and records the choice if it is the best so far.
func (d *diagram) dive() {
	var sum node
	d.items = d.items[:0]
	for _, l := range slices.Backward(d.added) {
		d.listFlips(l.class)
		best, bestBound := d.flips[0], int64(incumbent.NoProfit)
		for _, f := range d.flips {
			if bound := d.completionBound(sum.plus(d.change(l.class, f)), l.nodes); bound > bestBound {
				best, bestBound = f, bound
			}
		}
		if best.item != unchanged {
			sum = sum.plus(d.change(l.class, best))
			d.items = append(d.items, best.item)
		}
	}
	choice := d.baseTotals.plus(totals{weight: sum.weight, profit: sum.profit})
	if choice.profit > d.best.profit && d.fits(choice) {
		d.best.profit = choice.profit
		d.best.items, d.items = d.items, d.best.items
		d.narrow(choice.profit+1, d.bound)
	}
}

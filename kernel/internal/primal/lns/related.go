package lns

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// relatedNeighbourhood frees the classes that use a region: a few dimensions among which items can be exchanged.
// Cuts belong to no region, as they would relate every class to every other.
type relatedNeighbourhood struct {
	rows    flat.Rows
	classOf []int32 // by item
}

func newRelatedNeighbourhood(in *flat.Instance) *relatedNeighbourhood {
	n := &relatedNeighbourhood{classOf: in.ClassOf(nil)}
	n.rows.Set(in)
	return n
}

// draw grows a region until it frees enough classes. Each step adds the dimensions of a promising item of a class
// that is already free, so that this class has somewhere to go.
func (n *relatedNeighbourhood) draw(w *worker) (keep func(class, item int32) bool) {
	var region []int32
	for misses := 0; len(w.free) < int(w.size) && misses < mostMisses; {
		class := w.random.Int32N(int32(w.in.Classes()))
		if len(w.free) > 0 && misses < mostMisses/2 {
			class = w.free[w.random.IntN(len(w.free))]
		}
		before := len(region)
		w.eachDim(w.promisingItem(class), func(k int32) {
			if !slices.Contains(region, k) {
				region = append(region, k)
				n.freeUsers(w, k)
			}
		})
		if len(region) == before {
			misses++
		}
	}
	n.freeUnplaced(w, region)
	return func(_, _ int32) bool { return true }
}

// freeUsers frees the classes whose item uses a dimension, until half as many again as are wanted are free.
func (n *relatedNeighbourhood) freeUsers(w *worker, dim int32) {
	items, _ := n.rows.Row(int(dim))
	offset := w.random.IntN(len(items))
	for at := range items {
		item := items[(at+offset)%len(items)]
		if class := n.classOf[item]; w.choice[class] == item && !w.isFree[class] && len(w.free) < int(1.5*w.size) {
			w.unfix(class)
		}
	}
	w.spent += int64(rowEntryWork * len(items))
}

// freeUnplaced frees classes whose item weighs nothing, and which have another that would now fit in the region. It
// draws up to twice as many as the size asks for, since few of them will get in.
func (n *relatedNeighbourhood) freeUnplaced(w *worker, region []int32) {
	var unplaced []int32
	for _, k := range region {
		items, _ := n.rows.Row(int(k))
		for _, item := range items {
			if class := n.classOf[item]; !w.isFree[class] && w.weightless(w.choice[class]) && w.in.Fits(item, w.spare) {
				w.isFree[class] = true // so that it is listed once
				unplaced = append(unplaced, class)
			}
		}
	}
	w.random.Shuffle(len(unplaced), func(a, b int) { unplaced[a], unplaced[b] = unplaced[b], unplaced[a] })
	for at, class := range unplaced {
		w.isFree[class] = false
		if at < 2*int(w.size) {
			w.unfix(class)
		}
	}
}

// promisingItem draws two items of a class, and returns the better at the root's prices.
func (w *worker) promisingItem(class int32) int32 {
	first, prices := w.in.Start[class], w.job.Prices
	a := first + w.random.Int32N(w.in.Start[class+1]-first)
	b := first + w.random.Int32N(w.in.Start[class+1]-first)
	if core.ReducedProfit(w.in, prices, b) > core.ReducedProfit(w.in, prices, a) {
		return b
	}
	return a
}

func (w *worker) weightless(item int32) bool {
	dims := 0
	w.eachDim(item, func(int32) { dims++ })
	return dims == 0
}

// eachDim visits the dimensions in which an item has a weight, other than cuts.
func (w *worker) eachDim(item int32, visit func(dim int32)) {
	dims, weights := w.in.Column(item)
	for at, k := range dims {
		if weights[at] != 0 && int(k) < w.in.Dims()-w.in.Cuts {
			visit(k)
		}
	}
	w.spent += int64(columnWork + weightWork*len(dims))
}

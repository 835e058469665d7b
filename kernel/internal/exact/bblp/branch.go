package bblp

import (
	"math"

	"github.com/mmkp/mmkp/lp"
)

// branch is one side of a node: its item is taken, or denied. One on a count takes its item more than floor times,
// or at most so often.
type branch struct {
	item   int32
	floor  int32 // of the open copies; 0 unless the class is a count
	denies bool
	only   side    // if a trial has closed the other
	share  float64 // the item's value in the node's relaxation
	lead   float64 // of that relaxation over bound
	bound  int64   // of the node
	level  int     // branches since the queued node
}

const noItem = -1

type side uint8

const (
	taking side = iota + 1
	denying
)

// solved returns a branch of a solved node, which is known to be within a bound.
func solved(s *lp.Simplex, bound int64) branch {
	bound = min(bound, s.Bound())
	return branch{item: noItem, bound: bound, lead: s.Lead(bound)}
}

// other returns the side that denies.
func (b branch) other() branch {
	b.denies = true
	return b
}

// take removes from a simplex the items that the side that takes is without.
func (b branch) take(s *lp.Simplex) { take(s, s.Column(b.item), b.floor) }

// take leaves the choices that take a column's item more than floor times.
func take(s *lp.Simplex, column int, floor int32) {
	_, first, end := s.Group(s.GroupOf(column))
	rest := s.Copies(column) - floor - 1
	for c := first; c < end; c++ {
		if c != column {
			s.Limit(c, rest)
		}
	}
}

// floorOf returns the floor at which to branch on a fractional column.
func floorOf(s *lp.Simplex, column int) int32 {
	copies := s.Copies(column)
	if copies == 1 {
		return 0
	}
	return int32(min(max(0, math.Floor(s.Taken(column))), float64(copies-1)))
}

// deny allows the columns that findDenied listed at most floor copies.
func (w *worker) deny(s *lp.Simplex, floor int32) {
	for _, column := range w.denied {
		s.Limit(column, floor)
	}
}

// choose returns the column to branch on, or false if the node is done.
func (w *worker) choose(s *lp.Simplex, from branch) (column int, b branch, ok bool) {
	b = solved(s, from.bound)
	b.level = from.level + 1
	column, best := -1, 0.0
	fractions := s.Fractions()
	if w.tree.strongBranching && len(fractions) > 0 {
		return w.chooseByTrial(s, b, fractions)
	}
	for _, fraction := range fractions {
		item := s.Item(fraction.Column)
		if score := w.tree.priority(item) * w.costs.score(item, fraction.Value); column < 0 || score > best {
			column = fraction.Column
			best = score
			b.share = fraction.Value
		}
	}
	if column < 0 {
		// The relaxation looks whole. That closes the node only if the exact check and the bound agree; else rounding
		// misled us, and we branch on.
		w.offer(s)
		if b.bound < w.tree.cutoff() {
			return 0, b, false
		}
		column = freeColumn(s, s.Round())
		if column < 0 {
			if w.tree.condensed != nil && w.tree.Control.Stopped() { // its spellings may not all have been listed
				w.enqueue(w.save(s, b), b.level)
			}
			return 0, b, false
		}
	}
	b.item = s.Item(column)
	b.floor = floorOf(s, column)
	if len(fractions) == 0 { // a count is halved, as its copies may be too small for the relaxation to tell apart
		b.floor = (s.Copies(column) - 1) / 2
	}
	return column, b, true
}

// freeColumn returns the column of a choice's item in the first class that has several live items, or −1 if the box is
// that one choice.
func freeColumn(s *lp.Simplex, choice []int32) int {
	for g := range s.Groups() {
		if class, first, end := s.Group(g); countLive(s, first, end) > 1 {
			return s.Column(choice[class])
		}
	}
	return -1
}

func countLive(s *lp.Simplex, first, end int) (live int) {
	for c := first; c < end; c++ {
		if s.Live(c) {
			live++
		}
	}
	return live
}

package bblp

import "github.com/mmkp/mmkp/lp"

// expand is one round of the BBLP in section 2 of Han, Leblet and Simon's study: the best node gets one child for each
// item of its first undecided class, and a choice counts only once every class is decided.
//
// With orbits, the children are a chain of orbital branches: each takes its item after those before it have been
// denied.
func (w *worker) expand(n node) {
	t := w.tree
	parent := w.frames[0]
	child := w.frame(1)
	column := w.undecided(parent)
	if column < 0 {
		t.arena.release(&w.freeList, n.Data)
		return
	}
	// remaining is the part of the node that no child covers yet.
	remaining := t.arena.snapshot(n.Data)
	_, first, end := parent.Group(parent.GroupOf(column))
	for column := first; column < end; column++ {
		if !parent.Live(column) {
			continue
		}
		if !w.admit() {
			w.enqueue(n, 0)
			return
		}
		child.Fork(parent)
		if c := child.Column(parent.Item(column)); c >= 0 {
			take(child, c, 0)
		}
		if w.undecided(child) >= 0 {
			w.enqueue(w.save(child, solved(child, n.Bound)), 1)
		}
		if column == end-1 {
			break
		}
		w.findDenied(parent, column)
		for _, denied := range w.denied {
			parent.Remove(denied)
			remaining.Drop(parent.Item(denied))
		}
		if !w.relax(parent, t.Incumbent.Cutoff()) {
			break
		}
	}
	t.arena.release(&w.freeList, n.Data)
}

// undecided solves a node and returns a column of its first undecided class, or −1 if the node is closed. A node with
// every class decided is offered as a choice.
func (w *worker) undecided(s *lp.Simplex) int {
	if !w.relax(s, w.tree.Incumbent.Cutoff()) {
		return -1
	}
	column := freeColumn(s, s.Round())
	if column < 0 {
		w.offer(s)
	}
	return column
}

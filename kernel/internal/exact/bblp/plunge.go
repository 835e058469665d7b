package bblp

import "github.com/mmkp/mmkp/lp"

// plunge searches the box in frames[depth], which the given branch made. At each node it copies the simplex for the
// side that takes an item, searches that, and goes on in place with the side that denies it.
func (w *worker) plunge(depth int, from branch) {
	t := w.tree
	s := w.frames[depth]
	for {
		if !w.admit() {
			w.enqueue(w.save(s, from), from.level)
			return
		}
		live, open := w.process(s, from)
		if !open {
			return
		}
		if w.shouldPack(s, live) {
			s.Pack()
		}
		// Long numbers can leave a node open though its relaxation looks whole. It then has no branches to try.
		tries := t.strongBranching && len(s.Fractions()) > 0
		if tries {
			if from.item == noItem {
				if w.diveIsDue() {
					w.dive(depth)
				}
			} else if w.plungeOver() || s.Lead(t.cutoff()) < w.plungeFloor {
				t.sample.add(s)
				w.enqueue(w.save(s, solved(s, from.bound)), from.level)
				return
			}
		}
		column, next, ok := w.choose(s, from)
		if !ok {
			return
		}
		// The queued node itself always branches, so that every visit gains ground.
		if from.item != noItem && !tries && w.plungeOver() {
			w.enqueue(w.save(s, next), from.level)
			return
		}

		w.findDenied(s, column)
		bytes := s.ForkBytes(live)
		switch {
		case next.only == denying:
			w.deny(s, next.floor)
			from = next.other()
			continue
		case next.only == taking || !w.stackHasRoom(bytes):
			if next.only != taking {
				w.enqueueDenial(s, next)
			}
			next.take(s)
			from = next
			continue
		}
		child := w.frame(depth + 1)
		child.Fork(s)
		next.take(child)
		w.deny(s, next.floor)
		w.stackBytes += bytes
		w.plunge(depth+1, next)
		w.stackBytes -= bytes

		if next.bound < t.cutoff() {
			return
		}
		from = next.other()
	}
}

func (w *worker) plungeOver() bool { return w.work.Work >= w.plungeEnd || w.handle.Yield() }

// shouldPack reports whether so many of a simplex's columns are dead that it should be packed.
func (w *worker) shouldPack(s *lp.Simplex, live int) bool {
	const fewColumns = 32
	slacks := w.work.Dims()
	if w.tree.Model.Sparse() { // where packing costs as much as loading
		return 2*(live+fewColumns) < s.Width()-slacks
	}
	return 2*(live+slacks) < s.Width() && s.Width() > fewColumns
}

// stackHasRoom keeps the stack near the cache, and within the memory limit. A frame may take an eighth of what is left,
// so large ones near the root leave room for the many small ones below.
func (w *worker) stackHasRoom(bytes int64) bool {
	// Queueing a node costs a pass over all classes, so many classes earn a larger stack.
	const cacheBytes, classBytes = 8 << 20, 1024
	maxBytes, budget := cacheBytes+classBytes*int64(w.tree.Instance.Classes()), &w.tree.slice
	return 8*bytes <= min(maxBytes, budget.Memory/8/int64(budget.Workers))-w.stackBytes
}

// enqueueDenial queues the deny side of a branch, where the stack has no room to keep it.
func (w *worker) enqueueDenial(s *lp.Simplex, b branch) {
	n := w.save(s, b)
	snapshot := w.tree.arena.snapshot(n.Data)
	for _, column := range w.denied {
		w.tree.Model.Limit(snapshot, s.Item(column), b.floor)
	}
	w.enqueue(n, b.level-1)
}

// process bounds a node and removes the items that it cannot use. It returns the columns left, and whether the node is
// still open.
func (w *worker) process(s *lp.Simplex, from branch) (live int, open bool) {
	cutoff := w.tree.cutoff()
	w.propagate(s)
	open = w.relax(s, cutoff)
	w.costs.learn(from, s, open, cutoff)
	for open {
		var fixed int
		live, fixed = s.Fix(cutoff)
		w.counts.FixedByReducedCost += int64(fixed)
		w.capacityWait--
		if w.capacityWait > 0 && !w.tree.Model.Sparse() {
			break
		}
		// The capacity test costs as much as a node, so it runs the less often the longer it has not moved the
		// relaxation.
		fixed, moved := s.FixByCapacity()
		w.counts.FixedByCapacity += int64(fixed)
		if !moved {
			w.capacityPause = min(pauseGrowth*w.capacityPause+minCapacityPause, maxCapacityPause)
			w.capacityWait = w.capacityPause
			return live - fixed, true
		}
		w.capacityPause /= 2
		open = w.relax(s, cutoff)
	}
	return live, open
}

// propagate removes the items that a branch leaves no room for, in the sparse form, where that costs less than the
// pivots that it saves.
func (w *worker) propagate(s *lp.Simplex) {
	if w.tree.Model.Sparse() {
		fixed, _ := s.FixByCapacity()
		w.counts.FixedByCapacity += int64(fixed)
	}
}

package bblp

import (
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011): the side that denies an item also denies the
// items that are symmetric to it. An item is symmetric if exchanging two classes, or two bins, turns any choice of the
// box with it into one with the denied item and the same totals. So each choice that this drops has an equal on the
// side that takes the item. That holds for any box, however it was reached, so it is sound together with fixing, cuts
// and work stealing.

// findDenied lists the columns that go on the side of a branch that denies.
func (w *worker) findDenied(s *lp.Simplex, column int) {
	w.denied = append(w.denied[:0], column)
	w.denyInOrbit(s, column)
	if len(w.tree.bins) > 0 {
		w.denyInEqualBins(s, s.Item(column))
	}
	w.counts.FixedBySymmetry += int64(len(w.denied) - 1)
}

// denyInOrbit adds the same item of each class of the same orbit that has all of this class's live items.
func (w *worker) denyInOrbit(s *lp.Simplex, column int) {
	own, orbits := s.GroupOf(column), w.tree.Orbits
	class, first, end := s.Group(own)
	orbit := orbits.Of(class)
	if orbit == symmetry.None {
		return
	}
	start := w.tree.Instance.Start
	w.ranks = buffer.Zeroed(w.ranks, int(start[class+1]-start[class]))
	for c := first; c < end; c++ {
		w.ranks[orbits.Rank(s.Item(c))] = s.Live(c)
	}
	needed, rank := countLive(s, first, end), orbits.Rank(s.Item(column))
	for g := range s.Groups() {
		class, first, end := s.Group(g)
		if g == own || orbits.Of(class) != orbit {
			continue
		}
		shared, match := 0, -1
		for c := first; c < end; c++ {
			if r := orbits.Rank(s.Item(c)); w.ranks[r] && s.Live(c) {
				shared++
				if r == rank {
					match = c
				}
			}
		}
		if shared == needed {
			w.denied = append(w.denied, match)
		}
	}
	w.work.Work += int64(orbitColumnWork * s.Width())
}

// binPlace is where an item stands among the equal bins.
type binPlace struct{ orbit, bin, rank int32 }

// placeItems notes the place of each item that is in one of several equal bins.
func (t *Tree) placeItems() {
	t.bins = nil
	if !t.Symmetry || t.Paper || len(t.Orbits.Bins.Orbits) == 0 {
		return
	}
	t.bins = map[int32]binPlace{}
	for o, orbit := range t.Orbits.Bins.Orbits {
		for b, bin := range orbit {
			for rank, item := range bin.Items {
				t.bins[item] = binPlace{int32(o), int32(b), int32(rank)}
			}
		}
	}
}

// denyInEqualBins adds the same item of each equal bin that has the same live items as this one.
func (w *worker) denyInEqualBins(s *lp.Simplex, item int32) {
	place, found := w.tree.bins[item]
	if !found {
		return
	}
	w.box = buffer.Sized(w.box, w.tree.Model.SnapshotWords())
	s.Save(w.box)
	orbit := w.tree.Orbits.Bins.Orbits[place.orbit]
	alike := func(a, b int32) bool { return w.box.Has(a) == w.box.Has(b) }
	for b, bin := range orbit {
		if b != int(place.bin) && slices.EqualFunc(bin.Items, orbit[place.bin].Items, alike) {
			w.denied = append(w.denied, s.Column(bin.Items[place.rank]))
		}
	}
	w.work.Work += int64(binColumnWork*s.Width() + binClassWork*w.tree.Instance.Classes() + binWork*len(orbit))
}

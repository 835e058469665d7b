package bblp

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/internal/jitter"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/lp"
)

// diving is the diving heuristic (Berthold, 2006): from a node, take the likeliest fractional item and solve again,
// until the relaxation is whole. An item that closes the box is denied instead. Nothing is queued or proved.
type diving struct {
	spent, gainedAt monitor.Work
	count           int
	partitions      bool     // it is the Diver's
	untried         []uint64 // a stack of snapshots: the sides that deny the items of the last steps
	best            []int32
	ranked          []lp.Fraction
	items           []int32
	noise           jitter.Source
}

// These were set by hand.
const (
	// Diving gets this share of a worker's work, and the greater while there is no choice or it has lately found one.
	diveShare, eagerDiveShare = 0.05, 0.15
	// One dive may take minDiveWork, twice the work of all before it, and twice a slice of up to maxDiveSlice.
	minDiveWork, maxDiveSlice = 5 * monitor.Millisecond, 100 * monitor.Millisecond
	maxBacktracks             = 10
	// Dives for a partition mostly fail in their last steps, where nodes are cheap, so they back up further.
	partitionDepth, partitionBacktracks = 16, 100
	fractionsPerStep                    = 512        // a step takes one item, and one more for so many fractions
	guideBonus, diveNoise               = 0.5, 0.125 // on the value of the incumbent's item, and at most on any
)

// diveIsDue reports whether diving has had less than its share of the worker's work.
func (w *worker) diveIsDue() bool {
	t, p := w.tree, &w.diving
	share := diveShare
	if t.Incumbent.Profit() == incumbent.NoProfit || p.spent < 2*p.gainedAt {
		share = eagerDiveShare
	}
	return float64(p.spent) <= share*float64(w.work.Work) && t.frontier == 0
}

// dive dives from the solved node in frames[depth].
func (w *worker) dive(depth int) {
	t, p := w.tree, &w.diving
	s := w.frame(depth + 1)
	start := w.work.Work
	cutoff := t.Incumbent.Cutoff()
	s.Fork(w.frames[depth])
	p.untried = p.untried[:0]
	p.best = p.best[:0]
	if t.condensed == nil {
		p.best, _ = t.Incumbent.Best(p.best)
	}
	end := start + minDiveWork + 2*p.spent + 2*min(t.slice.Work, maxDiveSlice)
	depthKept, backtracks := 1, maxBacktracks
	if p.partitions {
		depthKept, backtracks = partitionDepth, partitionBacktracks
	}
	for open := true; w.work.Work < end && !t.Control.Stopped(); {
		if !open {
			if backtracks == 0 || len(p.untried) == 0 {
				break
			}
			backtracks--
			open = s.Load(&w.work, w.popUntried()) && w.staysOpen(s, cutoff)
			continue
		}
		if live, _ := s.Fix(cutoff); w.shouldPack(s, live) {
			s.Pack()
		}
		items := w.chooseSteps(s)
		if len(items) == 0 {
			w.offer(s)
			break
		}
		w.pushUntried(s, items[0], depthKept)
		for _, item := range items {
			if column := s.Column(item); s.Live(column) { // unless its class has been decided
				take(s, column, floorOf(s, column))
			}
		}
		open = w.staysOpen(s, cutoff)
	}
	p.spent += w.work.Work - start
	p.count++
	if t.Incumbent.Cutoff() > cutoff {
		p.gainedAt = p.spent
	}
}

// pushUntried notes the side that denies an item, and keeps only so many of the latest.
func (w *worker) pushUntried(s *lp.Simplex, item int32, kept int) {
	p, model := &w.diving, w.tree.Model
	words := model.SnapshotWords()
	if len(p.untried) == kept*words {
		p.untried = slices.Delete(p.untried, 0, words)
	}
	top := len(p.untried)
	p.untried = append(p.untried, make([]uint64, words)...)
	s.Save(p.untried[top:])
	model.Limit(p.untried[top:], item, floorOf(s, s.Column(item)))
}

func (w *worker) popUntried() lp.Snapshot {
	p := &w.diving
	top := len(p.untried) - w.tree.Model.SnapshotWords()
	box := p.untried[top:]
	p.untried = p.untried[:top]
	return box
}

func (w *worker) staysOpen(s *lp.Simplex, cutoff int64) bool {
	w.propagate(s)
	status := s.Solve(cutoff)
	return status != lp.CutOff && status != lp.Infeasible
}

// chooseSteps returns the fractional item to take next, or in a large problem a few. The rules take turns: fractional
// diving, pseudo-cost diving, and diving guided by the incumbent.
func (w *worker) chooseSteps(s *lp.Simplex) []int32 {
	p, profits := &w.diving, w.tree.Instance.Profit
	p.ranked, p.items = append(p.ranked[:0], s.Fractions()...), p.items[:0]
	for at := range p.ranked {
		f := &p.ranked[at]
		item := s.Item(f.Column)
		class, _, _ := s.Group(s.GroupOf(f.Column))
		switch rule := p.count % 3; {
		case p.partitions && withholds(w.tree.Instance, class, item):
			f.Value -= 2
		case rule == 0 && profits[item] == 0: // leaving a class out decides little
			f.Value--
		case rule == 1:
			take, deny, _ := w.costs.falls(item, f.Value)
			f.Value += deny / (take + deny + 1e-9)
		case rule == 2 && len(p.best) > 0 && p.best[class] == item:
			f.Value += guideBonus
		}
		f.Value += diveNoise * p.noise.Next()
	}
	slices.SortFunc(p.ranked, func(a, b lp.Fraction) int { return cmp.Compare(b.Value, a.Value) })
	w.work.Work += int64(diveCandidateWork * len(p.ranked))
	for _, f := range p.ranked[:min(len(p.ranked), 1+len(p.ranked)/fractionsPerStep)] {
		p.items = append(p.items, s.Item(f.Column))
	}
	return p.items
}

package bblp

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// trials is reliability branching (Achterberg, Koch and Martin, 2005): a branch whose pseudo-costs rest on too few
// samples gets a trial, or strong branching, for a few pivots on each side. The bounds that trials reach are certified
// like any other, so they also close sides and lower the node's own.
type trials struct {
	candidates []candidate
	fractions  []lp.Fraction
	simplex    lp.Simplex
	spent      monitor.Work
}

// These were set by hand.
const (
	reliableSamples = 2
	trialPivots     = 25
	lookahead       = 6 // trials in a row that find no better branch
	minSplit        = 8 // live items of a class
	// Trials may take half of a worker's work, and freeTrialWork more.
	freeTrialWork = 2 * monitor.Millisecond
)

type candidate struct {
	column  int
	costs   int32
	splits  bool
	share   float64
	score   float64
	samples float32
}

// merit is the product rule: it multiplies the falls of a branch's two sides. A floor lets one side decide where the
// other never moves the bound.
func merit(take, deny float64) float64 {
	floor := 1e-6 + 0.01*max(take, deny)
	return max(take, floor) * max(deny, floor)
}

// chooseByTrial is choose for a node b that has fractions.
func (w *worker) chooseByTrial(s *lp.Simplex, b branch, fractions []lp.Fraction) (int, branch, bool) {
	candidates := w.listCandidates(s, fractions)
	with := func(c candidate) branch {
		b.item = s.Item(c.column)
		b.floor = floorOf(s, c.column)
		b.costs = c.costs
		b.splits = c.splits
		b.share = c.share
		return b
	}
	best := candidates[0]
	before := w.work.Work
	cutoff := w.tree.cutoff()
	best.score = -1
	allowed := func() bool {
		return w.trials.spent+w.work.Work-before < w.work.Work/2+freeTrialWork && !w.tree.Control.Stopped()
	}
	for idle, at := 0, 0; at < len(candidates) && idle < lookahead && b.only == 0; at++ {
		c := candidates[at]
		if c.samples < reliableSamples && allowed() {
			take, takeBound := w.try(s, with(c), cutoff)
			deny, denyBound := w.try(s, with(c).other(), cutoff)
			if bound := max(takeBound, denyBound); bound < b.bound {
				b.bound, b.lead = bound, b.lead+float64(b.bound-bound)
			}
			c.score = merit(take, deny)
			idle++
			if takeBound < cutoff {
				b.only = denying
			} else if denyBound < cutoff {
				b.only = taking
			}
		}
		if c.score > best.score || b.only != 0 {
			best, idle = c, 0
		}
	}
	w.trials.spent += w.work.Work - before
	if b.bound < cutoff {
		w.counts.PrunedByBound++
	}
	return best.column, with(best), b.bound >= cutoff
}

// try solves one side of a branch in part. It returns how far the bound fell, and to what.
func (w *worker) try(s *lp.Simplex, b branch, cutoff int64) (fall float64, bound int64) {
	side := &w.trials.simplex
	side.Fork(s)
	if b.denies {
		counts := w.counts
		w.findDenied(side, side.Column(b.item), b.splits)
		w.deny(side, b.floor)
		w.counts = counts
	} else {
		b.take(side)
	}
	w.propagate(side)
	status := side.SolveWithin(cutoff, trialPivots)
	open := status != lp.CutOff && status != lp.Infeasible
	w.costs.learn(b, side, open, cutoff)
	if !open {
		return 0, cutoff - 1
	}
	if status == lp.Optimal && len(side.Fractions()) == 0 {
		w.offer(side)
	}
	return max(0, b.lead-side.Lead(b.bound)), side.Bound()
}

// listCandidates lists a branch for each fractional item, and the most even split of each large class, best first by
// their pseudo-costs.
func (w *worker) listCandidates(s *lp.Simplex, fractions []lp.Fraction) []candidate {
	t := &w.trials
	t.fractions, t.candidates = append(t.fractions[:0], fractions...), t.candidates[:0]
	slices.SortFunc(t.fractions, func(a, b lp.Fraction) int { return a.Column - b.Column })
	add := func(column int, costs int32, splits bool, share float64) {
		take, deny, samples := w.costs.falls(costs, share)
		t.candidates = append(t.candidates,
			candidate{column, costs, splits, share, merit(take, deny) + 1e-9*share*(1-share), samples})
	}
	for rest := t.fractions; len(rest) > 0; {
		class, first, end := s.Group(s.GroupOf(rest[0].Column))
		count := 1
		for count < len(rest) && rest[count].Column < end {
			count++
		}
		own, live := rest[:count], countLive(s, first, end)
		rest = rest[count:]
		if live == 2 {
			own = own[:1] // the other item's branch is the same
		}
		for _, fraction := range own {
			add(fraction.Column, s.Item(fraction.Column), false, fraction.Value)
		}
		if live >= minSplit && count > 1 && w.tree.Orbits.Of(class) == symmetry.None && len(w.tree.bins) == 0 {
			if column, share := evenSplit(s, own); countLive(s, first, column+1) > 1 &&
				countLive(s, column+1, end) > 1 {
				add(column, int32(w.tree.Instance.Items())+class, true, share)
			}
		}
	}
	w.work.Work += int64(candidateWork * len(fractions))
	slices.SortFunc(t.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), int(a.costs-b.costs))
	})
	return t.candidates
}

// evenSplit returns the live column up to which a class's fractions add up nearest to a half, midway between two of
// them, and that sum.
func evenSplit(s *lp.Simplex, own []lp.Fraction) (column int, share float64) {
	at := 0
	for share = own[0].Value; at+2 < len(own) && share+own[at+1].Value/2 < 0.5; at++ {
		share += own[at+1].Value
	}
	column = (own[at].Column + own[at+1].Column) / 2
	for !s.Live(column) {
		column--
	}
	return column, share
}

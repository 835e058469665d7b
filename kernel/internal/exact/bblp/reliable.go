package bblp

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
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
	// Trials may take half of a worker's work, and freeTrialWork more.
	freeTrialWork = 2 * monitor.Millisecond
)

type candidate struct {
	column  int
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
		w.findDenied(side, side.Column(b.item))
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

// listCandidates lists a branch for each fractional item, best first by their pseudo-costs.
func (w *worker) listCandidates(s *lp.Simplex, fractions []lp.Fraction) []candidate {
	t := &w.trials
	t.candidates = t.candidates[:0]
	t.fractions = append(t.fractions[:0], fractions...)
	slices.SortFunc(t.fractions, func(a, b lp.Fraction) int { return a.Column - b.Column })
	for at, f := range t.fractions {
		_, first, end := s.Group(s.GroupOf(f.Column))
		if at > 0 && t.fractions[at-1].Column >= first && countLive(s, first, end) == 2 {
			continue // the other item's branch is the same
		}
		take, deny, samples := w.costs.falls(s.Item(f.Column), f.Value)
		score := merit(take, deny) + 1e-9*f.Value*(1-f.Value)
		t.candidates = append(t.candidates, candidate{f.Column, f.Value, score, samples})
	}
	w.work.Work += int64(candidateWork * len(fractions))
	slices.SortFunc(t.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), a.column-b.column)
	})
	return t.candidates
}

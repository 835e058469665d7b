package bblp

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// roundState has a young tree search for falling targets (see technique.Targets). It is for trees on counts and on
// sparse instances, whose first choices are often many times further from the bound than the optimum is.
type roundState struct {
	technique.Targets
	begun  bool
	target int64 // of the round under way, or 0
}

// The tree finds no choice below its target, so the rounds are only for a search that may soon end. Its work must be
// below these for them to begin, for another to begin, and for one to go on. The first stride is a part of the gap.
// All were set by hand. Judge a change by BenchmarkCounts in package kernel.
const (
	beginRoundsWork, nextRoundWork = float64(10 * monitor.Millisecond), float64(100 * monitor.Millisecond)
	abandonRoundWork               = float64(500 * monitor.Millisecond)
	strideDivisor                  = 8
)

// cutoff returns the least profit that the tree is looking for.
func (t *Tree) cutoff() int64 { return max(t.Incumbent.Cutoff(), t.rounds.target) }

// beginRounds starts the rounds once there is a choice, and so a gap.
func (t *Tree) beginRounds() {
	inc := t.Incumbent
	suits := (t.strongBranching || t.condensed != nil) && !t.Paper && !t.EnumerateAll && t.frontier == 0
	if !suits || t.rounds.begun || inc.Profit() == incumbent.NoProfit || t.forecast.spent > beginRoundsWork {
		return
	}
	t.rounds.begun = true
	t.rounds.Targets = technique.NewTargets(t.Bound(), 1+max(0, inc.Bound()-inc.Cutoff())/strideDivisor)
	t.nextRound()
}

// advanceRounds follows a slice, which may have left no node open.
func (t *Tree) advanceRounds(work monitor.Work, exhausted bool) {
	r := &t.rounds
	r.Spent += work
	switch {
	case r.target <= t.Incumbent.Cutoff():
	case exhausted:
		r.Finish(r.target)
		t.nextRound()
	case t.forecast.spent > abandonRoundWork:
		r.Proved = t.Bound() + 1
		t.nextRound()
	}
}

// nextRound starts again from the root.
func (t *Tree) nextRound() {
	r := &t.rounds
	r.target = 0
	if t.forecast.spent < nextRoundWork {
		r.target = r.Next(t.Incumbent)
	}
	t.queueRoot(t.arena.words, r.Proved-1)
}

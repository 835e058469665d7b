package technique

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// Targets is iterative deepening on the objective (Korf, "Depth-first iterative-deepening", 1985). A search runs in
// rounds, each of which looks only for choices that reach a target. It can then prune and fix as if it knew so good a
// choice, and a round that finds none proves a bound. The targets fall so that each round costs a few times the one
// before. The last round then takes most of the work, and its target is not far below the optimum.
type Targets struct {
	Proved int64        // no choice reaches this
	Spent  monitor.Work // on the round under way

	stride   int64   // how much lower the next target is
	lastWork float64 // the work of the round before
	rate     float64 // how fast the logarithm of that work grows as the target falls
}

// The stride changes if a round's work over the last one's is outside these. They were set by hand.
const lowWorkGrowth, highWorkGrowth = 1.8, 6

// NewTargets returns targets that start a stride below a bound.
func NewTargets(bound, stride int64) Targets {
	return Targets{Proved: bound + 1, stride: stride, rate: 1 / float64(stride)}
}

// Next returns a round's target.
func (t *Targets) Next(inc *incumbent.Incumbent) int64 {
	target, cutoff := min(t.Proved-t.stride, inc.Bound()), inc.Cutoff()
	if target-cutoff <= t.stride/2 {
		return cutoff
	}
	return target
}

// Finish records that a round has proved its target out of reach.
func (t *Targets) Finish(target int64) {
	work, decrease := float64(t.Spent), t.Proved-target
	if t.lastWork > 0 {
		t.rate = max(math.Log(work/t.lastWork), 0.1) / float64(decrease)
	}
	switch {
	case work < lowWorkGrowth*t.lastWork:
		t.stride = min(t.stride+t.stride/2+1, 1<<60)
	case work > highWorkGrowth*t.lastWork && t.lastWork > 0:
		t.stride -= t.stride / 3
	}
	t.Proved = target
	t.lastWork = work
	t.Spent = 0
}

// Forecast returns the work that is left until a round with the given target has ended.
func (t *Targets) Forecast(target int64) float64 {
	return max(t.lastWork, float64(t.Spent)/2) * math.Exp(min(t.rate*float64(t.Proved-target), 100))
}

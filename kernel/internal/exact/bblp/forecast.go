package bblp

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// forecast predicts the tree's work from how fast its bound has fallen.
type forecast struct {
	spent   float64
	bound   int64   // when last asked
	movedAt float64 // spent, when that was new
}

// The work is taken to grow as a power of the bound's fall from the root. These were set by hand.
const (
	plainPower = 4.0
	// A lower power fits counts, and strong branching, the more so while the search is young.
	youngPower, longPower = 2, 3
	// The bound of a plain tree lags behind its plunges, so its forecast is divided by up to maxLag. The divisor
	// shrinks while the bound stands still, down to minLag.
	maxLag, minLag = 8, 0.25
)

// Expect implements technique.Technique.
func (t *Tree) Expect(goal int64) technique.Forecast {
	f := &t.forecast
	if f.spent == 0 {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	if bound := t.Bound(); bound != f.bound {
		f.bound, f.movedAt = bound, f.spent
	}
	power, lag := plainPower, maxLag*f.movedAt/f.spent
	if t.condensed != nil {
		power = youngPower
	}
	if t.strongBranching {
		power, lag = youngPower, min(lag, 1)
		if t.long() {
			power = longPower
		}
	}
	needed, fallen := t.Root.Lead(goal+1), t.Root.Lead(f.bound+1)
	return technique.Forecast{ProofWork: f.spent * math.Pow(max(1, needed/max(fallen, 0.5)), power) / max(lag, minLag)}
}

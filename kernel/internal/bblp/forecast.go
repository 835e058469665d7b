package bblp

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// forecast predicts the tree's work from how fast its bound has fallen.
type forecast struct{ spent float64 }

// Expect implements technique.Technique. The work grows as a high power of the bound's fall
// from the root. The bound lags behind the tree's progress, as it dives, so the forecast is cut.
// A careful tree's does not lag, and a lower power fits it, the more so while it is young and its
// best choice may still be poor.
func (t *Tree) Expect(goal int64) technique.Outlook {
	power, lag := 4.0, 8.0
	if t.careful {
		if power, lag = 2, 1; t.long() {
			power = 3
		}
	}
	if t.forecast.spent > float64(10*board.Millisecond) && t.Bound() >= t.Root.Bound() {
		lag = 0.25 // a bound that has not moved at all is no sign that the end is near
	}
	if t.forecast.spent == 0 {
		return technique.Outlook{Proof: technique.Unknown}
	}
	needed, fallen := t.Root.Lead(goal+1), t.Root.Lead(t.Bound())
	return technique.Outlook{Proof: t.forecast.spent * math.Pow(max(1, needed/max(fallen, 1)), power) / lag}
}

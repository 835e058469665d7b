package search

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/lp"
)

// Settings are the options of one search. Their profits and solutions are in the original space.
type Settings struct {
	Control    *monitor.Control
	Techniques []schedule.Entry
	// Fallback, if set, returns the techniques to go on with if one of Techniques gives up.
	Fallback func() []schedule.Entry
	Tier     lp.Tier
	// Resources is what the heuristics may use during a long root.
	Resources monitor.Resources

	Presolve, Symmetry bool
	// Tighten allows the edits that lose no choice, though Presolve is off.
	Tighten bool
	// NoRounding leaves even the rounding of the root to the techniques.
	NoRounding bool
	// Nested says that the search runs inside a technique. It then books no phases, and runs nothing during its root.
	Nested bool
	Gap    incumbent.Gap
	// Start, if set, is a solution to offer at each root. It need not fit.
	Start []int32
	// OnSolution, if set, is called with each better solution, one call at a time. It may call SetCutoffAbove.
	OnSolution func(solution []int32)
	// EnumerateAll keeps no best solution, and calls OnSolution with every one that reaches the cutoff, maybe more
	// than once. Presolve must be off. Of the solutions that differ only by exchanges within orbits, it shows one and
	// up to SymmetricCopies others.
	EnumerateAll    bool
	SymmetricCopies int
	// Watch, if set, is called after each step, with its name, for a debug check.
	Watch func(step string)
}

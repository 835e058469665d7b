package bblp

import "github.com/mmkp/mmkp/kernel/internal/engine/monitor"

// The tuned numbers were set by hand. Judge a change by the study's node counts, and by BenchmarkWithout and
// BenchmarkCounts in package kernel.
const (
	// A search that has spent longSearch may well not end, so its bound matters.
	longSearch = 250 * monitor.Millisecond

	// A plunge lasts for the worker's work so far over plungeDivisor. Short ones at first find good choices. It lasts
	// from minPlungeLoads to maxPlungeLoads times the loading of its node, which spreads that cost.
	plungeDivisor, minPlungeLoads, maxPlungeLoads = 32, 128, 1024
	// With strong branching it also ends once a node keeps less than this share of the first one's lead over the
	// cutoff. A long search thus stays nearer to best-first.
	plungeLeadShare, longPlungeLeadShare = 0.5, 0.9

	// In the dense form, the capacity test first runs after firstCapacityWait nodes, as presolve has just done it for
	// the root. Its pause grows by pauseGrowth each time that it does not move the relaxation, and halves when it does.
	firstCapacityWait, minCapacityPause, maxCapacityPause, pauseGrowth = 24, 3, 255, 4

	// A worker reports its work every pollInterval. It publishes the bound whenever its work has grown by one part in
	// boundDivisor, within these intervals.
	pollInterval                       = 50 * monitor.Microsecond
	boundDivisor                       = 8
	minBoundInterval, maxBoundInterval = monitor.Millisecond, 50 * monitor.Millisecond

	// The plain tree runs for about as long as a few rounds of cuts would take, before there are any.
	minOpening, openingWeightWork, maxOpening = 200 * monitor.Microsecond, 600, 20 * monitor.Millisecond
	// It goes on until the work has grown by pauseFactor, if trialRounds of cuts close less than a share of the gap.
	// From maxPause on, any gain is worth having.
	trialRounds, minClosedShare, pauseFactor = 2, 0.1, 4
	maxPause                                 = 100 * monitor.Millisecond
)

// Work costs, set by hand so that a unit is about a nanosecond.
const (
	offerClassWork                       = 2 // besides the weights
	candidateWork, diveCandidateWork     = 120, 100
	orbitColumnWork                      = 2
	binColumnWork, binClassWork, binWork = 3, 2, 20
	mergeCostsWork                       = 300 // the slice that pays for pooling one item's pseudo-costs
)

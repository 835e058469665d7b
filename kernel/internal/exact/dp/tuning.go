package dp

import "github.com/mmkp/mmkp/kernel/internal/engine/monitor"

// These numbers only steer. They were set by hand; judge a change by BenchmarkFewBudgets in package kernel.
const (
	maxBudgets = 3 // dimensions that have a price, cuts aside
	maxDims    = 5 // in a view: the budgets, and a cardinality cut or two

	// Dominance counts as weak if a dimension in the key shows more than maxKeyVariety different steps in weight among
	// varietySample items.
	varietySample = 256
	maxKeyVariety = varietySample / 4

	minTurn = 100 * monitor.Microsecond // of the core or the diagram

	// With several dimensions the DP waits for startDelay, within which other techniques close a small instance. Its
	// forecast doubles once it has spent patienceSetups times its setup, or maxPatience. The next class is taken to
	// cost overrunGrowth times the last slice's overrun.
	startDelay     = 150 * monitor.Microsecond
	patienceSetups = 2500
	maxPatience    = 50 * monitor.Millisecond
	overrunGrowth  = 4

	// The first round's gap pays for a flip in firstCore classes. The next gap is fastGapGrowth times as wide if the
	// work grew less than lowWorkGrowth times, slowGapGrowth if more than highWorkGrowth, and otherwise gapGrowth.
	firstCore                               = 12
	lowWorkGrowth, highWorkGrowth           = 1.5, 4
	slowGapGrowth, gapGrowth, fastGapGrowth = 1.4, 2.0, 3.0

	firstPairing = 20 * monitor.Microsecond  // a round's work before its first pairing
	pollInterval = 100 * monitor.Microsecond // between looks for a stop
	minCollected = 1 << 14                   // steps in the trail, below which it keeps its garbage
	maxIdleBytes = 1 << 20                   // that a solver keeps between searches
)

// These steer the diagram. They were chosen among a few values each, by the work on gen's jooken shape and by the time
// that the diagram adds to the other knapsack shapes. Judge a change by BenchmarkClusteredKnapsacks in package kernel.
const (
	firstWidth     = 32
	stalledPercent = 66 // a pass that keeps more than this of the last one's nodes doubles the width
	minDiagramGap  = 8
	maxLivePercent = 90 // once more of the classes can flip, the target falls to the cutoff
	maxScan        = 64 // a node is kept if so many possible completions have failed on cost alone
	scratchLayers  = 8  // the memory that building a layer needs, in widths

	// On one worker the diagram starts when the core has worked for diagramDelay. Its share of the work then grows: it
	// equals the core's after diagramRamp, and ends at diagramShare times that. So it costs little on what the core
	// solves quickly.
	diagramDelay = monitor.Millisecond
	diagramRamp  = 5 * monitor.Millisecond
	diagramShare = 3

	// After diagramTrial, it runs only if a core's list has exceeded its width by longList states.
	diagramTrial = 10 * monitor.Millisecond
	longList     = 1 << 13
)

// Work costs: estimates in nanoseconds.
const (
	setupWork = 10 // for each item, before the first state
	readWork  = 3  // for an item or class in a plain pass
	baseWork  = 200
	costWork  = 4 // for each item and dimension, to find reduced costs
	heapWork  = 2 // for each item and heap of the core
	roundWork = 2 * monitor.Microsecond
	classWork = 100 // to list a class's flips
	flipWork  = 30  // to begin shifting a list

	// These are for each state.
	shiftWork = 5 // and for each dimension
	mergeWork = 8
	trailWork = 2
	pairWork  = 3

	// These are for the diagram.
	sortWork   = 200 // for each class of a round
	extendWork = 9   // for each node
	searchWork = 40  // for each completion bound
)

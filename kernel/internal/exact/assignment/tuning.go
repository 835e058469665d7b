package assignment

import "github.com/mmkp/mmkp/kernel/internal/engine/monitor"

// These numbers only steer. They were set by hand; judge a change by BenchmarkAssignment and gen's assign shapes.
const (
	maxLoads = 5 // dimensions that the average item may load

	// A knapsack wider than maxWidth, or whose tables would be too large, counts its weights in coarser units, rounded
	// down. That relaxes it, so its dimension is priced as well.
	minWidth, maxWidth      = 1 << 6, 1 << 12
	maxCells, maxCellsInAll = 1 << 21, 1 << 26

	// The root's steps each aim rootDecrease grains lower. They end after maxRootSteps, or when the step factor has
	// shrunk rootStepShrink times.
	rootDecrease   = 10
	maxRootSteps   = 3000
	rootStepShrink = 100
	nodeSteps      = 24      // prices that a node tries before it fixes items and branches
	slowEntries    = 1 << 13 // from so many on, each step looks for a stop
	repricePercent = 70      // a node is priced again if fixing leaves no more of its entries

	// After a step that lowers the bound, the step factor may grow stepGrowth times, up to maxStepFactor.
	stepGrowth, maxStepFactor = 1.1, 4

	// maxPasses keeps a long chain of propagation from taking quadratic time. The next node continues the chain.
	maxPasses = 64

	// Where there are counts, it leaves countsDelay to the tree, which closes most such problems within that.
	countsDelay = 50 * monitor.Millisecond

	// The forecast assumes a near optimum until optimismWork is spent, and is behindPenalty times worse while another
	// technique has the better bound.
	optimismWork  = 200 * monitor.Millisecond
	behindPenalty = 16
)

// The root descends slowly and far. A node starts from its parent's prices, and has few steps.
var (
	rootSettings = volumeSettings{stepFactor: 0.1, maxBlend: 0.1, patience: 20}
	nodeSettings = volumeSettings{stepFactor: 0.25, maxBlend: 0.3, patience: 4}
)

// Work costs: estimates in nanoseconds.
const (
	setupItemWork, setupWeightWork = 100, 6

	loadClassWork, loadItemWork = 6, 12
	propagateWork               = 6  // for each live item
	chargeWork                  = 2  // for each entry or weight
	priceWork                   = 8  // for each price
	fixWork                     = 10 // for each entry
	offerWork                   = 10 // for each class

	stepWork, stepRowWork      = 30, 5
	tableWork, tableMemberWork = 20, 4
	tableRowWork               = 10 // and 1 for each vector of cells
)

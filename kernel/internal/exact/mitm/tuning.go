package mitm

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/algo/hashjoin"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
)

// These numbers only steer. They were set by hand; judge a change by the OR-Library's instances and by BenchmarkWithout
// in package kernel. The numbers on which the meaning of a stored part rests stand beside their code, and say so.
const (
	// A round may be roundGrowth times as large as the last. Rounds start afresh, so small steps repeat work, and large
	// ones overshoot the optimum. The round that ends the search may be finalGrowth times larger again: a round's
	// matches include choices far below its target, so by then the optimum is mostly known.
	roundGrowth, finalGrowth = 4, 5
	// A target will do if its work is within targetTolerance of what is allowed.
	mostBisections, targetTolerance = 10, 1.5
	// smallRound is the work of the first round, and the least that is worth several workers.
	smallRound = float64(monitor.Millisecond)
	// Until there is a plan, the lists are taken to be this part of a round.
	setupDivisor = 1000
	// Few sparse instances suit it, so on those it waits for the work of so many estimates.
	sparseEstimates = 30
	// A round of more slices than this is not planned until the schedule has seen its estimate.
	mostSlicesUnasked = 100

	// Running alone, it gives up before a round of mostWorkAlone, or an unselective one of mostUnselectiveWork. After
	// trialWorkAlone it also gives up if rounds take mostRatioAlone times their estimates.
	mostWorkAlone, mostUnselectiveWork = float64(10_000 * monitor.Second), float64(10 * monitor.Second)
	trialWorkAlone, mostRatioAlone     = 50 * monitor.Millisecond, 8
	unselectiveRatio                   = 4 // of checking matches to listing

	// The rounds of a split grow faster, and end where they would take months on one core.
	splitGrowth                     = 5
	firstSplitRound, lastSplitRound = float64(150 * monitor.Millisecond), 1e16
	// Workers and shares need several partitions each, to finish together.
	partitionsPerWorker, partitionsPerShare = 8, 4
	workersPerRepeat                        = 16 // see Terms.Repeats

	// leastMemory is taken however low the limit. Below it the lists would come in chunks so small that listing them
	// again would dwarf the search.
	leastMemory    = 1 << 20
	leastChunk     = 4
	listEntryBytes = 32 // with its share of the trie
	// A further writer of a list must have leastWritten entries, and leastWrittenPerResidue for each of its cursors.
	leastWritten, leastWrittenPerResidue = 1 << 14, 16

	// What is too large to estimate or to plan.
	mostFlips, mostHashed = 1 << 16, 48
	mostPlannedWork       = 1e18
	mostCounts            = 1 << 21 // in the planner's table, stages × resolution

	// A plan's resolution is the square root of its work over resolutionDivisor. A finer one rounds away less of each
	// cost, but takes longer to count, so drafts are coarse.
	resolutionDivisor, leastResolution, mostResolution = 16, 64, 4095
	draftResolution                                    = 128
	draftDivisor                                       = 16 // drafts may take this part of the round's work
	firstRotation, firstStride                         = 8, 4
	// The lists count listWeight more times than their work: they touch fresh memory, and are spent even if the round
	// is dropped.
	listWeight = 3

	sideFactor  = 4   // a side's size over the square root of the number of sets
	tightGrowth = 1.5 // a dimension whose slack multiplies the sets by less is hashed even beside a grid
	// A grid is considered for a round of leastGridWork, unless the logarithm of its sets is above mostLogSets.
	leastGridWork, mostLogSets = 2e6, 100
	cellShrinkage              = 1.3     // from one width of cell that is tried to the next
	cachedEntries              = 1 << 20 // a table of so many has a filter that is quick to read

	// A round gets its own prices if it is repriceRatio times their work, from a core of so many items.
	repriceRatio, repriceItems, mostRepricedDims = 20, 2048, 64

	// A worker reports its work, and looks at the clock, every reportWork.
	reportWork  = 250 * monitor.Microsecond
	setsPerNode = 1024 // towards a node limit
)

// Work costs. BenchmarkProbe shows the real time of a set.
const (
	priceWeightWork, priceItemWork = 8, 200 // to find the flips
	// An entry of a list; visitWork of that is spent even if it has no partner in the share.
	listEntryWork, visitWork = 16, 6
	bucketPairWork           = 2 // to pass a pair of buckets, even if they are empty
	// To estimate: for each class scanned, each class and flip in the moments, and once.
	scanClassWork, momentClassWork, momentFlipWork, estimateWork = 4, 40, 150, 1000
	gridDimWork                                                  = 100 // to estimate one dimension of one grid
)

// stepWork is the work of an entry of a list, of a table entry, of listing a probe, and of each of its lookups.
type stepWork struct{ entry, table, probe, lookup float64 }

// stepWork returns that of a round with the grid, which may be nil.
func (g *Grid) stepWork() stepWork {
	if g == nil {
		return stepWork{entry: listEntryWork, table: hashjoin.StoreWork, lookup: hashjoin.LookupWork}
	}
	words := float64(g.words())
	return stepWork{entry: listEntryWork + 8*words, table: 4 + 1.25*words, probe: 20 + 4*words, lookup: 8}
}

// matchWork returns the work of an exact check in a round with about so many pairs of a table entry and a probe. It
// grows fivefold as the lists outgrow the caches.
func matchWork(pairs float64) float64 { return 500 - 400/(1+math.Sqrt(pairs)/3e7) }

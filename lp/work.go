package lp

// Work costs, for Workspace.Work. They were set by hand so that a unit is about a nanosecond, and BenchmarkSparseRoot
// reports how near that is. The schedule compares them with other techniques' costs, so a change moves node counts. A
// plain pass over an array costs 1 for each entry.

// The dense form.
const (
	densePivotWork = 80
	tableSpeedup   = 12 // the entries of the table that the vector loops do in one unit
	pivotExtraRows = 8  // the passes of a pivot over the columns, besides those over the weights
	solvePivots    = 2  // the start and end of a solve cost as much as so many pivots

	fillWork, invertWork, fillExtraRows = 300, 8, 4
)

// The sparse form. Each line has a routine's fixed cost, if any, and then its cost for each thing that it handles.
const (
	packWork, packItemWork, packClassWork, packColumnWork, packEntryWork = 500, 2, 6, 8, 5
	sparsePivotWork, pivotDimWork, maxPivotDimsWork                      = 200, 2, 1500

	narrowEntryWork, narrowDimWork          = 2, 6
	forkWork                                = 100
	moveKeyWork, addEntryWork               = 20, 2
	factoriseDimWork, checkDimWork          = 4, 8
	certifyColumnWork, certifyDimWork       = 2, 4
	rayColumnWork, perturbColumnWork        = 4, 3
	shiftEntryWork, normEntryWork           = 5, 3
	candidateWork, pivotRowDimWork          = 4, 10
	ratioGroupWork, stepGroupWork           = 4, 8
	pushBreakpointWork, popBreakpointWork   = 15, 25
	propagateRowWork, propagateEntryWork    = 10, 4
	scanColumnPairWork, steppedColumnsSpeed = 3, 4 // for two columns; and columns in a unit
)

// A sparse pivot as a whole costs about this much, which Model.Set compares with a dense one.
const typicalPivotWork, typicalDimWork, typicalWeightsSpeed = 600, 4, 3

// Package tighten holds the steps of presolve that cost too much to take at once, or need a cutoff. Each is a
// technique that states its cost, so it runs when the search has spent about as much without it.
package tighten

// Work costs, for each weight or item of the instance.
const (
	transposeWeightWork            = 10 // for Capacities
	mergeWeightWork, mergeItemWork = 3, 10
	levelsItemWork, fixItemWork    = 8, 20
)

// Package engine runs the techniques, none of which it knows by name. From the outside in:
//
//   - solutions holds the best choices and the bound of a solve, in exact decimals.
//   - pipeline makes one pass: it takes a pool's problem down to integers, and the solutions back up.
//   - search has the stages: presolve, orbits, the root, the techniques, and restarts.
//   - schedule shares the work among the techniques.
//   - technique is the interface that they implement.
//   - incumbent holds the best choice, the cutoff and the bound of the instance being searched.
//   - monitor holds the limits, the clock and the counters.
//
// Two more serve the techniques: core selects the items of least reduced cost, and subproblem fixes some classes and
// searches the rest.
//
// It may import problem and algo.
package engine

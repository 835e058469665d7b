// Package primal holds the primal heuristics: techniques that only look for choices. They prove nothing, so a fault
// in one can cost time but cannot make a bound false.
//
//   - ejection anneals by ejection chains, on sparse problems.
//   - greedy builds a first choice without the root.
//   - lattice rounds counts, where a few of them fill the tight dimensions together.
//   - listmerge merges lists of partial choices so that their excesses cancel, on dense problems.
//   - lns is large neighbourhood search: it fixes most classes and solves the rest exactly.
//   - tabu is tabu search. It repairs the rounded root, and goes on where there are dozens of dense dimensions.
//
// It may import reduce, exact, engine, problem and algo.
package primal

package mip

import (
	"cmp"
	"math"
	"slices"
)

// A row that lets at most one of its binary variables be 1 can become a class, if it shares no variable with another
// class. Any such rows give an equivalent problem, since the rest stay as dimensions; but the search is quickest with
// those that leave it the fewest choices.

// candidate is a row that could be a class.
type candidate struct {
	row   int
	twin  int // the row that makes it "exactly one", which may be itself
	size  int
	least int     // how many of its variables must be 1: none or one
	rank  float64 // in the order of packing
}

// allowedCounts reports whether a row allows none, one and two of its variables to be 1. If it is no plain count of
// binary variables, or the user has set its limits, it allows nothing.
func (l *lowering) allowedCounts(row *scaledRow) (allowed [3]bool) {
	isOther := func(term Term) bool {
		return term.Coefficient.Cmp(row.Terms[0].Coefficient) != 0 || !l.columns[term.Variable].isZeroToOne()
	}
	if len(row.Terms) == 0 || row.pinned || slices.ContainsFunc(row.Terms, isOther) {
		return allowed
	}
	total := row.Constant
	for count := range 1 + min(2, len(row.Terms)) {
		allowed[count] = row.passed(total) == nil
		total = total.Add(row.Terms[0].Coefficient)
	}
	return allowed
}

func (l *lowering) candidates() []candidate {
	found := make([]candidate, 0, len(l.rows))
	sameVariable := func(a, b Term) bool { return a.Variable == b.Variable }
	for i := range l.rows {
		row := &l.rows[i]
		allowed := l.allowedCounts(row)
		if !allowed[1] || allowed[2] {
			continue
		}
		c := candidate{row: i, twin: i, size: len(row.Terms)}
		if !allowed[0] {
			c.least = 1
		}
		for _, next := range [...]int{i - 1, i + 1} { // an equality may be written as two rows
			if c.least == 0 && next >= 0 && next < len(l.rows) &&
				slices.EqualFunc(l.rows[next].Terms, row.Terms, sameVariable) &&
				l.allowedCounts(&l.rows[next]) == [...]bool{false, true, true} {
				c.twin, c.least = next, 1
			}
		}
		found = append(found, c)
	}
	return found
}

func (l *lowering) chooseClasses() {
	l.classes = l.bestPacking(l.candidates())
	for at, c := range l.classes {
		for _, term := range l.rows[c.row].Terms {
			l.columns[term.Variable].class = int32(at + 1)
		}
	}
}

// bestPacking packs greedily in several orders, and keeps the packing that saves the most. "Exactly one" always goes
// first: as a dimension, it would make a first choice hard to find.
func (l *lowering) bestPacking(candidates []candidate) (best []candidate) {
	memberships := make([]int32, len(l.columns)+1)
	for _, c := range candidates {
		for _, term := range l.rows[c.row].Terms {
			memberships[term.Variable]++
		}
	}
	if slices.Max(memberships) <= 1 {
		return candidates
	}
	maxSaved := math.Inf(-1)
	for _, rank := range [...]func(c candidate) float64{
		func(c candidate) float64 { return float64(c.row) },
		func(c candidate) float64 { return float64(-c.row) },
		func(c candidate) float64 { return float64(-c.size) },
		func(c candidate) (overlap float64) { // the mean number of candidates that each of its variables is in
			for _, term := range l.rows[c.row].Terms {
				overlap += float64(memberships[term.Variable]) / float64(c.size)
			}
			return overlap
		},
	} {
		for at, c := range candidates {
			candidates[at].rank = rank(c)
		}
		slices.SortFunc(candidates, func(a, b candidate) int {
			return cmp.Or(b.least-a.least, cmp.Compare(a.rank, b.rank), a.row-b.row)
		})
		const rounding = 1e-6 // so that a tie goes to the earlier order
		if packed, saved := l.pack(candidates); saved > maxSaved+rounding {
			best, maxSaved = packed, saved
		}
	}
	return best
}

// pack also returns the logarithm of the factor by which its classes cut the number of choices.
func (l *lowering) pack(candidates []candidate) (packed []candidate, saved float64) {
	used := make([]bool, len(l.columns))
	for _, c := range candidates {
		terms := l.rows[c.row].Terms
		if slices.ContainsFunc(terms, func(t Term) bool { return used[t.Variable] }) {
			continue
		}
		for _, term := range terms {
			used[term.Variable] = true
		}
		packed = append(packed, c)
		saved += float64(c.size) - math.Log2(float64(c.size+1-c.least))
	}
	return packed, saved
}

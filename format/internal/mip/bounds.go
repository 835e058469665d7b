package mip

import (
	"context"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel"
)

// Every count in the kernel is finite. This file finds the bounds that exclude no solution, and restrict.go those that
// only keep the best.

const (
	// Stated bounds are left alone if they are at most usableSteps apart.
	usableSteps = math.MaxInt32
	// maxSteps is the greatest distance between the bounds of an item's count.
	maxSteps = math.MaxInt / 4
)

// width returns the distance between the bounds of an integer, or math.MaxInt if that is more than maxSteps.
func (r Range) width() int {
	if r == zeroToOne {
		return 1
	}
	if r.isFinite() {
		if steps, small := asInt(r.Max.Sub(*r.Min)); small && steps <= maxSteps {
			return int(steps)
		}
	}
	return math.MaxInt
}

func (r Range) isUsable() bool { return r.width() <= usableSteps }

// boundVariables chooses the classes, and gives every free variable bounds that the kernel can count.
func (l *lowering) boundVariables() {
	entries := l.entries(l.rows)
	l.implyBounds(l.rows, entries) // which may show that some variables are binary
	l.chooseClasses()
	l.valid = l.columns
	if entries != nil {
		l.implyBounds(l.rows, entries) // the classes give tighter ones
		l.valid = slices.Clone(l.columns)
		l.restrictBounds(context.Background(), 1, entries, l.options.TimeLimit)
	}
}

// needsBounds reports whether a variable's bounds may be changed. Those of a grid's count are made as tight as can be.
func (l *lowering) needsBounds(v int) bool {
	return l.isFree(v) && l.columns[v].class == 0 && (l.isCount(v) || !l.columns[v].isUsable())
}

// entries returns, by variable, its terms, or nil unless it needs bounds. If none does, the whole is nil.
func (l *lowering) entries(rows []scaledRow) (entries [][]entry) {
	const usualRows = 4 // to have room for at once
	for v := range l.columns {
		if l.needsBounds(v) {
			entries = buffer.Sized(entries, len(l.columns))
			entries[v] = make([]entry, 0, usualRows)
		}
	}
	for i := 0; i < len(rows) && entries != nil; i++ {
		for _, term := range rows[i].Terms {
			if own := entries[term.Variable]; own != nil {
				entries[term.Variable] = append(own, entry{i, term})
			}
		}
	}
	return entries
}

// activity is the greatest or the least value of a sum: the total of its finite terms, and how many are infinite.
type activity struct {
	side     int
	finite   kernel.Number
	infinite int
}

// extreme is the greatest or the least coefficient of a class in a sum, and how many of its variables the sum has.
type extreme struct {
	coefficient kernel.Number
	members     int
}

// activity returns how far a sum can go to one side. Once the classes are chosen, it takes one variable of each.
func (l *lowering) activity(sum Sum, side int) activity {
	a := activity{side: side, finite: sum.Constant}
	l.extremes = buffer.Sized(l.extremes, len(l.classes))
	var met []int32
	for _, term := range sum.Terms {
		c := &l.columns[term.Variable]
		switch end := c.end(side * term.Coefficient.Sign()); {
		case c.class > 0:
			e := &l.extremes[c.class-1]
			if e.members == 0 {
				met = append(met, c.class-1)
			}
			if e.members == 0 || term.Coefficient.Cmp(e.coefficient) == side {
				e.coefficient = term.Coefficient
			}
			e.members++
		case end == nil:
			a.infinite++
		case *end != zero:
			a.finite = a.finite.Add(term.Coefficient.Mul(*end))
		}
	}
	for _, at := range met {
		if e, c := l.extremes[at], l.classes[at]; e.coefficient.Sign() == side || c.least == 1 && e.members == c.size {
			a.finite = a.finite.Add(e.coefficient)
		}
		l.extremes[at].members = 0
	}
	return a
}

// span returns a range that holds every value of a sum.
func (l *lowering) span(sum Sum) (span Range) {
	for _, side := range sides {
		if a := l.activity(sum, side); a.infinite == 0 {
			span = span.narrowed(side, a.finite)
		}
	}
	return span
}

// furthest returns how far a term's variable can go before its row passes a limit on one side, if the other terms are
// as in an activity. It reports false if they are infinite. The variable must be in no class.
func (l *lowering) furthest(term Term, limit kernel.Number, side int, a activity) (kernel.Number, bool) {
	sign := term.Coefficient.Sign()
	if own := l.columns[term.Variable].end(a.side * sign); own == nil {
		a.infinite--
	} else {
		a.finite = a.finite.Sub(term.Coefficient.Mul(*own))
	}
	if a.infinite > 0 {
		return zero, false
	}
	return roundedQuotient(limit.Sub(a.finite), term.Coefficient, -side*sign), true
}

// implyBounds finds the bounds that people leave out because a row makes them plain, such as a count's in a budget. In
// a·x ≤ b, each term is at most b less the least that the others can add up to.
func (l *lowering) implyBounds(rows []scaledRow, entries [][]entry) {
	queued := make([]bool, len(rows))
	var queue []int
	enqueue := func(v int) {
		for _, e := range entries[v] {
			if !queued[e.row] {
				queue = append(queue, e.row)
				queued[e.row] = true
			}
		}
	}
	for v := range entries {
		if !l.needsBounds(v) { // as it has got them, or a class
			entries[v] = nil
		}
		enqueue(v)
	}
	slices.Sort(queue)
	for ; len(queue) > 0; queue = queue[1:] {
		row := &rows[queue[0]]
		queued[queue[0]] = false
		for _, side := range sides {
			if row.end(side) == nil {
				continue
			}
			least := l.activity(row.Sum, -side)
			for _, term := range row.Terms {
				if least.infinite > 1 || entries[term.Variable] == nil {
					continue
				}
				bound, finite := l.furthest(term, *row.end(side), side, least)
				if finite && l.columns[term.Variable].narrow(side*term.Coefficient.Sign(), bound) {
					enqueue(term.Variable)
				}
			}
		}
	}
}

// narrow applies an implied bound. It reports whether that made an end finite or the bounds usable, which can happen
// only a few times for each variable.
func (c *column) narrow(side int, bound kernel.Number) bool {
	if isOutOfRange(bound) {
		return false
	}
	old := c.Range
	c.Range = old.narrowed(side, old.clamp(bound)) // if no value is left, one is kept, so that the row shows why
	return old.end(side) == nil || c.Range != old && c.isUsable() != old.isUsable()
}

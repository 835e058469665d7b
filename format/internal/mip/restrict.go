package mip

import (
	"context"
	"slices"
	"time"

	"github.com/mmkp/mmkp/kernel"
)

// Some variables are bounded by no row, but only by the objective: nobody rents more machines than the load needs. The
// bounds found here exclude solutions, but keep the k best.

// restriction records how the bounds came to exclude solutions.
type restriction struct {
	valid     []column // with the bounds before, which exclude none
	dominated bool     // some bounds of integer variables follow from dominance
	cutOff    bool     // some bounds follow from the objective of a known solution
}

func (r restriction) excludes() bool { return r.cutOff || r.dominated }

// minProbeTime is the least time that the search for a first solution gets, since without one there is no problem.
const minProbeTime = 100 * time.Millisecond

// restrictBounds makes all bounds countable, and keeps the objectives of the k best assignments of the integer
// variables.
func (l *lowering) restrictBounds(ctx context.Context, k int, entries [][]entry, timeLimit time.Duration) {
	l.dominated, l.cutOff = false, false
	l.dominate(k, entries)
	if l.firstUncountable() < 0 {
		return
	}
	if timeLimit > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, max(timeLimit, minProbeTime))
		defer cancel()
	}
	found := l.probe(ctx, k, func(r kernel.Ranking) bool { return len(r.Results) >= k })
	switch {
	case found != nil:
	case ctx.Err() != nil:
		l.lacksBound("no solution was found in time whose objective would imply one")
	case l.isInfeasibleWithoutOpenRows(ctx): // then any bounds are right
		l.dominated = false
		l.box(1)
		return
	default:
		l.lacksBound("no solution was found whose objective would imply one")
	}
	// No solution that is worse than k known ones is needed.
	cutoff := l.objective
	cutoff.Range = Range{}.withEnd(-l.sense(), found.Results[k-1].Objective)
	rows := append(slices.Clip(l.rows), cutoff)
	l.implyBounds(rows, l.entries(rows))
	l.cutOff = true
	l.dominate(k, entries)
	if l.firstUncountable() >= 0 {
		l.refuseIfUnbounded(ctx)
		l.lacksBound("neither a row nor the objective implies one")
	}
}

func (l *lowering) isUncountable(v int) bool { return l.isFree(v) && l.columns[v].width() > maxSteps }

func (l *lowering) firstUncountable() int {
	for v := range l.columns {
		if l.isUncountable(v) {
			return v
		}
	}
	return -1
}

// lacksBound refuses the first variable that cannot be counted.
func (l *lowering) lacksBound(reason string) {
	v, kind := l.firstUncountable(), "integer"
	if l.isCount(v) {
		kind = "continuous"
	}
	switch c := l.columns[v]; {
	case c.Max == nil:
		l.refuse(v, "the "+kind+" variable %s has no upper bound, and %s; give it one", reason)
	case c.Min == nil:
		l.refuse(v, "the "+kind+" variable %s has no lower bound, and %s; give it one", reason)
	case l.isCount(v):
		l.refuse(v, "the variable %s is continuous, and has too many steps of %s to count; round the numbers "+
			"of its rows, or use a general solver such as HiGHS or CBC", l.gridOf(v).step)
	default:
		l.refuse(v, "the integer variable %s needs bounds at most %d apart, but has %s and %s", maxSteps, c.Min, c.Max)
	}
}

// dominate bounds each variable that can be moved in some direction without worsening the objective.
//
// Say the direction is down, and from some threshold on, every row that a move down might break holds whatever the
// other variables are. Then a solution above the threshold can be moved down to it. One that is k or more above has k
// others that are no worse, at the threshold and just over it, so it is not needed among the k best. The values of a
// continuous variable do not tell solutions apart, so there the threshold is enough.
func (l *lowering) dominate(k int, entries [][]entry) {
	gains := l.gains()
	known := make([][2]*activity, len(l.rows)) // by row, down and up, until a bound that they rest on changes
	for again := true; again; {
		again = false
		for v, old := range l.columns {
			for _, direction := range [...]int{down, up} {
				if gains[v] == -direction || !l.needsBounds(v) {
					continue
				}
				threshold, found := l.threshold(v, direction, entries[v], known)
				if !l.isCount(v) {
					threshold = threshold.Sub(kernel.Int(int64(direction * (k - 1))))
				}
				bounds := l.columns[v].narrowed(-direction, threshold)
				if !found || bounds == l.columns[v].Range {
					continue
				}
				l.columns[v].Range = bounds
				l.dominated = l.dominated || !l.isCount(v)
				again = again || old.end(-direction) == nil
				for _, e := range entries[v] {
					known[e.row][max(0, -direction*e.Coefficient.Sign())] = nil
				}
			}
		}
	}
}

// threshold returns the furthest value in a direction to which a variable can surely be moved. If it can be moved
// without end, any value will do.
func (l *lowering) threshold(v, direction int, entries []entry, known [][2]*activity) (kernel.Number, bool) {
	safe := l.columns[v].Range
	for _, e := range entries {
		row, side := &l.rows[e.row], direction*e.Coefficient.Sign()
		if row.end(side) == nil {
			continue
		}
		worst := &known[e.row][max(0, side)]
		if *worst == nil {
			*worst = new(l.activity(row.Sum, side))
		}
		bound, finite := l.furthest(e.Term, *row.end(side), side, **worst)
		if !finite {
			return zero, false
		}
		safe = safe.narrowed(direction, bound)
	}
	if safe.end(direction) == nil {
		return safe.clamp(zero), true
	}
	return *safe.end(direction), !isOutOfRange(*safe.end(direction))
}

// box gives each variable that cannot be counted a range of some width, at its finite bound or around 0. A continuous
// variable's width is in its own units.
func (l *lowering) box(width float64) {
	for v, c := range l.columns {
		if !l.isUncountable(v) {
			continue
		}
		steps := width
		if l.isCount(v) {
			steps /= min(1, l.gridOf(v).step.number().Float64())
		}
		centre, radius := c.clamp(zero), kernel.Int(int64(min(steps, maxSteps/4)))
		l.columns[v].Range = c.narrowed(down, centre.Sub(radius)).narrowed(up, centre.Add(radius))
	}
}

// probe searches ever wider boxes for the k best solutions, briefly, until it has enough. It only has to find some
// solutions, so its limits are small; one worker makes it find the same each time.
func (l *lowering) probe(ctx context.Context, k int, enough func(kernel.Ranking) bool) *kernel.Ranking {
	options := kernel.Options{Workers: 1, NodeLimit: 2000 + 100*int64(k), TimeLimit: 10 * time.Second}
	for _, width := range [...]float64{1 << 4, 1 << 10, 1 << 16, 1 << 23, 1 << 30} {
		boxed := l.clone()
		boxed.unit = one
		boxed.box(width)
		p, mapping := boxed.build()
		p.Origin = nil
		if ranking, err := mapping.distinct(ctx, p, k, options); err == nil && enough(ranking) {
			return &ranking
		}
		if l.firstUncountable() < 0 {
			break
		}
	}
	return nil
}

// isInfeasibleWithoutOpenRows reports whether the rows whose variables can all be counted are alone shown to conflict.
func (l *lowering) isInfeasibleWithoutOpenRows(ctx context.Context) bool {
	relaxed := l.clone()
	for i, row := range l.rows {
		if slices.ContainsFunc(row.Terms, func(term Term) bool { return l.isUncountable(term.Variable) }) {
			relaxed.rows[i].Range = Range{}
		}
	}
	relaxed.box(1)
	return relaxed.probe(ctx, 1, func(r kernel.Ranking) bool { return r.Status == kernel.Infeasible }) != nil
}

// refuseIfUnbounded looks for a ray: whole steps that better the objective and bring no row or variable nearer to a
// limit or a bound. Added to a solution any number of times, they show that the model is unbounded.
func (l *lowering) refuseIfUnbounded(ctx context.Context) {
	toZero := func(kernel.Number) kernel.Number { return zero }
	cone := l.clone()
	cone.classes, cone.objective.Constant = nil, zero
	for v, c := range l.columns {
		cone.columns[v].Range, cone.columns[v].class = c.through(toZero), 0
	}
	for i, row := range l.rows {
		cone.rows[i].Row = Row{Sum: Sum{Terms: row.Terms}, Range: row.Range.through(toZero)}
	}
	improves := func(r kernel.Ranking) bool { return r.Objective != nil && r.Objective.Sign() == l.sense() }
	if cone.probe(ctx, 1, improves) == nil {
		return
	}
	for _, term := range l.objective.Terms { // the ray moves some variable that has no bound on its better side
		if l.columns[term.Variable].end(term.Coefficient.Sign()*l.sense()) == nil {
			l.refuse(term.Variable,
				"the model is unbounded: its objective can be improved without end; %s, for one, lacks a bound")
		}
	}
}

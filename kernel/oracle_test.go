package kernel_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel"
)

// A run of at least usualCases goes on until every technique has fired, but not beyond mostCases.
const usualCases, mostCases = 1500, 15_000

var (
	oracleFirst = flag.Uint64("oracle.first", 0, "the first case of TestOracle")
	oracleCases = flag.Uint64("oracle.cases", usualCases, "how many cases TestOracle runs")
)

// TestOracle checks every field of every kind of answer against brute force, on problems that mix all the
// features. A case depends only on its number: -oracle.first=N -oracle.cases=1 repeats case N.
func TestOracle(t *testing.T) {
	fired := &firings{byName: map[string]int{cutsName: 0, diagramName: 0}}
	const mostFailures = 10
	failures := 0
	wanted := func(done uint64) bool {
		return done < *oracleCases || *oracleCases >= usualCases && done < mostCases && len(fired.silent()) > 0
	}
	for number := *oracleFirst; wanted(number-*oracleFirst) && failures < mostFailures; number++ {
		if !runOracleCase(t, number, fired) {
			failures++
		}
	}
	t.Log("slices in which each technique fired:", fired.byName)
	if silent := fired.silent(); len(silent) > 0 && *oracleCases >= usualCases {
		t.Errorf("%q never fired; each needs a shape in sketchShapes, or a line in lowerThresholds", silent)
	}
}

// These cases once failed or hung.
func TestOracleRegressions(t *testing.T) {
	fired := &firings{byName: map[string]int{}}
	for _, number := range []uint64{1035211, 1092663, 1198933} {
		runOracleCase(t, number, fired)
	}
}

// runOracleCase reports whether a case passes.
func runOracleCase(t *testing.T, number uint64, fired *firings) bool {
	queries := []func(*oracleCase){
		(*oracleCase).solve, (*oracleCase).solve, (*oracleCase).solve, (*oracleCase).solve,
		(*oracleCase).best, (*oracleCase).bestApart, (*oracleCase).frontier, (*oracleCase).explain, (*oracleCase).split,
	}
	r := rand.New(rand.NewPCG(number, 1))
	c := &oracleCase{sketch: drawSketch(r), random: r}
	c.drawOptions(fired)
	fault := c.run(t.Context(), queries[r.IntN(len(queries))])
	if fault != "" {
		t.Errorf("case %d: %s\n%+v\n%s", number, fault, c.options, show(c.stated))
	}
	return fault == ""
}

// oracleCase is one problem, with options and one query.
type oracleCase struct {
	*sketch
	ctx     context.Context
	random  *rand.Rand
	stated  kernel.Problem
	options kernel.Options
	choices []candidate // all that are feasible, the best first
}

// oracleFault ends a case.
type oracleFault string

func (c *oracleCase) require(holds bool, format string, args ...any) {
	if !holds {
		panic(oracleFault(fmt.Sprintf(format, args...)))
	}
}

func (c *oracleCase) run(ctx context.Context, query func(*oracleCase)) (fault oracleFault) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case oracleFault:
			fault = problem
		default:
			fault = oracleFault(fmt.Sprintf("panic: %v\n%s", problem, debug.Stack()))
		}
	}()
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	c.ctx = ctx
	query(c)
	c.require(ctx.Err() == nil, "the search hung")
	return ""
}

// state makes the kernel's problem, and solves it by brute force.
func (c *oracleCase) state() {
	c.stated = c.problem(c.random)
	c.choices = c.feasible()
}

func oneOf[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

func (c *oracleCase) drawOptions(fired *firings) {
	r := c.random
	c.options = kernel.Options{
		Workers:     oneOf(r, 1, 1, 1, 3),
		Symmetry:    oneOf(r, kernel.Default, kernel.On, kernel.Default, kernel.Off),
		Presolve:    oneOf(r, kernel.Default, kernel.On, kernel.Default, kernel.Off),
		Vector:      kernel.Vector(r.IntN(len(simd.Available()) + 1)),
		MemoryLimit: oneOf[int64](r, 1<<26, 1<<26, 1<<26, 1<<12),
		Gap:         oneOf(r, 0, 0, 0, 0, 0, 1e-4, 0.05, 0.5, 2),
	}
	if r.IntN(4) == 0 {
		c.options.Method = oneOf(r, kernel.MethodBBLP, kernel.MethodMeet, kernel.MethodPaper)
	}
	if r.IntN(8) == 0 {
		c.options.NodeLimit = 1 + r.Int64N(12)
	}
	if r.IntN(8) > 0 {
		kernel.EditPortfolio(&c.options, fired.shuffled(r.Uint64(), c.favoured))
	}
}

// drawStart at times sets a start, and returns it if it is feasible.
func (c *oracleCase) drawStart() *candidate {
	if len(c.choices) == 0 || c.random.IntN(5) > 0 {
		return nil
	}
	start := oneOf(c.random, c.choices...)
	c.options.StartTaken = append([]kernel.Taken{}, start.taken...)
	return &start
}

// gainOf turns an objective or a bound into a number of which more is better.
func (c *oracleCase) gainOf(value kernel.Number) kernel.Number {
	if c.minimize {
		return value.Neg()
	}
	return value
}

func sameNumber(a, b *kernel.Number) bool {
	return (a == nil) == (b == nil) && (a == nil || a.Cmp(*b) == 0)
}

// choiceOf checks that a choice is well formed and keeps to the counts, and adds it up.
func (c *oracleCase) choiceOf(choice []int, taken []kernel.Taken, objective kernel.Number) candidate {
	several := slices.ContainsFunc(c.classes, func(class sketchClass) bool {
		return class.take != nil && class.take.Max > 1
	})
	c.require((taken != nil) == several && (choice == nil) == several && (several || len(choice) == len(c.classes)),
		"the choice has the wrong form: %v, %v", choice, taken)
	taken = takenOf(choice, taken)
	totals := make([]int, len(c.classes))
	for at, t := range taken {
		c.require(t.Count >= 1 && t.Count <= max(1, c.classes[t.Class].items[t.Item].copies), "%v breaks copies", taken)
		c.require(at == 0 || t.Class > taken[at-1].Class || t.Class == taken[at-1].Class && t.Item > taken[at-1].Item,
			"%v is out of order", taken)
		totals[t.Class] += t.Count
	}
	for i, class := range c.classes {
		c.require(class.allows(totals[i]), "%v breaks the range of class %d", taken, i)
	}
	found := c.add(taken)
	c.require(objective.Cmp(c.value(found.gain())) == 0, "%v is not worth %v", taken, objective)
	return found
}

// checkDetails checks the names and the usage that come with a choice.
func (c *oracleCase) checkDetails(found candidate, choice []int, items []string, usage []kernel.Usage) {
	names := make([]string, max(len(choice), len(found.taken)))
	for at, t := range found.taken {
		if choice != nil {
			at = t.Class
		}
		names[at] = c.stated.Classes[t.Class].Items[t.Item].Name
	}
	if strings.Join(names, "") == "" {
		names = nil
	}
	c.require(slices.Equal(items, names), "the items are called %q, not %q", names, items)
	c.require(len(usage) == len(c.rows)-1, "the usage has %d dimensions", len(usage))
	for k, u := range usage {
		row, used := c.rows[k+1], found.totals[k+1]
		var slack *amount
		if row.max != nil {
			slack = new(row.max.plus(used, -1))
		}
		if row.min != nil && (slack == nil || used.plus(*row.min, -1).compare(*slack) < 0) {
			slack = new(used.plus(*row.min, -1))
		}
		c.require(u.Name == c.stated.Dimensions[k].Name && u.Used.Cmp(row.number(used)) == 0 &&
			sameNumber(u.Slack, row.limit(slack)) && sameNumber(u.Min, row.limit(row.min)) &&
			sameNumber(u.Max, row.limit(row.max)), "dimension %d of %v has the wrong usage %+v", k, found.taken, u)
	}
}

// checkClaims checks a result's choice, status and bound, given the best of its rivals or nil. It returns the choice.
func (c *oracleCase) checkClaims(r kernel.Result, rival *candidate) *candidate {
	hasChoice := r.Status == kernel.Optimal || r.Status == kernel.Feasible
	c.require(hasChoice == (r.Objective != nil), "%v with the objective %v", r.Status, r.Objective)
	c.require(hasChoice == (r.Choice != nil || r.Taken != nil), "%v with the choice %v %v", r.Status, r.Choice, r.Taken)
	c.require((r.Status == kernel.Infeasible) == (r.Bound == nil), "%v with the bound %v", r.Status, r.Bound)
	if rival != nil {
		best := c.value(rival.gain())
		c.require(r.Bound != nil && c.gainOf(*r.Bound).Cmp(c.gainOf(best)) >= 0,
			"%v %v with the bound %v, but %v is worth %v", r.Status, r.Objective, r.Bound, rival.taken, best)
	}
	if !hasChoice {
		return nil
	}
	found := c.choiceOf(r.Choice, r.Taken, *r.Objective)
	c.require(c.broken(found) == 0, "%v breaks a limit", found.taken)
	c.require((r.Status == kernel.Optimal) == sameNumber(r.Bound, r.Objective),
		"%v %v with the bound %v", r.Status, r.Objective, r.Bound)
	return &found
}

// checkResult is checkClaims with the details and the stop.
func (c *oracleCase) checkResult(r kernel.Result, rival *candidate) *candidate {
	found := c.checkClaims(r, rival)
	if found != nil {
		c.checkDetails(*found, r.Choice, r.Items, r.Usage)
	}
	proved := r.Status == kernel.Optimal || r.Status == kernel.Infeasible
	c.require(proved == (r.Stop == kernel.StopNone), "%v, stopped for %v", r.Status, r.Stop)
	c.checkStop(r.Stop)
	if r.Stop == kernel.StopGap {
		c.require(found != nil, "stopped at the gap without a choice")
		open := c.gainOf(r.Bound.Sub(*r.Objective))
		allowed := r.Objective.Mul(kernel.Float(c.options.Gap * float64(r.Objective.Sign())))
		c.require(open.Cmp(allowed) <= 0, "%v is not within the gap of %v", r.Objective, r.Bound)
	}
	return found
}

// checkStop checks that the options or the numbers give cause for a stop.
func (c *oracleCase) checkStop(stop kernel.Stop) {
	c.require(stop == kernel.StopNone ||
		stop == kernel.StopNodes && c.options.NodeLimit > 0 ||
		stop == kernel.StopGap && c.options.Gap > 0 ||
		stop == kernel.StopRounding && (c.long || c.unlimited), "stopped for %v", stop)
}

func firstOf(choices []candidate, suits func(candidate) bool) *candidate {
	for at := range choices {
		if suits == nil || suits(choices[at]) {
			return &choices[at]
		}
	}
	return nil
}

func (c *oracleCase) checkSolve(r kernel.Result) *candidate {
	optimum := firstOf(c.choices, nil)
	found := c.checkResult(r, optimum)
	if found != nil && r.Stop == kernel.StopRounding {
		lost := c.gainOf(c.value(optimum.gain()).Sub(*r.Objective))
		c.require(r.RoundingLoss != nil && lost.Cmp(*r.RoundingLoss) <= 0, "%v is lost, not %v", lost, r.RoundingLoss)
	}
	c.require(r.RoundingLoss == nil ||
		(c.long || c.unlimited) && (r.Status != kernel.Optimal || r.RoundingLoss.Sign() == 0),
		"%v with the rounding loss %v", r.Status, r.RoundingLoss)
	c.require(c.options.Explain && r.Status == kernel.Infeasible || r.Conflict == nil && r.Nearest == nil,
		"%v is explained", r.Status)
	return found
}

func (c *oracleCase) solve() {
	c.state()
	start := c.drawStart()
	r, err := kernel.Solve(c.ctx, c.stated, c.options)
	c.require(err == nil, "%v", err)
	found := c.checkSolve(r)
	c.require(start == nil || found != nil && found.gain().compare(start.gain()) >= 0, "the start was lost")
}

// checkRanking checks each rank against its best rival, which is nil where no choice is left.
func (c *oracleCase) checkRanking(k int, rivalOf func(earlier []candidate) *candidate) (listed []candidate) {
	c.state()
	c.drawStart()
	ranking, err := kernel.Best(c.ctx, c.stated, k, c.options)
	c.require(err == nil, "%v", err)
	proved := 0
	for rank, r := range ranking.Results {
		found := c.checkResult(r, rivalOf(listed))
		c.require(found != nil, "rank %d is %v", rank, r.Status)
		c.require(rank == 0 || found.gain().compare(listed[rank-1].gain()) <= 0, "rank %d is out of order", rank)
		if proved == rank && r.Status == kernel.Optimal {
			proved++
		}
		listed = append(listed, *found)
	}
	whole := len(listed) == k || rivalOf(listed) == nil
	c.require(len(listed) <= k && ranking.Proved == proved, "%d of %d are proved", ranking.Proved, len(listed))
	c.require(whole || ranking.Stop != kernel.StopNone && ranking.Stop != kernel.StopGap,
		"only %d of %d are listed, stopped for %v", len(listed), k, ranking.Stop)
	c.require(proved == len(listed) || ranking.Stop != kernel.StopNone, "ranks are unproved with no stop")
	c.checkStop(ranking.Stop)
	best := c.checkClaims(ranking.Result, firstOf(c.choices, nil))
	c.require((best == nil) == (listed == nil) && (best == nil || slices.Equal(best.taken, listed[0].taken)),
		"the best choice is not that of rank 1")
	return listed
}

func (c *oracleCase) best() {
	k := 1 + c.random.IntN(1<<c.random.IntN(7))
	listed := c.checkRanking(k, func(earlier []candidate) *candidate {
		return firstOf(c.choices, func(rival candidate) bool { return differs(rival, earlier, 0) })
	})
	for rank, found := range listed {
		c.require(differs(found, listed[:rank], 0), "%v is listed twice", found.taken)
	}
}

func (c *oracleCase) bestApart() {
	least := 1 + c.random.IntN(4)
	c.options.Differ = least
	listed := c.checkRanking(1+c.random.IntN(5), func(earlier []candidate) *candidate {
		return firstOf(c.choices, func(rival candidate) bool { return differs(rival, earlier, least) })
	})
	for rank, found := range listed {
		c.require(differs(found, listed[:rank], least), "%v is too like an earlier choice", found.taken)
	}
}

// differs reports whether a choice is none of some others, and takes at least so many items beyond each.
func differs(c candidate, others []candidate, least int) bool {
	return !slices.ContainsFunc(others, func(other candidate) bool {
		if least == 0 {
			return slices.Equal(c.taken, other.taken)
		}
		beyond := 0
		for _, t := range c.taken {
			for _, o := range other.taken {
				if o.Class == t.Class && o.Item == t.Item {
					t.Count -= o.Count
				}
			}
			beyond += max(0, t.Count)
		}
		return beyond < least
	})
}

func (c *oracleCase) frontier() {
	c.state()
	if len(c.rows) == 1 {
		return
	}
	shown := 0
	sweep := kernel.Sweep{Over: c.random.IntN(len(c.rows) - 1), Steps: oneOf(c.random, 0, 0, 1, 2, 5), MostPoints: 12}
	sweep.OnPoint = func(kernel.Point) { shown++ }
	curve, err := kernel.Frontier(c.ctx, c.stated, sweep, c.options)
	c.require(err == nil && shown == len(curve.Points), "%d points of %d were shown: %v", shown, len(curve.Points), err)
	if sweep.Steps == 0 {
		c.options.Gap = 0
	}
	c.checkStop(curve.Stop)
	c.require((curve.Stop == kernel.StopNone) == (curve.Complete || curve.TooLong) &&
		(!curve.Complete || !curve.TooLong),
		"complete %v, too long %v, stopped for %v", curve.Complete, curve.TooLong, curve.Stop)

	row, sign := c.rows[sweep.Over+1], 1 // a use times the sign is a load, of which less is better
	if row.max == nil && row.min != nil {
		sign = -1
	}
	use := func(of candidate) kernel.Number { return row.number(of.totals[sweep.Over+1]) }
	var pareto []candidate // by falling load
	for _, next := range c.choices {
		if last := len(pareto) - 1; last < 0 {
			pareto = append(pareto, next)
		} else if sign*next.totals[sweep.Over+1].compare(pareto[last].totals[sweep.Over+1]) < 0 {
			pareto = append(slices.DeleteFunc(pareto, func(p candidate) bool { return p.gain() == next.gain() }), next)
		}
	}
	for at, point := range curve.Points {
		within := func(rival candidate) bool { return sign*use(rival).Cmp(point.Limit) <= 0 }
		rival := firstOf(pareto, within)
		found := c.checkResult(point.Result, rival)
		c.require(found != nil && within(*found) && point.Use.Cmp(use(*found)) == 0, "point %d breaks its limit", at)
		c.require(at == 0 || curve.Points[at-1].Limit.Cmp(point.Limit) < min(1, sweep.Steps),
			"point %d is out of order", at)
		c.require(!curve.Complete || point.Status == kernel.Optimal, "point %d of a complete frontier is unproved", at)
		mayBeRounded := curve.Stop == kernel.StopRounding || curve.TooLong && (c.long || c.unlimited)
		if sweep.Steps == 0 && !mayBeRounded {
			c.require(point.Limit.Cmp(point.Use) == 0 && use(*rival).Cmp(point.Use) == 0, "point %d is dominated", at)
		}
	}
	switch points := curve.Points; {
	case curve.TooLong:
		c.require(len(points) == sweep.MostPoints && (len(pareto) > len(points) || c.long), "wrongly too long")
	case !curve.Complete:
	case sweep.Steps == 0 || pareto == nil:
		c.require(len(points) == len(pareto), "%d points, not %d", len(points), len(pareto))
	default:
		c.require(len(points) == sweep.Steps, "%d points in %d steps", len(points), sweep.Steps)
		lightest, top := points[0], points[len(points)-1]
		if sign < 0 {
			lightest, top = top, lightest
		}
		c.require(top.Objective.Cmp(c.value(pareto[0].gain())) == 0, "the steps end short of the best choice")
		c.require(sweep.Steps == 1 || lightest.Limit.Cmp(use(pareto[len(pareto)-1])) == 0,
			"the steps do not start at the least use")
	}
}

// explain moves the limits so that they often conflict.
func (c *oracleCase) explain() {
	c.options.Explain, c.options.NodeLimit = true, 0
	for range min(3, len(c.rows)-1) {
		row := 1 + c.random.IntN(len(c.rows)-1)
		if row > 1 || !c.unlimited {
			c.tighten(row)
		}
	}
	c.state()
	r, err := kernel.Solve(c.ctx, c.stated, c.options)
	c.require(err == nil, "%v", err)
	c.checkSolve(r)
	if r.Status != kernel.Infeasible {
		return
	}
	brokenSets, least := map[uint64]bool{}, math.Inf(1)
	excessOf := c.excess()
	c.eachChoice(func(choice candidate) {
		brokenSets[c.broken(choice)] = true
		least = min(least, excessOf(choice))
	})
	if len(brokenSets) == 0 { // the counts alone rule out every choice
		c.require(r.Nearest == nil && len(r.Notes) > 0, "no choice exists, and the notes are %q", r.Notes)
		return
	}
	noted := func(word string) bool { // the only excuse for an answer that is not the least
		return (c.long || c.unlimited) && strings.Contains(strings.Join(r.Notes, " "), word)
	}
	c.checkConflict(r.Conflict, brokenSets, noted("work ran out"))
	n := r.Nearest
	if n == nil {
		c.require(noted("nearest"), "there is no nearest choice; the notes are %q", r.Notes)
		return
	}
	found := c.choiceOf(n.Choice, n.Taken, n.Objective)
	c.checkDetails(found, n.Choice, n.Items, n.Usage)
	c.require(excessOf(found) <= least*(1+1e-6) || noted("nearest"),
		"the nearest choice %v exceeds by %v, but the least is %v; notes %q", found.taken, excessOf(found), least,
		r.Notes)
}

// tighten pins a row's limit to the total of some choice.
func (c *oracleCase) tighten(row int) {
	var total amount
	for i := range c.classes {
		if options := c.optionsOf(i); len(options) > 0 {
			total = total.plus(oneOf(c.random, options...).totals[row], 1)
		}
	}
	c.rows[row].min = oneOf(c.random, &total, &total, nil)
	c.rows[row].max = oneOf(c.random, &total, nil)
}

// excess returns a function that adds up how far a choice is outside each limit, as a share of that limit.
func (c *oracleCase) excess() func(candidate) float64 {
	type side struct {
		row, sign  int
		limit      amount
		base, rate float64
	}
	var sides []side
	for at, row := range c.rows {
		for sign, limit := range []*amount{row.max, row.min} {
			if limit == nil {
				continue
			}
			rate := row.unit.Float64()
			if *limit != (amount{}) {
				rate /= math.Abs(row.number(*limit).Float64())
			}
			sides = append(sides, side{at, 1 - 2*sign, *limit, row.base.Float64(), rate})
		}
	}
	return func(choice candidate) (sum float64) {
		for _, s := range sides {
			over := choice.totals[s.row].plus(s.limit, -1)
			sum += max(0, float64(s.sign)*(float64(over.high)*s.base+float64(over.low))) * s.rate
		}
		return sum
	}
}

// checkConflict checks that no choice meets the limits named, and that one does if any is waived.
func (c *oracleCase) checkConflict(names []string, brokenSets map[uint64]bool, excused bool) {
	var conflict uint64
	for k, d := range c.stated.Dimensions {
		if slices.Contains(names, d.Name) {
			conflict |= 1 << k
		}
	}
	canHold := func(held uint64) bool {
		return slices.ContainsFunc(slices.Collect(maps.Keys(brokenSets)), func(set uint64) bool {
			return set&held == 0
		})
	}
	c.require(!canHold(conflict), "%q is no conflict", names)
	for k := range c.stated.Dimensions {
		rest := conflict &^ (1 << k)
		// Without dimension 0, the choice that shows it may take more copies than the brute force tries.
		unlisted := c.unlimited && rest&1 == 0
		c.require(rest == conflict || excused || unlisted || canHold(rest), "%q is a conflict without d%d", names, k)
	}
}

func (c *oracleCase) split() {
	c.state()
	c.drawStart()
	first := c.options
	first.NodeLimit = 1
	parts, known, err := kernel.Split(c.ctx, c.stated, 1+c.random.IntN(4), first)
	c.require(err == nil, "%v", err)
	optimum := firstOf(c.choices, nil)
	c.checkClaims(known, optimum)

	c.options.StartTaken = nil
	var results []kernel.PartResult
	var undone []int
	for _, part := range parts {
		result, err := kernel.SolvePart(c.ctx, c.stated, part, c.options)
		c.require(err == nil && result.PartID == part.PartID && sameNumber(result.SplitBound, known.Bound), "%v", err)
		if result.Objective != nil {
			c.require(c.broken(c.choiceOf(result.Choice, result.Taken, *result.Objective)) == 0,
				"a part breaks a limit")
		}
		if !result.Done {
			undone = append(undone, part.Index)
		}
		results = append(results, result)
	}
	merged, open, err := kernel.Merge(results)
	c.require(err == nil && slices.Equal(open, undone), "%v are open, not %v: %v", undone, open, err)
	c.checkClaims(merged, optimum)
	c.require(open != nil || merged.Status == kernel.Optimal || merged.Status == kernel.Infeasible,
		"every part is done, but the merge is %v", merged.Status)
	c.require(open == nil || c.options.NodeLimit > 0 || c.options.Gap > 0 || c.long || c.unlimited, "%v are open", open)
	if len(results) > 1 {
		merged, open, err = kernel.Merge(results[1:])
		c.require(err == nil && slices.Contains(open, 0) && merged.Stop == kernel.StopNone &&
			(merged.Status == kernel.Feasible || merged.Status == kernel.Unknown), "%v without part 0", merged.Status)
		c.require(optimum == nil || c.gainOf(merged.Bound.Sub(c.value(optimum.gain()))).Sign() >= 0,
			"without part 0, the bound %v is false", merged.Bound)
	}
}

package mip

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

var mixedModels = flag.Uint64("models", 450, "how many random mixed models to check")

// inequality says that a sum is at most 0. It has an entry for each variable, for the cost, and for the constant 1.
type inequality []int64

// system states a model, with a cost that is at least its objective.
func (m *mixed) system() (system []inequality) {
	cost := len(m.columns)
	add := func(t terms, limit, sign int64) inequality {
		row := make(inequality, cost+2)
		for v, coefficient := range t {
			row[v] = sign * coefficient
		}
		row[cost+1] = -sign * limit
		system = append(system, row)
		return row
	}
	add(m.costs, 0, 1)[cost] = -1
	for _, row := range m.rows {
		if row.relation != ">=" {
			add(row.terms, row.limit, 1)
		}
		if row.relation != "<=" {
			add(row.terms, row.limit, -1)
		}
	}
	for v, c := range m.columns {
		if c.high < open {
			add(terms{v: 1}, c.high, 1)
		}
		if c.low > -open {
			add(terms{v: 1}, c.low, -1)
		}
	}
	return system
}

// project removes a continuous variable by Fourier-Motzkin elimination, which knows nothing of grids.
func project(system []inequality, v int) (rest []inequality) {
	for _, a := range system {
		if a[v] == 0 {
			rest = append(rest, a)
		}
		for _, b := range system {
			if a[v] <= 0 || b[v] >= 0 {
				continue
			}
			sum, divisor := make(inequality, len(a)), int64(0)
			for j := range sum {
				sum[j] = a[j]*-b[v] + b[j]*a[v]
				for other := max(sum[j], -sum[j]); other != 0; {
					divisor, other = other, divisor%other
				}
			}
			for j := range sum {
				sum[j] /= max(1, divisor)
			}
			rest = append(rest, sum)
		}
	}
	slices.SortFunc(rest, slices.Compare)
	return slices.CompactFunc(rest, slices.Equal)
}

const rounding = 1e-7

// leastCost returns the least cost that a system allows at a point, which is +Inf if the point breaks it.
func leastCost(system []inequality, point []float64) float64 {
	least := math.Inf(-1)
	for _, row := range system {
		total := float64(row[len(point)+1])
		for v, value := range point {
			total += float64(row[v]) * value
		}
		if cost := row[len(point)]; cost != 0 {
			least = max(least, total/float64(-cost))
		} else if total > rounding {
			return math.Inf(1)
		}
	}
	return least
}

// assignment is values for the integer variables, with the best cost that the continuous ones can then give.
type assignment struct {
	point []float64
	cost  float64
}

// oracle holds a lowered model against brute force over its integer variables.
type oracle struct {
	*mixed
	t                *testing.T
	text             string
	problem          kernel.Problem
	whole, projected []inequality
	all              []assignment // with open variables up to reach, the best first
}

const reach = 24

func newOracle(t *testing.T, seed uint64) *oracle {
	o := &oracle{mixed: newMixed(seed), t: t}
	o.text = fmt.Sprintf("\\ seed %d %q\n%s", seed, o.kinds, o.lp())
	o.whole = o.system()
	o.projected = o.whole
	for v, c := range o.columns {
		if !c.integer {
			o.projected = project(o.projected, v)
		}
	}
	point := make([]float64, len(o.columns))
	var try func(v int)
	try = func(v int) {
		switch {
		case v == len(point):
			if cost := leastCost(o.projected, point); !math.IsInf(cost, 1) {
				o.all = append(o.all, assignment{slices.Clone(point), cost})
			}
		case o.columns[v].integer:
			for value := max(o.columns[v].low, -reach); value <= min(o.columns[v].high, reach); value++ {
				point[v] = float64(value)
				try(v + 1)
			}
		default:
			try(v + 1)
		}
	}
	try(0)
	slices.SortStableFunc(o.all, func(a, b assignment) int { return int(math.Copysign(1, a.cost-b.cost)) })
	return o
}

func (o *oracle) require(holds bool, what ...any) {
	o.t.Helper()
	if !holds {
		o.t.Fatalf("%v\n%s", what, o.text)
	}
}

func (o *oracle) cost(objective kernel.Number) float64 {
	return objective.Float64() * float64(signOf(o.negated))
}

// solution checks that a result is feasible, has its stated objective and the best continuous values, and reads back.
func (o *oracle) solution(r kernel.Result) assignment {
	o.t.Helper()
	mapping := o.problem.Origin.(*Mapping)
	values, point := mapping.Values(TakenOf(r.Choice, r.Taken)), make([]float64, len(o.columns))
	for _, value := range values {
		var v int
		_, _ = fmt.Sscanf(value.Name, "v%d", &v)
		point[v] = value.Value.Float64() * float64(signOf(o.columns[v].negated))
	}
	cost := o.cost(*r.Objective)
	o.require(r.Status == kernel.Optimal, r.Status)
	o.require(math.Abs(leastCost(o.whole, point)-cost) < rounding, "the values do not give the objective", values, cost)
	o.require(math.Abs(leastCost(o.projected, point)-cost) < rounding, "the continuous values are not the best", values)
	e, err := mapping.Evaluate(o.problem, values)
	o.require(err == nil && e.Feasible && e.Objective.Cmp(*r.Objective) == 0, "verify", values, e, err)
	for v, c := range o.columns {
		if !c.integer {
			point[v] = 0
		}
	}
	return assignment{point, cost}
}

// checkOptimum allows a solution that is better than brute force's, as it may lie beyond its reach.
func (o *oracle) checkOptimum() {
	r, err := kernel.Solve(o.t.Context(), o.problem, kernel.Options{Workers: 1})
	o.require(err == nil, err)
	if r.Status == kernel.Infeasible {
		o.require(len(o.all) == 0, "called infeasible")
		return
	}
	found := o.solution(r)
	o.require(len(o.all) == 0 || found.cost < o.all[0].cost+rounding, "not optimal", found, o.all[:min(1, len(o.all))])
}

func (o *oracle) checkBest(k int) (listed bool) {
	ranking, err := kernel.Best(o.t.Context(), o.problem, k, kernel.Options{Workers: 1})
	if err != nil {
		o.require(strings.Contains(err.Error(), "cannot be listed"), err)
		return false
	}
	o.require(len(ranking.Results) >= min(k, len(o.all)) && ranking.Proved == len(ranking.Results), "too few", ranking)
	seen := map[string]bool{}
	for rank, r := range ranking.Results {
		found := o.solution(r)
		o.require(!seen[fmt.Sprint(found.point)], "listed twice", found)
		o.require(rank >= len(o.all) || found.cost < o.all[rank].cost+rounding, "a better one is missing at", rank)
		seen[fmt.Sprint(found.point)] = true
	}
	return true
}

// checkFrontier sweeps the last dimension that is one of the model's rows, in integer variables only.
func (o *oracle) checkFrontier() (traced bool) {
	mapping := o.problem.Origin.(*Mapping)
	over := len(o.problem.Dimensions) - 1
	for over >= 0 && (mapping.CheckFrontier(&o.problem, over) != nil || o.problem.Dimensions[over].Name[0] != 'r') {
		over--
	}
	if over < 0 {
		return false
	}
	row, d := mapping.source.rows[mapping.rowOf[over]], o.problem.Dimensions[over]
	use := func(a assignment) (use float64) {
		for _, term := range row.Terms {
			var v int
			_, _ = fmt.Sscanf(mapping.source.variables[term.Variable].Name, "v%d", &v)
			use += term.Coefficient.Float64() * a.point[v] * float64(signOf(o.columns[v].negated != (d.Max == nil)))
		}
		return use
	}
	if slices.ContainsFunc(row.Terms, func(t Term) bool { return !mapping.source.variables[t.Variable].Integer }) {
		return false
	}
	curve, err := kernel.Frontier(o.t.Context(), o.problem, kernel.Sweep{Over: over}, kernel.Options{Workers: 1})
	o.require(err == nil && curve.Complete, err)
	var points []assignment
	for _, point := range curve.Points {
		points = append(points, o.solution(point.Result))
	}
	for _, a := range o.all {
		covers := func(p assignment) bool { return p.cost < a.cost+rounding && use(p) < use(a)+rounding }
		o.require(slices.ContainsFunc(points, covers), "the frontier misses", a, "over", d.Name)
	}
	return true
}

// checkStart gives the integer variables of a poor solution, which may lie beyond the derived bounds.
func (o *oracle) checkStart() {
	mapping := o.problem.Origin.(*Mapping)
	isUndetermined := func(g grid) bool {
		return g.direction == 0 || g.rows == nil && mapping.columns[g.variable].end(g.direction) == nil
	}
	if len(o.all) == 0 || slices.ContainsFunc(mapping.grids, isUndetermined) {
		return
	}
	poor := o.all[o.IntN(len(o.all))]
	var given []Value
	for v, c := range o.columns {
		if c.integer {
			given = append(given, Value{fmt.Sprint("v", v), kernel.Int(int64(poor.point[v]) * signOf(c.negated))})
		}
	}
	e, err := mapping.Evaluate(o.problem, given)
	isAsPoor := e.Feasible && math.Abs(o.cost(e.Objective)-poor.cost) < rounding
	o.require(err == nil && isAsPoor, "verify", given, e, err, poor)
	taken, err := mapping.Taken(o.problem, given)
	o.require(err == nil, err)
	e, err = kernel.CheckTaken(o.problem, taken)
	isAsGood := e.Feasible && o.cost(e.Objective) < poor.cost+rounding
	o.require(err == nil && (isAsGood || mapping.cutOff), "start", given, e, err)
}

// checkUnbounded asks that the best solution within reach be at the edge of it.
func (o *oracle) checkUnbounded() {
	if len(o.all) == 0 || math.IsInf(o.all[0].cost, -1) {
		return
	}
	inner := slices.IndexFunc(o.all, func(a assignment) bool {
		return max(slices.Max(a.point), -slices.Min(a.point)) < reach-6
	})
	o.require(inner < 0 || o.all[inner].cost > o.all[0].cost+rounding, "called unbounded")
}

func TestMixedModelsAgreeWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	count := func(what string, happened bool) {
		seen[what] += 0
		if happened {
			seen[what]++
		}
	}
	for seed := range *mixedModels {
		o := newOracle(t, seed)
		var err error
		o.problem, err = read(o.text)
		count("refused", err != nil)
		count("unbounded", err != nil && strings.Contains(err.Error(), "is unbounded"))
		if err != nil {
			o.require(o.kinds == nil, err)
			if strings.Contains(err.Error(), "is unbounded") {
				o.checkUnbounded()
			}
			continue
		}
		o.checkOptimum()
		o.checkStart()
		m, feasible := o.problem.Origin.(*Mapping), len(o.all) > 0
		if len(m.grids) <= 2 || o.columns[2].high == 1 && o.openIntegers() == nil { // others repeat too much
			listed := o.checkBest(3)
			count("listed with grids", listed && feasible && len(m.grids) > 0)
			count("listed past the bounds", listed && feasible && m.excludes())
		}
		count("frontier", o.checkFrontier() && feasible && (m.excludes() || len(m.grids) > 0))
		count("infeasible", !feasible)
		count("flow", feasible && slices.ContainsFunc(m.grids, func(g grid) bool { return g.direction == 0 }))
		count("thirds", feasible && m.unit.Cmp(one) != 0)
		count("dominance", feasible && m.dominated)
		count("cutoff", feasible && m.cutOff)
		for _, kind := range o.kinds {
			count(kind, feasible)
		}
	}
	t.Log(seen)
	for what, times := range seen {
		if times == 0 {
			t.Errorf("no model had: %s", what)
		}
	}
}

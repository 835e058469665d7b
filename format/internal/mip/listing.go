package mip

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

// A list of the best solutions, or a frontier, needs more than one optimum. The kernel asks the methods here, through
// Problem.Origin, before it makes either.

// checker is what a problem's Origin keeps of a Mapping if its results are only to be checked.
type checker interface {
	CheckResult(*kernel.Problem, *kernel.Result) error
}

// Best stands in for [kernel.Best]. It lists the k best assignments of the model's integer variables, each with its
// best continuous values. A count in a result may exceed p's copies, where those were enough for the optimum only.
func (m *Mapping) Best(ctx context.Context, p kernel.Problem, k int, options kernel.Options) (kernel.Ranking, error) {
	const noDiffer = "solutions cannot be listed by Options.Differ, as "
	switch {
	case options.Differ > 0 && len(m.grids) > 0: // it would count steps as items
		return kernel.Ranking{}, fmt.Errorf(noDiffer+"the variable %s is continuous", m.quoted(m.grids[0].variable))
	case options.Differ > 0 && m.excludes():
		return kernel.Ranking{}, errors.New(noDiffer + "only the objective bounds some integer variables; " +
			"give them bounds")
	case k > 1 && m.excludes() && len(p.Classes) >= len(m.members):
		if err := abort.Reason(func() { m = m.widen(ctx, &p, k, options.TimeLimit) }); err != nil {
			return kernel.Ranking{}, fmt.Errorf("the %d best solutions cannot be listed: %w", k, err)
		}
	}
	p.Origin = struct{ checker }{m}
	return m.distinct(ctx, p, k, options)
}

// widen gives p bounds that keep the k best solutions. Items count from the lower bounds, so those must stay.
func (m *Mapping) widen(ctx context.Context, p *kernel.Problem, k int, timeLimit time.Duration) *Mapping {
	l := m.clone()
	copy(l.columns, l.valid)
	l.restrictBounds(ctx, k, l.entries(l.rows), timeLimit)
	for _, v := range slices.Concat(m.members...) {
		if l.columns[v].Min.Cmp(*m.columns[v].Min) < 0 {
			l.refuse(v, "the variable %s needs a tighter lower bound; give it one")
		}
		l.columns[v].Min = m.columns[v].Min
	}
	built, wider := l.build()
	p.Classes = slices.Clone(p.Classes)
	for i, members := range m.members {
		class, v := &p.Classes[i], members[0]
		if l.columns[v].width() != m.columns[v].width() && len(class.Items) == 1 {
			class.Optional, class.Take = built.Classes[i].Optional, built.Classes[i].Take
			class.Items = slices.Clone(class.Items)
			class.Items[0].Copies = built.Classes[i].Items[0].Copies
		}
	}
	return wider
}

// distinct returns the k best choices that differ in an integer variable. In a list by falling merit, the first choice
// with some integer values has the best continuous values for them, and the later ones are repeats.
//
// If the integer variables are all binary, those found are excluded by a row each, and the search is made again.
// Otherwise the list is made longer until it holds k that differ.
func (m *Mapping) distinct(ctx context.Context, p kernel.Problem, k int, o kernel.Options) (kernel.Ranking, error) {
	if len(m.grids) == 0 || k == 1 {
		return kernel.Best(ctx, p, k, o)
	}
	const growth, maxRepeats = 8, 1 << 12
	isGeneral := func(members []int) bool { return !m.isCount(members[0]) && m.columns[members[0]].width() > 1 }
	binary := !slices.ContainsFunc(m.members, isGeneral)
	began, limits := time.Now(), o
	var list kernel.Ranking
	seen := map[string]bool{}
	for asked, narrowed := k, p; asked-k <= maxRepeats+growth*k; {
		round, err := kernel.Best(ctx, narrowed, asked, o)
		if err != nil {
			return round, err
		}
		if list.Results == nil {
			list.Result = round.Result
		} else {
			list.Stats.Nodes += round.Stats.Nodes
		}
		for _, r := range round.Results {
			key := fmt.Sprint(m.integerItems(r))
			if !seen[key] && len(list.Results) < k {
				seen[key] = true
				r.Usage = r.Usage[:len(p.Dimensions)]
				list.Results = append(list.Results, r)
			}
		}
		if len(list.Results) == k || len(round.Results) < asked || round.Stop != kernel.StopNone {
			list.Stats.Elapsed = time.Since(began)
			return m.finishList(p, list, k, round.Stop)
		}
		if binary {
			asked, narrowed = k-len(list.Results), m.excluding(p, list.Results)
		} else {
			asked *= growth
		}
		o.Start, o.StartTaken = nil, nil
		if limits.TimeLimit > 0 {
			o.TimeLimit = max(1, limits.TimeLimit-time.Since(began))
		}
		if limits.NodeLimit > 0 {
			o.NodeLimit = max(1, limits.NodeLimit-list.Stats.Nodes)
		}
	}
	return kernel.Ranking{}, fmt.Errorf("the %d best solutions cannot be listed: too many differ only in continuous "+
		"variables, such as %s", k, m.quoted(m.grids[0].variable))
}

// isInteger reports whether an item stands for one of the model's integer variables.
func (m *Mapping) isInteger(class, item int) bool {
	v := m.variableOf(class, item)
	return v >= 0 && !m.isCount(v)
}

func (m *Mapping) integerItems(r kernel.Result) []kernel.Taken {
	taken := slices.Clone(TakenOf(r.Choice, r.Taken))
	return slices.DeleteFunc(taken, func(t kernel.Taken) bool { return !m.isInteger(t.Class, t.Item) })
}

// excluding returns p with a no-good row for each result: of the binary variables, one that it takes must be left, or
// one that it leaves be taken.
func (m *Mapping) excluding(p kernel.Problem, results []kernel.Result) kernel.Problem {
	first := len(p.Dimensions)
	p.Dimensions = slices.Clip(p.Dimensions)
	takes := map[[3]int]bool{} // by result, class and item
	for at, r := range results {
		taken := m.integerItems(r)
		p.Dimensions = append(p.Dimensions, kernel.Dimension{Max: new(kernel.Int(int64(len(taken) - 1)))})
		for _, t := range taken {
			takes[[3]int{at, t.Class, t.Item}] = true
		}
	}
	p.Classes = slices.Clone(p.Classes)
	for i := range p.Classes {
		items := slices.Clone(p.Classes[i].Items)
		for j := range items {
			column := new(kernel.Sparse)
			add := func(dimension int, weight kernel.Number) {
				column.Dimensions = append(column.Dimensions, int32(dimension))
				column.Weights = append(column.Weights, weight)
			}
			for dimension, weight := range items[j].NonZeros() {
				add(dimension, weight)
			}
			for at := 0; at < len(results) && m.isInteger(i, j); at++ {
				add(first+at, negatedIf(!takes[[3]int{at, i, j}], one))
			}
			items[j].Weights, items[j].Sparse = nil, column
		}
		p.Classes[i].Items = items
	}
	return p
}

// finishList counts the proved ranks. It checks them again, since a problem with no-good rows passes for an edited one.
func (m *Mapping) finishList(p kernel.Problem, list kernel.Ranking, k int, stop kernel.Stop) (kernel.Ranking, error) {
	for _, r := range list.Results {
		if err := m.CheckResult(&p, &r); err != nil {
			return kernel.Ranking{}, fmt.Errorf("internal error: a listed choice fails the final check: %w", err)
		}
		if r.Status == kernel.Optimal {
			list.Proved++
		}
	}
	if list.Proved < k {
		list.Stop = stop
	}
	return list, nil
}

// CheckFrontier refuses a frontier that the problem would get wrong.
//
// A frontier holds the optimum under each further limit on one row. The grids keep the best objective of every
// assignment of the integer variables, so they are right if the row has no continuous variable. A bound by dominance is
// right if moving its variable does not worsen the row's use.
func (m *Mapping) CheckFrontier(p *kernel.Problem, over int) error {
	if over < len(m.rowOf) && m.rows[m.rowOf[over]].continuous {
		return fmt.Errorf("there is no frontier over %s, as that row holds a continuous variable",
			excerpt(p.Dimensions[over].Name))
	}
	worse := up
	if d := p.Dimensions[over]; d.Max == nil && d.Min != nil {
		worse = down
	}
	for i, members := range m.members[:min(len(p.Classes), len(m.members))] {
		v, items := members[0], p.Classes[i].Items
		isBounded := func(side int) bool { return m.columns[v].end(side) != m.valid[v].end(side) }
		// Dominance moves a variable away from the side that it bounds.
		isHarmful := m.dominated && !m.isCount(v) && len(items) == 1 && items[0].Weight(over).Sign() != 0 &&
			isBounded(-worse*items[0].Weight(over).Sign())
		if isHarmful || m.cutOff && (isBounded(up) || isBounded(down)) {
			return fmt.Errorf("the frontier may have no end, as only the objective bounds the variable %s; "+
				"give it bounds", m.quoted(v))
		}
	}
	return nil
}

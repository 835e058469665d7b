// Package longrows solves a problem with a row too long for int64 sums, by passes on rounded rows.
package longrows

import (
	"math/big"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/pipeline"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/scale"
)

// minProofWork, plus twice the work of the first pass, is what each further pass may spend on ruling out
// the choices that rounding hides.
const minProofWork = 200 * monitor.Millisecond

type solver struct {
	pool     *solutions.Pool
	pipeline *pipeline.Pipeline
	control  *monitor.Control
	short    []model.Dimension // the problem's, without the long limits
	long     []model.Limit

	values *row    // of gains
	limits []limit // by long limit
}

// Solve fills in the pool of a problem that the pipeline has just failed to scale.
//
// A small problem is mostly settled by one pass (see small.go). Otherwise, numbers that cannot matter are cut
// down first (see hopeless.go), which often leaves nothing to round. Then it solves a relaxation, with values
// rounded up and weights down. Its bound holds for the data as given, and its best choice nearly always fits
// them; if not, weights rounded up give one that does. Then, with a few times that work at most, it tries to
// rule out the choices that rounding may hide.
func Solve(pool *solutions.Pool, pipeline *pipeline.Pipeline) {
	p := pool.Problem
	s := &solver{pool: pool, pipeline: pipeline, control: pipeline.Settings.Control, short: slices.Clone(p.Dimensions)}
	s.long = pipeline.Scaler.Long
	for _, l := range s.long {
		s.short[l.Dimension] = model.Dimension{}
	}
	pool.TightenBound(new(p.GreatestGain()))
	if s.solveSmall() || !s.makeRows() {
		return
	}
	s.flattenUnfit()
	for !s.control.Stopped() {
		if s.hasHopeless() {
			s.values.raise(s.depth())
		}
		s.makePasses()
		if !s.hasHopeless() || pool.WithinGap() {
			return
		}
	}
}

// makeRows reports false if a large problem's solve is stopped.
func (s *solver) makeRows() bool {
	p := s.pool.Problem
	for _, l := range s.long {
		loads := newRow(p, s.control, l.LoadOf)
		if loads == nil {
			return false
		}
		s.limits = append(s.limits, newLimit(loads, l.MaxLoad))
	}
	s.values = newRow(p, s.control, p.ItemGain)
	return s.values != nil
}

// makePasses makes the passes at one scale. They end early if a choice allows a finer one.
func (s *solver) makePasses() {
	pool := s.pool
	pool.MaxLoss = nil
	if s.values.rounded() || slices.ContainsFunc(s.limits, limit.rounded) {
		pool.MaxLoss = new(s.values.roundedUnit().Mul(decimal.Int(int64(len(pool.Problem.Classes)))))
	}
	if pool.Lists() {
		s.run(pipeline.Pass{EnumerateAll: true}, nil)
		return
	}
	// A pass applies the gap to rounded values, so only the pool can say whether the gap is really met.
	open := func() bool { return !pool.WithinGap() && !s.control.Stopped() && pool.Closed && !s.hasHopeless() }
	s.run(pipeline.Pass{}, nil)
	refused, work := s.pipeline.Refused, 2*pool.Spent+minProofWork
	if refused && open() {
		s.run(pipeline.Pass{Partial: true}, nil)
		if best := pool.Best(); best != nil {
			pool.MaxLoss = new(pool.Bound.Sub(best.Gain))
		}
	}
	// Counted from the best choice, only a tie or a near-tie can look better than it.
	if best := pool.Best(); best != nil && !refused && open() && pool.CurrentCutoff().Cmp(best.Gain) == 0 {
		s.run(pipeline.Pass{Work: work}, best)
	}
	if open() {
		s.run(pipeline.Pass{EnumerateAll: true, Work: work}, nil)
	}
}

func (s *solver) run(pass pipeline.Pass, centre *solutions.Entry) {
	pass.Pool = s.pool
	pass.Rounded = s.round(pass, centre)
	pass.Abandon = s.hasHopeless
	s.pipeline.Run(pass)
}

// round returns the rows of a pass. Values are rounded up, so that bounds hold. With a centre they count from its
// items, so it is worth exactly 0 and any better choice at least 1. Capacities are rounded down. With the weights
// rounded down too, every choice that fits still does; a partial pass rounds them up, for the reverse.
func (s *solver) round(pass pipeline.Pass, centre *solutions.Entry) *scale.Rounded {
	r := &scale.Rounded{Short: s.short, Unit: s.values.roundedUnit()}
	if centre != nil {
		r.Zero, r.Profits = centre.Gain, s.values.round(true, centre.Choice)
	} else {
		r.Zero, r.Profits = s.values.base(), s.values.round(true, nil)
	}
	for _, l := range s.limits {
		r.Weights = append(r.Weights, l.round(pass.Partial, nil))
		r.Capacities = append(r.Capacities, new(big.Int).Rsh(l.most, l.dropped).Int64())
	}
	if pass.EnumerateAll {
		r.Weights = append(r.Weights, s.tags())
		r.Capacities = append(r.Capacities, 1<<keptBits)
	}
	return r
}

// tags returns the weights of a dimension that never binds, and in which two classes agree only if they are equal in
// every digit of the long rows. Rounding then makes no false orbit.
func (s *solver) tags() (tags []int64) {
	kinds := map[string]int{}
	for i, values := range s.values.entries {
		spelt := make([]string, len(values))
		for j := range spelt {
			spelt[j] = values[j].Text(big.MaxBase)
			for _, l := range s.limits {
				spelt[j] += " " + l.entries[i][j].Text(big.MaxBase)
			}
		}
		sorted := slices.Sorted(slices.Values(spelt))
		kind := strings.Join(sorted, ",")
		if kinds[kind] == 0 {
			kinds[kind] = len(kinds) + 1
		}
		for _, item := range spelt {
			rank, _ := slices.BinarySearch(sorted, item)
			tags = append(tags, int64(rank)*int64(kinds[kind]))
		}
	}
	return tags
}

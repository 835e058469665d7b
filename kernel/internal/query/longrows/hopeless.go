package longrows

import (
	"math/big"
	"math/bits"

	"github.com/mmkp/mmkp/kernel/internal/engine/pipeline"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/scale"
)

// A row is often long only for a few huge numbers, such as a cost of 1e20 that means "never", and
// a scale that holds those rounds the rest to nothing. But past some size a number decides its
// item's fate alone, and any number of that size does the same. So huge ones are cut down to it.
// No item is removed, and no choice that fits and may be better changes its value.

// limit is a row whose entries may add up to at most so much.
type limit struct {
	*row
	most *big.Int
}

// newLimit cuts down the weights that break the limit alone, and those that meet it alone.
func newLimit(r *row, most decimal.Number) limit {
	sum := r.sumWithin(most)
	if !r.rounded() || sum.Sign() < 0 {
		return limit{r, sum}
	}
	over := sum.Add(sum, big.NewInt(1))
	for _, entries := range r.entries {
		for j := range entries {
			if entries[j].Cmp(over) > 0 {
				entries[j].Set(over)
			}
		}
	}
	r.shorten()
	r.raise(new(big.Int).Sub(&r.total, r.sumWithin(most)))
	return limit{r, r.sumWithin(most)}
}

// raise brings each entry to within a depth of its class's greatest.
func (r *row) raise(depth *big.Int) {
	var floor big.Int
	for _, entries := range r.entries {
		floor.Sub(extreme(entries, +1), depth)
		for j := range entries {
			if entries[j].Cmp(&floor) < 0 {
				entries[j].Set(&floor)
			}
		}
	}
	r.shorten()
}

// flattenUnfit gives each item that cannot fit the least value of those of its class that can.
func (s *solver) flattenUnfit() {
	if !s.values.rounded() {
		return
	}
	var in flat.Instance
	if !new(scale.Scaler).Flatten(s.pool.Problem, s.round(pipeline.Pass{}, nil), &in, s.control) || in.Overfull() {
		return
	}
	changed := false
	for i, entries := range s.values.entries {
		var least *big.Int
		var unfit []int
		for j := range entries {
			if !in.Fits(in.Start[i]+int32(j), in.Capacity) {
				unfit = append(unfit, j)
			} else if least == nil || entries[j].Cmp(least) < 0 {
				least = &entries[j]
			}
		}
		for at := 0; least != nil && at < len(unfit); at++ {
			entries[unfit[at]].Set(least)
			changed = true
		}
	}
	if changed {
		s.values.shorten()
	}
}

// depth returns how far an item must be below the best of its class for no choice with it to reach
// the gain to beat. There must be such a gain.
func (s *solver) depth() *big.Int {
	depth := s.values.sumWithin(*s.pool.CurrentCutoff())
	return depth.Add(depth.Sub(&s.values.total, depth), big.NewInt(1))
}

// hasHopeless reports whether the values are rounded, and raising them to that depth would save several bits.
func (s *solver) hasHopeless() bool {
	const minSaved = 4
	return s.values.rounded() && s.pool.CurrentCutoff() != nil &&
		s.depth().BitLen()+bits.Len(uint(len(s.values.entries)))+minSaved <= s.values.total.BitLen()
}

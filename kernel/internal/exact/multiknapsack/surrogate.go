package multiknapsack

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/lp"
)

// surrogate lists the subsets that fit one knapsack with all the bins' capacity, in windows of profit.
//
// Reduced costs at the linear relaxation's prices fix most objects, as packed or as left out. The rest are the core. It
// is searched depth first under two bounds: the Lagrangian bound, and a DP table over the main resource with the other
// resources priced. Both are sums of floats, and prune only beyond a margin that exceeds their rounding error.
type surrogate struct {
	*model
	prices     []float64 // by resource
	lagrangian float64   // the Lagrangian bound, less the base
	margin     float64

	lowest, highest int64 // the window
	core            []coreObject
	table           []float64 // by place in the core and room: the most that the rest can gain
	width           int
	droppedBits     uint // low bits cut from the table's sizes

	subset subset
	room   []int64
	path   []int // the places decided: as they are if packed, and complemented if left
	place  int   // the next to decide, or none once the window is done
	work   monitor.Work
}

// coreObject is an object of the core.
type coreObject struct {
	kind       int32
	gain       int64
	nextKind   int     // the place where its kind ends
	gainsAhead float64 // the sum of the positive reduced gains from here on
}

// price solves the linear relaxation. It reports false if the objects that must be packed overflow.
func (s *surrogate) price(m *model, tier lp.Tier) bool {
	s.model, s.place = m, none
	s.reset()
	if slices.Min(s.room) < 0 {
		return false
	}
	s.prices = s.relax(tier)
	size := 0.0
	for r, price := range s.prices {
		s.lagrangian += price * float64(s.room[r])
		size += price * float64(m.total[r])
		if price*float64(m.total[r]) > s.prices[m.main]*float64(m.total[m.main]) {
			m.main = r
		}
	}
	for _, k := range m.kinds {
		for _, o := range k.objects[k.required:] {
			s.lagrangian += max(0, s.reduced(o.gain, k.size))
			size += float64(o.gain) + s.worth(k.size)
		}
	}
	// A term is added up over the resources, and then over the objects. The table's gains count the main resource
	// twice.
	s.margin = certify.Margin(2*size, m.in.Classes()+len(s.prices))
	return true
}

// relax returns a price for each resource. Any that are not negative would be sound.
func (s *surrogate) relax(tier lp.Tier) []float64 {
	problem, prices := lp.Problem{Start: []int32{0}, Capacity: s.room}, make([]float64, len(s.room))
	for _, k := range s.kinds {
		for _, o := range k.objects[k.required:] {
			problem.Profit = append(problem.Profit, 0, o.gain)
			problem.Weight = append(append(problem.Weight, make([]int64, len(k.size))...), k.size...)
			problem.Start = append(problem.Start, int32(problem.Items()))
		}
	}
	if problem.Classes() == 0 {
		return prices
	}
	var model lp.Model
	var workspace lp.Workspace
	var simplex lp.Simplex
	model.Set(&problem, tier)
	workspace.Set(&model)
	if simplex.Load(&workspace, nil) {
		simplex.Solve(-1)
		for r := range prices {
			prices[r] = certify.Multiplier(simplex.Price(r))
		}
	}
	return prices
}

// worth returns a size at the prices.
func (s *surrogate) worth(size []int64) (worth float64) {
	for r, price := range s.prices {
		worth += price * float64(size[r])
	}
	return worth
}

// sideWorth is as worth, but leaves out the main resource.
func (s *surrogate) sideWorth(size []int64) float64 {
	return s.worth(size) - s.prices[s.main]*float64(size[s.main])
}

func (s *surrogate) reduced(gain int64, size []int64) float64 { return float64(gain) - s.worth(size) }

// bound returns a profit that no subset exceeds.
func (s *surrogate) bound() int64 { return s.base + int64(min(s.lagrangian+s.margin, 1<<flat.SumBits)) }

// reset leaves only the objects that must be packed.
func (s *surrogate) reset() {
	s.room = append(s.room[:0], s.total...)
	s.subset = subset{buffer.Zeroed(s.subset.counts, len(s.kinds)), s.base}
	for at, k := range s.kinds {
		for range k.required {
			s.change(int32(at), 0, 1)
		}
	}
}

// change packs an object, or with a sign of −1 takes it out.
func (s *surrogate) change(kind int32, gain, sign int64) {
	s.subset.counts[kind] += int32(sign)
	s.subset.profit += sign * gain
	for r, size := range s.kinds[kind].size {
		s.room[r] -= sign * size
	}
}

// open begins the window of profits from lowest to highest, with a table of about the given cells.
func (s *surrogate) open(lowest, highest int64, cells int) {
	s.lowest = lowest
	s.highest = highest
	s.core = s.core[:0]
	s.path = s.path[:0]
	s.place = 0
	s.reset()
	gap := s.lagrangian + 2*s.margin - float64(lowest-s.base)
	for at, k := range s.kinds {
		first := len(s.core)
		for _, o := range k.objects[k.required:] {
			if reduced := s.reduced(o.gain, k.size); math.Abs(reduced) <= gap {
				s.core = append(s.core, coreObject{kind: int32(at), gain: o.gain, gainsAhead: max(0, reduced)})
			} else if reduced > 0 {
				s.change(int32(at), o.gain, 1)
			}
		}
		for place := first; place < len(s.core); place++ {
			s.core[place].nextKind = len(s.core)
		}
	}
	for place := len(s.core) - 2; place >= 0; place-- {
		s.core[place].gainsAhead += s.core[place+1].gainsAhead
	}
	s.work += int64(windowWork + windowClassWork*s.in.Classes())
	if slices.Min(s.room) < 0 {
		s.place = none
		return
	}
	s.fillTable(cells)
}

func (s *surrogate) fillTable(cells int) {
	room := s.room[s.main]
	s.droppedBits = 0
	for room>>s.droppedBits > int64(cells/(len(s.core)+1)) {
		s.droppedBits++
	}
	s.width = int(room>>s.droppedBits) + 1
	s.table = buffer.Sized(s.table, (len(s.core)+1)*s.width)
	clear(s.table[len(s.core)*s.width:])
	for place := len(s.core) - 1; place >= 0; place-- {
		size := s.kinds[s.core[place].kind].size
		gain := float64(s.core[place].gain) - s.sideWorth(size)
		step := int(min(size[s.main]>>s.droppedBits, int64(s.width)))
		row, rest := s.table[place*s.width:][:s.width], s.table[(place+1)*s.width:][:s.width]
		copy(row, rest)
		for c, best := range rest[:s.width-step] {
			if best+gain > row[c+step] {
				row[c+step] = best + gain
			}
		}
	}
	s.work += int64(len(s.table))
}

// canReach reports whether the core from a place on may still bring the subset up to the window.
func (s *surrogate) canReach(place int) bool {
	need := float64(s.lowest-s.subset.profit) - 2*s.margin
	byTable := s.table[place*s.width+int(s.room[s.main]>>s.droppedBits)]
	return byTable+s.sideWorth(s.room) >= need && s.core[place].gainsAhead+s.worth(s.room) >= need
}

// next returns the window's next subset that reaches the cutoff. It reports false once the window
// is done, or its work has passed the limit. It tries leaving an object first, so the earliest
// subsets are of small objects, which are the easiest to pack.
func (s *surrogate) next(cutoff int64, limit monitor.Work) (found subset, ok bool) {
	s.lowest = max(s.lowest, cutoff)
	for s.place != none && !ok && s.work < limit {
		s.work += int64(nodeWork + nodeResourceWork*len(s.room))
		if s.place < len(s.core) && s.canReach(s.place) {
			s.path = append(s.path, ^s.place)
			s.place = s.core[s.place].nextKind
			continue
		}
		ok = s.place == len(s.core) && s.lowest <= s.subset.profit && s.subset.profit <= s.highest
		if ok {
			found = subset{slices.Clone(s.subset.counts), s.subset.profit}
		}
		s.backtrack()
	}
	return found, ok
}

// backtrack packs the last object that was left and fits, and undoes all that came after it.
func (s *surrogate) backtrack() {
	for last := len(s.path) - 1; last >= 0; last-- {
		if place := s.path[last]; place >= 0 {
			s.change(s.core[place].kind, s.core[place].gain, -1)
		} else if o := s.core[^place]; flat.Within(s.kinds[o.kind].size, s.room) {
			s.change(o.kind, o.gain, 1)
			s.path = append(s.path[:last], ^place)
			s.place = ^place + 1
			return
		}
	}
	s.place = none
}

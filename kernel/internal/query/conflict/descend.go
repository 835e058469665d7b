package conflict

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

const (
	maxPasses = 8    // of the descent over the classes
	minGain   = 1e-7 // of a move, as a share; it is above rounding error, so that equal items do not swap for ever
)

// descent is a choice's totals in floating point, which is enough for a heuristic.
type descent struct {
	totals []float64
	sides  [][]side // by dimension
}

type side struct{ level, rate float64 }

// descend is a local search: it changes the item of one class at a time while that lowers the excess.
// Classes that can give several items stay as they are.
func (n *nearestSearch) descend(taken []model.Taken, usage []model.Usage) []model.Taken {
	p := n.Problem
	d := descent{totals: make([]float64, len(usage)), sides: make([][]side, len(usage))}
	for _, l := range n.limits {
		k := l.Dimension
		d.totals[k] = usage[k].Used.Float64()
		d.sides[k] = append(d.sides[k], side{l.Load(l.MaxLoad).Float64(), l.Load(l.rate).Float64()})
	}
	choice := slices.Repeat([]int{-1}, len(p.Classes))
	var several []model.Taken
	for _, t := range taken {
		if p.Classes[t.Class].Range().Max == 1 {
			choice[t.Class] = t.Item
		} else {
			several = append(several, t)
		}
	}
	changed := true
	for pass := 0; changed && pass < maxPasses && !n.Control.Stopped(); pass++ {
		changed = false
		n.budget -= n.setup
		for i, item := range choice {
			if p.Classes[i].Range().Max == 1 {
				choice[i] = d.bestItem(&p.Classes[i], item)
				changed = changed || choice[i] != item
			}
		}
	}
	taken = append(model.TakenOf(choice), several...)
	slices.SortStableFunc(taken, func(a, b model.Taken) int { return a.Class - b.Class })
	return taken
}

// bestItem swaps a class's item, or −1 for none, for the one of least excess, and returns that.
func (d *descent) bestItem(class *model.Class, item int) int {
	least := -d.add(class, item, -1)
	first := 0
	if class.Optional || class.Range().Min == 0 {
		first = -1
	}
	for j := first; j < len(class.Items); j++ {
		if rise := d.add(class, j, 1); rise < least-minGain*math.Abs(least) {
			item, least = j, rise
		}
		d.add(class, j, -1)
	}
	d.add(class, item, 1)
	return item
}

// add adds an item's weights times a sign to the totals, and returns how much that raises the excess.
func (d *descent) add(class *model.Class, item int, sign float64) (rise float64) {
	if item < 0 {
		return 0
	}
	for k, weight := range class.Items[item].NonZeros {
		rise -= d.excess(k)
		d.totals[k] += sign * weight.Float64()
		rise += d.excess(k)
	}
	return rise
}

func (d *descent) excess(k int) (sum float64) {
	for _, s := range d.sides[k] {
		sum += max(0, s.rate*(d.totals[k]-s.level))
	}
	return sum
}

package conflict

import (
	"math"
	"sync"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
)

// The largest problem for the direct search. Its sums then fit an int64, and its rates a float64.
const (
	maxDirectClasses = 1 << 10
	maxDirectCount   = 64 // of items from one class
	maxDirectLimits  = 256
	maxDirectLoads   = 1 << 16
	maxDirectWeight  = 1 << 44
	directLevelBits  = 61
	maxDirectRate    = 1e100
)

// table is a small problem in integers, with a column for each limit. An option is one way for a class to
// give its count: an item, none, or several. Its load on a limit is its weight, negated for a lower
// limit, less the least of its class.
type table struct {
	first   []int         // by class: its first option; and the end of the last
	ends    []int         // where each option's items begin in taken, and where the last one's end
	taken   []model.Taken // of all options
	loads   []int64       // by option, then by limit; none is negative
	columns []column

	partial []model.Taken // scratch: the option being listed
}

// column is a limit, in units of the last decimal place of its weights.
type column struct {
	dimension int
	capacity  int64   // the greatest total load that keeps to the limit
	firstOver float64 // how far beyond the limit a load of capacity + 1 is: above 0, and at most 1
	maxLoad   int64   // the greatest total load
	rate      float64 // the excess of one unit
}

var directSearches = sync.Pool{New: func() any { return new(directSearch) }}

// directSearch returns the direct search, or nil if the problem does not suit it.
func (q *Inquiry) directSearch() *directSearch {
	if !q.directTried {
		q.directTried = true
		q.direct = directSearches.Get().(*directSearch)
		if !q.direct.fill(q.Problem, q.spans) {
			q.Close()
		}
	}
	return q.direct
}

func (t *table) loadsOf(option int) []int64 { return t.loads[option*len(t.columns):][:len(t.columns)] }

func (t *table) optionCount() int { return len(t.ends) - 1 }

func (t *table) takenBy(option int) []model.Taken { return t.taken[t.ends[option]:t.ends[option+1]] }

// listOptions lists each way to add to the partial option from a class's items, from some item on. Those
// have a supply, of which so many copies are wanted. It reports whether the options fit in room entries.
func (t *table) listOptions(p *model.Problem, class, from, supply int, wanted model.Range, room int) bool {
	if wanted.Min <= 0 {
		t.taken = append(t.taken, t.partial...)
		t.ends = append(t.ends, len(t.taken))
	}
	items := p.Classes[class].Items
	for j := from; j < len(items) && wanted.Max > 0; j++ {
		copies := min(max(1, items[j].Copies), maxDirectCount)
		supply -= copies
		for count := max(1, wanted.Min-supply); count <= min(copies, wanted.Max); count++ {
			t.partial = append(t.partial, model.Taken{Class: class, Item: j, Count: count})
			rest := model.Range{Min: wanted.Min - count, Max: wanted.Max - count}
			if !t.listOptions(p, class, j+1, supply, rest, room) {
				return false
			}
			t.partial = t.partial[:len(t.partial)-1]
		}
	}
	return len(t.taken) <= room
}

// fill reports whether the problem has few enough options, and short enough numbers.
func (t *table) fill(p *model.Problem, spans []model.Span) bool {
	limits := model.Limits(nil, p.Dimensions)
	if len(p.Classes) > maxDirectClasses || len(limits) > maxDirectLimits {
		return false
	}
	t.first = append(t.first[:0], 0)
	t.ends = append(t.ends[:0], 0)
	t.taken, t.partial = t.taken[:0], t.partial[:0]
	for i := range p.Classes {
		class := &p.Classes[i]
		if min(class.Range().Max, multiplicity.Supply(class)) > maxDirectCount {
			return false
		}
		if class.Optional && class.Range().Min > 0 {
			t.ends = append(t.ends, len(t.taken))
		}
		supply := 0
		for j := range class.Items {
			supply += min(max(1, class.Items[j].Copies), maxDirectCount)
		}
		if !t.listOptions(p, i, 0, supply, class.Range(), maxDirectLoads/max(1, len(limits))) {
			return false
		}
		t.first = append(t.first, t.optionCount())
	}
	t.columns = buffer.Sized(t.columns, len(limits))
	t.loads = buffer.Sized(t.loads, t.optionCount()*len(limits))
	for at, l := range limits {
		if !t.fillColumn(p, at, l, spans[l.Dimension].Exponent) {
			return false
		}
	}
	return true
}

func (t *table) fillColumn(p *model.Problem, at int, l model.Limit, exponent int) bool {
	floor := l.MaxLoad.FloorInUnits(exponent, directLevelBits)
	c := column{
		dimension: l.Dimension,
		capacity:  floor,
		firstOver: decimal.New(floor+1, exponent).Sub(l.MaxLoad).Mul(decimal.New(1, -exponent)).Float64(),
		rate:      1 / base(l).Mul(decimal.New(1, -exponent)).Float64(),
	}
	if max(floor, -floor) == 1<<directLevelBits || !(max(c.rate, 1/c.rate, 1/c.firstOver) < maxDirectRate) {
		return false
	}
	width := len(t.columns)
	for i := range p.Classes {
		least, most := int64(math.MaxInt64), int64(math.MinInt64)
		for option := t.first[i]; option < t.first[i+1]; option++ {
			load, fits := weightOf(&p.Classes[i], t.takenBy(option), l.Dimension, exponent)
			if !fits {
				return false
			}
			if l.Lower {
				load = -load
			}
			t.loads[option*width+at] = load
			least, most = min(least, load), max(most, load)
		}
		for option := t.first[i]; option < t.first[i+1]; option++ {
			t.loads[option*width+at] -= least
		}
		c.capacity -= least
		c.maxLoad += most - least
	}
	t.columns[at] = c
	return true
}

// weightOf returns the weight of some of a class's items in units of 10^exponent, if each is short enough.
func weightOf(class *model.Class, taken []model.Taken, dimension, exponent int) (total int64, fits bool) {
	for _, t := range taken {
		weight, fits := class.Items[t.Item].Weight(dimension).InUnits(exponent)
		if !fits || weight > maxDirectWeight || weight < -maxDirectWeight {
			return 0, false
		}
		total += weight * int64(t.Count)
	}
	return total, true
}

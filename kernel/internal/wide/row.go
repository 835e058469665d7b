package wide

import (
	"math/big"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/model"
	"github.com/mmkp/mmkp/kernel/internal/scale"
)

// keptBits is the length that a row's total is shortened to. The rest of
// flat.SumBits is room for rounding up.
const keptBits = flat.SumBits - 2

// row is a row of a problem in integers of any length. A choice's total is
// (offset + unit × the sum of its entries) × 10^exponent.
type row struct {
	entries      [][]big.Int // by class and item, an optional class's zeros last; not negative
	offset, unit *big.Int
	exponent     int
	total        *big.Int // the sum of the classes' greatest entries
	dropped      uint     // the low bits that do not fit
}

// newRow returns nil if a large problem's solve is stopped.
func newRow(p *model.Problem, control *board.Control, cell func(*model.Item) decimal.Number) *row {
	r := &row{entries: make([][]big.Int, len(p.Classes)), offset: new(big.Int), unit: new(big.Int), total: new(big.Int)}
	if len(p.Classes) > scale.StopInterval && control.Stopped() {
		return nil
	}
	for _, class := range p.Classes {
		for j := range class.Items {
			r.exponent = min(r.exponent, cell(&class.Items[j]).Exponent())
		}
	}
	for i, class := range p.Classes {
		if i%scale.StopInterval == scale.StopInterval-1 && control.Stopped() {
			return nil
		}
		entries := make([]big.Int, len(class.Items), len(class.Items)+1)
		for j := range entries {
			entries[j].Set(cell(&class.Items[j]).InBigUnits(r.exponent))
		}
		if class.Optional {
			entries = entries[:len(entries)+1]
		}
		r.entries[i] = entries
		r.shift(entries)
	}
	if r.unit.Sign() == 0 {
		r.unit.SetInt64(1)
	}
	for i := 0; i < len(r.entries) && r.unit.BitLen() > 1; i++ {
		for j := range r.entries[i] {
			r.entries[i][j].Quo(&r.entries[i][j], r.unit)
		}
	}
	if r.total.Quo(r.total, r.unit).BitLen() > flat.SumBits {
		r.dropped = uint(r.total.BitLen() - keptBits)
	}
	return r
}

// shift moves a class's least entry to the offset, and notes the rest in the total
// and in the common unit.
func (r *row) shift(entries []big.Int) {
	least, most := new(big.Int).Set(&entries[0]), &entries[0]
	for j := range entries {
		if entries[j].Cmp(least) < 0 {
			least.Set(&entries[j])
		} else if entries[j].Cmp(most) > 0 {
			most = &entries[j]
		}
	}
	for j := range entries {
		if entries[j].Sub(&entries[j], least); r.unit.BitLen() != 1 {
			r.unit.GCD(nil, nil, r.unit, &entries[j])
		}
	}
	r.offset.Add(r.offset, least)
	r.total.Add(r.total, most)
}

// sumWithin returns the greatest sum of entries whose total is at most n, clamped
// to the range in which that matters.
func (r *row) sumWithin(n decimal.Number) *big.Int {
	sum := n.FloorInBigUnits(r.exponent)
	switch sum.Div(sum.Sub(sum, r.offset), r.unit); {
	case sum.Sign() < 0:
		return sum.SetInt64(-1)
	case sum.Cmp(r.total) > 0:
		return sum.Set(r.total)
	}
	return sum
}

// span returns the total that a number of shortened units stands for.
func (r *row) span(short int64) decimal.Number {
	digits := big.NewInt(short)
	return decimal.FromBig(digits.Mul(digits.Lsh(digits, r.dropped), r.unit), r.exponent)
}

func (r *row) rounded() bool { return r.dropped > 0 }

func (r *row) base() decimal.Number { return decimal.FromBig(new(big.Int).Set(r.offset), r.exponent) }

// derived is a problem under construction, to be maximised, with short integers.
// Its classes, and the dimensions that were short enough, are the user's.
type derived struct {
	model.Problem
	added   int // dimensions
	scratch big.Int
}

// newDerived gives each item its value, rounded up so that bounds hold. With a
// centre, values count from the centre's items, so the centre is worth exactly 0
// and any better choice at least 1.
func newDerived(short *model.Problem, values *row, centre []int) *derived {
	d := &derived{Problem: model.Problem{Dimensions: slices.Clip(short.Dimensions), Classes: make([]model.Class, len(values.entries))}}
	for i, entries := range values.entries {
		from := new(big.Int)
		if centre != nil {
			from = &entries[(centre[i]+len(entries))%len(entries)]
		}
		d.Classes[i].Items = make([]model.Item, len(entries))
		copy(d.Classes[i].Items, short.Classes[i].Items)
		for j := range entries {
			d.Classes[i].Items[j].Value = decimal.Int(-d.scratch.Rsh(d.scratch.Sub(from, &entries[j]), values.dropped).Int64())
		}
	}
	return d
}

// addDimension appends a dimension with the given weight for each item.
func (d *derived) addDimension(limit int64, weight func(class, item int) int64) {
	d.Dimensions = append(d.Dimensions, model.Dimension{Max: new(decimal.Int(limit))})
	for i, class := range d.Classes {
		for j := range class.Items {
			item := &class.Items[j]
			if d.added == 0 { // until now it shared the user's weights
				*item = item.SparseCopy()
			}
			item.Sparse.Add(len(d.Dimensions)-1, decimal.Int(weight(i, j)))
		}
	}
	d.added++
}

// limit adds a row with its limit rounded down. With the weights rounded down too,
// every choice that fits the row fits this; with them rounded up, the reverse.
func (d *derived) limit(r *row, limit *big.Int, up bool) {
	d.addDimension(d.scratch.Rsh(limit, r.dropped).Int64(), func(i, j int) int64 {
		if up {
			return -d.scratch.Rsh(d.scratch.Neg(&r.entries[i][j]), r.dropped).Int64()
		}
		return d.scratch.Rsh(&r.entries[i][j], r.dropped).Int64()
	})
}

// tellApart adds a dimension that never binds, and in which two classes agree only if
// they are equal in every digit of the given rows. Rounding then makes no false orbit.
func (d *derived) tellApart(rows []*row) {
	kinds, tags := map[string]int64{}, make([][]int64, len(d.Classes))
	for i, class := range d.Classes {
		spelt, order := make([]string, len(class.Items)), make([]int, len(class.Items))
		for j := range spelt {
			for _, r := range rows {
				spelt[j] += r.entries[i][j].Text(62) + " "
			}
			order[j] = j
		}
		slices.SortFunc(order, func(a, b int) int { return strings.Compare(spelt[a], spelt[b]) })
		slices.Sort(spelt)
		kind := strings.Join(spelt, ",")
		if kinds[kind] == 0 {
			kinds[kind] = int64(len(kinds) + 1)
		}
		tags[i] = make([]int64, len(order))
		for rank, j := range order {
			tags[i][j] = int64(rank) * kinds[kind]
		}
	}
	d.addDimension(1<<keptBits, func(i, j int) int64 { return tags[i][j] })
}

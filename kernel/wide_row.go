package kernel

import (
	"math/big"
	"math/bits"

	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// keptBits is the length that a row's total is shortened to. The rest of
// flat.SumBits is room for rounding up, and for carries.
const keptBits = flat.SumBits - 2

// wideRow is a row of a problem in integers of any length. A choice's total is
// (offset + unit × the sum of its entries) × 10^exponent.
type wideRow struct {
	entries      [][]big.Int // by class and item, an optional class's zeros last; not negative
	offset, unit *big.Int
	exponent     int
	total        *big.Int // the sum of the classes' greatest entries
	dropped      uint     // the low bits that do not fit
}

func newWideRow(p *Problem, cell func(*Item) Number) *wideRow {
	r := &wideRow{entries: make([][]big.Int, len(p.Classes)), offset: new(big.Int), unit: new(big.Int), total: new(big.Int)}
	for _, class := range p.Classes {
		for j := range class.Items {
			r.exponent = min(r.exponent, cell(&class.Items[j]).exponent())
		}
	}
	for i, class := range p.Classes {
		entries := make([]big.Int, len(class.Items), len(class.Items)+1)
		for j := range entries {
			entries[j].Set(cell(&class.Items[j]).inBigUnits(r.exponent))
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
func (r *wideRow) shift(entries []big.Int) {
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
func (r *wideRow) sumWithin(n Number) *big.Int {
	sum := n.floorInBigUnits(r.exponent)
	switch sum.Div(sum.Sub(sum, r.offset), r.unit); {
	case sum.Sign() < 0:
		return sum.SetInt64(-1)
	case sum.Cmp(r.total) > 0:
		return sum.Set(r.total)
	}
	return sum
}

// span returns the total that a number of shortened units stands for.
func (r *wideRow) span(short int64) Number {
	digits := big.NewInt(short)
	return bigDecimal(digits.Mul(digits.Lsh(digits, r.dropped), r.unit), r.exponent)
}

func (r *wideRow) base() Number { return bigDecimal(new(big.Int).Set(r.offset), r.exponent) }

// derived is a problem under construction, to be maximised, with short integers.
// Its first classes are the user's.
type derived struct {
	Problem
	scratch big.Int
}

// newDerived gives each item its value, rounded up so that bounds hold. With a
// centre, values count from the centre's items, so the centre is worth exactly 0
// and any better choice at least 1.
func newDerived(values *wideRow, centre []int) *derived {
	d := &derived{Problem: Problem{Classes: make([]Class, len(values.entries))}}
	for i, entries := range values.entries {
		from := new(big.Int)
		if centre != nil {
			from = &entries[(centre[i]+len(entries))%len(entries)]
		}
		d.Classes[i].Items = make([]Item, len(entries))
		for j := range entries {
			d.Classes[i].Items[j].Value = Int(-d.scratch.Rsh(d.scratch.Sub(from, &entries[j]), values.dropped).Int64())
		}
	}
	return d
}

// addDimension appends a dimension in which the user's items weigh what digit makes
// of their entries, and the others nothing.
func (d *derived) addDimension(r *wideRow, limit *big.Int, digit func(*big.Int) int64) {
	d.Dimensions = append(d.Dimensions, Dimension{Max: new(Int(digit(limit)))})
	for i, class := range d.Classes {
		for j := range class.Items {
			var weight Number
			if i < len(r.entries) {
				weight = Int(digit(&r.entries[i][j]))
			}
			class.Items[j].Weights = append(class.Items[j].Weights, weight)
		}
	}
}

// relax limits a row's sum with weights and limit rounded down. Every choice that
// fits the row fits this, so it never proves a false infeasibility or bound.
func (d *derived) relax(r *wideRow, limit *big.Int) {
	d.addDimension(r, limit, func(v *big.Int) int64 { return d.scratch.Rsh(v, r.dropped).Int64() })
}

// constrain limits a row's sum exactly, by long addition: one dimension for each
// digit in a large base, and between two digits a class whose items are the possible
// carries. Some carries make every digit fit if and only if the whole sum fits.
func (d *derived) constrain(r *wideRow, limit *big.Int) {
	if r.dropped == 0 || limit.Sign() < 0 {
		d.relax(r, limit)
		return
	}
	classes := len(r.entries)
	width := uint(keptBits - bits.Len(uint(classes)))
	digits := (r.dropped + width - 1) / width // below the leading one
	mask := big.NewInt(1<<width - 1)
	d.relax(r, limit)
	for place := digits; place > 0; place-- {
		d.addDimension(r, limit, func(v *big.Int) int64 {
			d.scratch.Lsh(v, digits*width-r.dropped)
			return d.scratch.And(d.scratch.Rsh(&d.scratch, (place-1)*width), mask).Int64()
		})
		carries, low := make([]Item, classes+1), len(d.Dimensions)-1
		for carry := range carries {
			carries[carry].Weights = make([]Number, low+1)
			carries[carry].Weights[low-1], carries[carry].Weights[low] = Int(int64(carry)), Int(-int64(carry)<<width)
		}
		d.Classes = append(d.Classes, Class{Items: carries})
	}
}

package longrows

import (
	"math/big"
	"math/bits"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/scale"
)

// keptBits is the length that a row's total is shortened to. The rest of
// flat.SumBits is room for rounding up.
const keptBits = flat.SumBits - 2

// row is a row of a problem in integers of any length. A choice's total is
// (offset + unit × the sum of its entries) × 10^exponent.
type row struct {
	entries      [][]big.Int // by class and item, an optional class's zeros last; not negative
	offset, unit big.Int
	exponent     int
	total        big.Int // the sum of the classes' greatest entries
	dropped      uint    // the low bits that do not fit
	items        int
}

// newRow returns nil if a large problem's solve is stopped.
func newRow(p *model.Problem, control *monitor.Control, cell func(*model.Item) decimal.Number) *row {
	if len(p.Classes) > scale.StopInterval && control.Stopped() {
		return nil
	}
	offsets := p.Offsets()
	numbers := p.Row(make([]decimal.Number, offsets[len(p.Classes)]), cell)
	r := &row{items: len(numbers)}
	r.unit.SetInt64(1)
	for _, n := range numbers {
		r.exponent = min(r.exponent, n.Exponent())
	}

	const room = 128 / bits.UintSize // most entries fit this, and so need no memory of their own
	entries, words := make([]big.Int, r.items), make([]big.Word, room*r.items)
	var scratch big.Int
	for i := range p.Classes {
		if i%scale.StopInterval == scale.StopInterval-1 && control.Stopped() {
			return nil
		}
		for at := offsets[i]; at < offsets[i+1]; at++ {
			entries[at].SetBits(words[room*at : room*at : room*(at+1)])
			entries[at].Set(numbers[at].PutUnits(&scratch, r.exponent))
		}
		r.entries = append(r.entries, entries[offsets[i]:offsets[i+1]])
	}
	r.shorten()
	return r
}

// shorten moves each class's least entry to the offset and the entries' common divisor to the
// unit, and finds how many bits are still too many.
func (r *row) shorten() {
	var least, shifts, divisor, scratch big.Int
	r.total.SetInt64(0)
	for _, entries := range r.entries {
		least.Set(extreme(entries, -1))
		for j := range entries {
			entries[j].Set(scratch.Sub(&entries[j], &least))
			if divisor.BitLen() != 1 {
				divisor.GCD(nil, nil, &divisor, &entries[j])
			}
		}
		shifts.Add(&shifts, &least)
		r.total.Add(&r.total, extreme(entries, +1))
	}
	r.offset.Add(&r.offset, shifts.Mul(&shifts, &r.unit))
	if divisor.BitLen() > 1 {
		for _, entries := range r.entries {
			for j := range entries {
				entries[j].Set(scratch.Quo(&entries[j], &divisor))
			}
		}
		r.total.Quo(&r.total, &divisor)
		r.unit.Mul(&r.unit, &divisor)
	}
	r.dropped = 0
	if r.total.BitLen() > flat.SumBits {
		r.dropped = uint(r.total.BitLen() - keptBits)
	}
}

// extreme returns the greatest entry for a sign of +1, and the least for −1.
func extreme(entries []big.Int, sign int) *big.Int {
	found := &entries[0]
	for j := range entries {
		if entries[j].Cmp(found) == sign {
			found = &entries[j]
		}
	}
	return found
}

// round returns the entries without their dropped bits, rounded up or down. With a centre, which is a choice, each
// counts from the centre's entry in its class.
func (r *row) round(up bool, centre []int) []int64 {
	rounded := make([]int64, 0, r.items)
	var bias, from, scratch big.Int
	if up {
		bias.Set(r.lowBits())
	}
	for i, entries := range r.entries {
		from.Set(&bias)
		if centre != nil {
			from.Sub(&bias, &entries[(centre[i]+len(entries))%len(entries)])
		}
		for j := range entries {
			scratch.Add(&entries[j], &from)
			rounded = append(rounded, scratch.Rsh(&scratch, r.dropped).Int64())
		}
	}
	return rounded
}

// lowBits returns a mask of the bits that are dropped.
func (r *row) lowBits() *big.Int {
	one := big.NewInt(1)
	return one.Sub(new(big.Int).Lsh(one, r.dropped), one)
}

// sumWithin returns the greatest sum of entries whose total is at most n, clamped
// to the range in which that matters.
func (r *row) sumWithin(n decimal.Number) *big.Int {
	sum := n.FloorInBigUnits(r.exponent)
	sum.Div(sum.Sub(sum, &r.offset), &r.unit)
	switch {
	case sum.Sign() < 0:
		return sum.SetInt64(-1)
	case sum.Cmp(&r.total) > 0:
		return sum.Set(&r.total)
	}
	return sum
}

// roundedUnit returns the total that 1 stands for after rounding.
func (r *row) roundedUnit() decimal.Number {
	return decimal.FromBig(new(big.Int).Lsh(&r.unit, r.dropped), r.exponent)
}

func (r *row) rounded() bool { return r.dropped > 0 }

func (r *row) base() decimal.Number { return decimal.FromBig(new(big.Int).Set(&r.offset), r.exponent) }

package kernel

import (
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// scaler turns a problem into a flat instance: costs and lower limits are negated,
// an optional class gains an item of zeros, labelled −1, and each row is counted
// in units of its last decimal place. A limit is rounded down to those units, which
// changes nothing, as every total is a whole number of them.
type scaler struct {
	exponents []int // by dimension, then of the values
	rows      []limitRow
	capacity  []int64
	sizes     []uint64 // by row, then of the values: the OR of its magnitudes
}

// stopInterval is how many classes are prepared between looks at the clock.
const stopInterval = 1024

type limitRow struct {
	dimension, exponent int
	sign                int64
}

func (s *scaler) valueExponent() int { return s.exponents[len(s.exponents)-1] }

// flatten reports false, leaving the instance unusable, if a row has too many digits or
// a large problem's solve is stopped. Every class must have an item or be optional.
func (s *scaler) flatten(p *Problem, in *flat.Instance, control *board.Control) bool {
	if len(p.Classes) > stopInterval && control.Stopped() {
		return false
	}
	items := s.findExponents(p)
	s.listRows(p)
	in.Begin(len(p.Classes), items, s.capacity)
	s.sizes = buffer.Zeroed(s.sizes, len(s.rows)+1)
	valueRow, sizes := limitRow{exponent: s.valueExponent(), sign: 1}, s.sizes[:len(s.rows)]
	if p.Minimize {
		valueRow.sign = -1
	}
	for i := range p.Classes {
		if i%stopInterval == stopInterval-1 && control.Stopped() {
			return false
		}
		class := &p.Classes[i]
		for j := range class.Items {
			item := &class.Items[j]
			weights := in.Add(int32(j), valueRow.units(item.Value, &s.sizes[len(s.rows)]))
			weights[0] = 0 // in case there is only the stand-in dimension
			for r := range s.rows {
				weights[r] = s.rows[r].units(item.Weights[s.rows[r].dimension], &sizes[r])
			}
		}
		if class.Optional {
			clear(in.Add(-1, 0))
		}
		in.EndClass()
	}
	for r, size := range s.sizes {
		row := in.ProfitRow()
		if r < len(s.rows) {
			row = in.WeightRow(r)
		}
		if bits.Len64(size)+bits.Len(uint(len(p.Classes))) > flat.SumBits && !sumsFit(in, row) {
			return false
		}
	}
	in.Finish()
	return true
}

// units returns n in the row's units, or a number too large to pass sumsFit.
func (r *limitRow) units(n Number, size *uint64) int64 {
	units := n.coefficient
	if n.form != nil || r.exponent != 0 {
		units = r.scaled(n)
	}
	*size |= uint64(units ^ units>>63 + 1)
	return r.sign * units
}

func (r *limitRow) scaled(n Number) int64 {
	if units, ok := n.inUnits(r.exponent); ok {
		return units
	}
	return 1 << flat.SumBits
}

func sumsFit(in *flat.Instance, row flat.Row) bool {
	var total uint64
	for i := range in.Classes() {
		var peak uint64
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			v := row.At(j)
			peak = max(peak, uint64(max(v, -v)))
		}
		if total += peak; total >= 1<<flat.SumBits {
			return false
		}
	}
	return true
}

// findExponents finds each row's last decimal place, and returns the flat items.
func (s *scaler) findExponents(p *Problem) (items int) {
	s.exponents = buffer.Zeroed(s.exponents, len(p.Dimensions)+1)
	values := &s.exponents[len(p.Dimensions)]
	for i := range p.Classes {
		class := &p.Classes[i]
		if items += len(class.Items); class.Optional {
			items++
		}
		for j := range class.Items {
			*values = min(*values, class.Items[j].Value.exponent())
			for k, weight := range class.Items[j].Weights {
				if weight.form != nil {
					s.exponents[k] = min(s.exponents[k], weight.form.exponent)
				}
			}
		}
	}
	return items
}

func (s *scaler) listRows(p *Problem) {
	s.rows, s.capacity = s.rows[:0], s.capacity[:0]
	for k, dimension := range p.Dimensions {
		exponent := s.exponents[k]
		if dimension.Max != nil {
			s.rows, s.capacity = append(s.rows, limitRow{k, exponent, 1}), append(s.capacity, dimension.Max.floorInUnits(exponent))
		}
		if dimension.Min != nil {
			s.rows, s.capacity = append(s.rows, limitRow{k, exponent, -1}), append(s.capacity, dimension.Min.Neg().floorInUnits(exponent))
		}
	}
	if len(s.rows) == 0 { // the relaxation needs a dimension, so one of zeros stands in
		s.capacity = append(s.capacity, 0)
	}
}

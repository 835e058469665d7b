// Package scale turns a problem into a flat instance: costs and lower limits are negated, an optional class gains an
// item of zeros, labelled −1, and each row is counted in units of its last decimal place. A limit is rounded down to
// those units, which changes nothing, as every total is a whole number of them.
package scale

import (
	"math/bits"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Scaler keeps the units of the last problem, and its own scratch memory.
type Scaler struct {
	// Long lists the limits whose totals do not fit flat.SumBits, after a Flatten that failed.
	Long []model.Limit

	rounded       *Rounded
	valueExponent int
	exponents     []int         // by the problem's dimension: the last decimal place
	limits        []model.Limit // by the instance's dimension, up to those that are rounded
	firstLimit    []int32       // by the problem's dimension
	capacity      []int64
	verbatim      bool   // the instance's dimensions are the problem's as they stand: whole, with upper limits
	size          uint64 // the OR of all magnitudes

	dims    []int32 // one column
	weights []int64
}

// Rounded is integers that stand in for a problem's values, and for its dimensions that are too long. Each row is laid
// out by [model.Problem.Offsets].
type Rounded struct {
	Profits    []int64
	Zero, Unit decimal.Number // no choice that fits gains more than Zero + Unit × its profit

	Short      []model.Dimension // the problem's, without the limits of the long ones
	Weights    [][]int64         // by added dimension
	Capacities []int64
}

// StopInterval is how many classes are prepared between looks at the clock.
const StopInterval = 1024

// Stopper tells whether the solve has reached a limit or was cancelled.
type Stopper interface{ Stopped() bool }

// Gain returns what a profit, in the original space, is worth.
func (s *Scaler) Gain(profit int64) decimal.Number {
	if r := s.rounded; r != nil {
		return r.Zero.Add(r.Unit.Mul(decimal.Int(profit)))
	}
	return decimal.New(profit, s.valueExponent)
}

// Profit returns the greatest profit, in the original space, that is worth at most a gain.
func (s *Scaler) Profit(gain decimal.Number) int64 {
	if r := s.rounded; r != nil {
		return gain.Sub(r.Zero).Quo(r.Unit, 0).FloorInUnits(0, flat.SumBits)
	}
	return gain.FloorInUnits(s.valueExponent, flat.SumBits)
}

// Offset returns about what must be added to a profit to make it proportional to its gain, but at most 2^200 in size.
func (s *Scaler) Offset() float64 {
	if s.rounded == nil || s.rounded.Zero.IsZero() {
		return 0
	}
	const places = 18
	return max(-0x1p200, min(s.rounded.Zero.Quo(s.rounded.Unit, -places).Float64(), 0x1p200))
}

// Flatten reports false, leaving the instance unusable, if a row has too many digits or a large problem's solve is
// stopped. Each class must give one item or none, and have one or be optional. Rounded may be nil.
func (s *Scaler) Flatten(p *model.Problem, rounded *Rounded, in *flat.Instance, control Stopper) bool {
	s.Long, s.rounded = nil, rounded
	if len(p.Classes) > StopInterval && control.Stopped() {
		return false
	}
	size, plain := s.measure(p)
	in.BeginSized(size, s.capacity)
	s.size = 0
	for i := range p.Classes {
		if i%StopInterval == StopInterval-1 && control.Stopped() {
			return false
		}
		class := &p.Classes[i]
		for j := range class.Items {
			item := &class.Items[j]
			profit := units(item.Value, s.valueExponent, p.Minimize)
			if plain {
				s.addDense(in, j, profit, item.Weights)
			} else {
				s.addColumn(in, j, profit, item)
			}
		}
		if class.Optional {
			s.addColumn(in, -1, 0, &model.Item{})
		}
		in.EndClass()
	}
	if !s.sumsFit(in) {
		return false
	}
	in.Finish()
	return true
}

// addDense is a quicker addColumn for a plain problem.
func (s *Scaler) addDense(in *flat.Instance, label int, profit int64, weights []decimal.Number) {
	column, size := in.Add(int32(label), profit), magnitude(profit)
	if s.verbatim {
		for r := range column {
			column[r], _ = weights[r].Whole()
			size |= magnitude(column[r])
		}
	} else {
		for r := range column {
			l := &s.limits[r]
			column[r] = units(weights[l.Dimension], s.exponents[l.Dimension], l.Lower)
			size |= magnitude(column[r])
		}
	}
	s.size |= size
}

// addColumn adds an item, dense or sparse, to an instance of either layout.
func (s *Scaler) addColumn(in *flat.Instance, label int, profit int64, item *model.Item) {
	dims, weights := s.dims[:0], s.weights[:0]
	for at, weight := range item.Listed() {
		k := item.Dimension(at)
		for r := s.firstLimit[k]; r < s.firstLimit[k+1]; r++ {
			dims, weights = append(dims, r), append(weights, units(weight, s.exponents[k], s.limits[r].Lower))
		}
	}
	if s.rounded != nil {
		profit = s.rounded.Profits[in.Items()]
		for at, row := range s.rounded.Weights {
			dims, weights = append(dims, int32(len(s.limits)+at)), append(weights, row[in.Items()])
		}
	}
	s.size |= magnitude(profit)
	for _, weight := range weights {
		s.size |= magnitude(weight)
	}
	in.AddColumn(int32(label), profit, dims, weights)
	s.dims, s.weights = dims, weights
}

// magnitude returns |v| or 1 more.
func magnitude(v int64) uint64 { return uint64(v ^ v>>63 + 1) }

// units returns ±n in units of 10^exponent, or a number too large to pass sumsFit.
func units(n decimal.Number, exponent int, negated bool) int64 {
	count, fits := n.Whole()
	if !fits || exponent != 0 {
		count, fits = n.InUnits(exponent)
	}
	switch {
	case !fits:
		return 1 << flat.SumBits
	case negated:
		return -count
	}
	return count
}

// sumsFit reports whether, in each row, the classes' greatest magnitudes add up to less than 2^SumBits. It adds them
// only if the rows' sizes leave a doubt.
func (s *Scaler) sumsFit(in *flat.Instance) bool {
	if bits.Len64(s.size)+bits.Len(uint(in.Classes())) <= flat.SumBits {
		return true
	}
	const tooLong = 1 << flat.SumBits
	profits := int32(in.Dims())
	totals := make([]uint64, profits+1)
	peaks := make([]uint64, profits+1)
	class := make([]int, profits+1)
	raise := func(i int, row int32, v int64) {
		if class[row] != i {
			class[row], peaks[row] = i, 0
		}
		if size := min(uint64(max(v, -v)), tooLong); size > peaks[row] {
			totals[row], peaks[row] = min(totals[row]+size-peaks[row], tooLong), size
		}
	}
	for i := range in.Classes() {
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			raise(i, profits, in.Profit[j])
			dims, weights := in.Column(j)
			for at, r := range dims {
				raise(i, r, weights[at])
			}
		}
	}
	for r, l := range s.limits {
		if totals[r] == tooLong {
			s.Long = append(s.Long, l)
		}
	}
	return !slices.Contains(totals, tooLong)
}

// measure finds each row's last decimal place and capacity, and the instance's size. A plain problem has a limit, a
// dense instance, each item's weights written out in full, and nothing rounded.
func (s *Scaler) measure(p *model.Problem) (size flat.Size, plain bool) {
	s.exponents = buffer.Zeroed(s.exponents, len(p.Dimensions))
	s.valueExponent = 0
	size.Classes = len(p.Classes)
	plain, s.verbatim = s.rounded == nil, true
	for i := range p.Classes {
		class := &p.Classes[i]
		size.Items += len(class.Items)
		if class.Optional {
			size.Items++
		}
		for j := range class.Items {
			item := &class.Items[j]
			s.valueExponent = min(s.valueExponent, item.Value.Exponent())
			plain = plain && len(item.Weights) == len(p.Dimensions)
			for at, weight := range item.Listed() {
				if _, whole := weight.Whole(); !whole {
					k := item.Dimension(at)
					s.exponents[k] = min(s.exponents[k], weight.Exponent())
					s.verbatim = false
				}
			}
		}
	}
	s.listLimits(p.Dimensions)
	if flat.PrefersSparse(size.Items, len(s.capacity), 0) {
		size.NonZeros = s.countNonZeros(p)
		size.Sparse = flat.PrefersSparse(size.Items, len(s.capacity), size.NonZeros)
	}
	return size, plain && !size.Sparse && len(s.limits) > 0
}

func (s *Scaler) countNonZeros(p *model.Problem) (count int) {
	for i := range p.Classes {
		for j := range p.Classes[i].Items {
			for k := range p.Classes[i].Items[j].NonZeros {
				count += int(s.firstLimit[k+1] - s.firstLimit[k])
			}
		}
	}
	if s.rounded != nil {
		for _, row := range s.rounded.Weights {
			for _, weight := range row {
				count += int(min(1, uint64(weight)))
			}
		}
	}
	return count
}

func (s *Scaler) listLimits(dimensions []model.Dimension) {
	var added []int64
	if s.rounded != nil {
		dimensions, added = s.rounded.Short, s.rounded.Capacities
	}
	s.limits = model.Limits(s.limits, dimensions)
	s.firstLimit = buffer.Zeroed(s.firstLimit, len(dimensions)+1)
	s.capacity = s.capacity[:0]
	for r, l := range s.limits {
		s.verbatim = s.verbatim && l.Dimension == r && !l.Lower
		s.firstLimit[l.Dimension+1]++
		s.capacity = append(s.capacity, l.MaxLoad.FloorInUnits(s.exponents[l.Dimension], flat.SumBits))
	}
	for k := range dimensions {
		s.firstLimit[k+1] += s.firstLimit[k]
	}
	s.capacity = append(s.capacity, added...)
	if len(s.capacity) == 0 { // the relaxation needs a dimension, so one of zeros stands in
		s.capacity = append(s.capacity, 0)
	}
}

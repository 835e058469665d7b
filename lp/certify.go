package lp

// This file holds the only arithmetic that results rest on. The table's weights
// and losses, the residual and the keys' profit are all exact (see rowScale).

// margin bounds the rounding error in U(λ), and in U(λ) less a reduced cost.
// Each is made of dot products of dims+1 terms, whose error is at most
// (dims+1) × 2^-53 of their terms' magnitudes; over all classes those add up to
// at most size, once for the residual and once for the columns. This allows
// twice that, and room for the few additions that follow.
func (s *Simplex) margin(size float64) float64 { return size * float64(s.work.dims+8) * 0x1p-51 }

// deficitAllowance covers the error of summing up to 2^30 positive terms.
const deficitAllowance = 1 + 0x1p-22

// multiplier makes any float fit for use as one: not negative, and not so large
// that a product could overflow.
func multiplier(v float64) float64 {
	if v > 0 && v < 0x1p200 {
		return v
	}
	return 0
}

// certify recomputes the reduced costs from λ, and from them the bound U(λ). A
// class gains on its key at most the sum of its negative reduced costs.
func (s *Simplex) certify() {
	work := s.work
	factors := work.column[:work.dims+1]
	bound, size := s.profit, work.model.profitRow().reach
	for k, residual := range s.residual {
		price := multiplier(s.reduced[k])
		factors[k] = price
		bound += price * residual
		size += price * work.model.rows[k].reach
	}
	factors[work.dims] = 1
	work.tier.Combine(s.reduced, factors, s.table, s.stride)
	s.bound = bound + work.tier.Deficit(s.reduced)*deficitAllowance + s.margin(size)
	for _, c := range s.basis {
		if int(c) >= work.dims && s.Live(int(c)) {
			s.reduced[c] = 0 // so that Fix never removes a basic column
		}
	}
}

// certifyRay reports whether the multipliers μ = −direction prove that nothing
// fits: even each class's lightest item under μ exceeds the capacities under μ.
func (s *Simplex) certifyRay() bool {
	work := s.work
	ray, spare, size := work.column[:work.dims], 0.0, 0.0
	for k, residual := range s.residual {
		ray[k] = multiplier(-work.direction[k])
		spare += ray[k] * residual
		size += ray[k] * work.model.rows[k].reach
	}
	work.tier.Combine(s.gain, ray, s.table, s.stride)
	saving := 0.0
	for c, weight := range s.gain {
		if weight < 0 && s.Live(c) {
			saving -= weight
		}
	}
	return spare+saving*deficitAllowance+s.margin(size) < 0
}

// Bound returns a profit that no whole choice of the live items exceeds. It
// holds after every Solve that does not end Infeasible.
func (s *Simplex) Bound() int64 { return s.work.model.wholeProfit(s.bound) }

// Value returns the bound before it is rounded down.
func (s *Simplex) Value() float64 { return s.bound * s.work.model.profitRow().unit() }

// Price returns a dimension's multiplier, in profit for a unit of weight.
func (s *Simplex) Price(k int) float64 {
	model := s.work.model
	return multiplier(s.reduced[k]) * model.profitRow().unit() / model.rows[k].unit()
}

package lp

import "math"

// This file holds the only arithmetic that results rest on. The table's weights,
// the residual and the keys' profit are exact, and each loss is rounded once.
//
// A reduced cost d = loss + λ·w is a dot product of dims+1 terms, so its error is
// at most ε(|loss| + λ·|w|), with ε = (dims+2) × 2^-53. As |loss| ≤ |d| + λ·|w|,
// that is ε|d|, which relativeAllowance covers, plus 2ε λ·|w|. Over all classes,
// and with the error of λ·residual, the second part is within 3ε × size, where
// size is λ·reach. So the margin shrinks with λ, and does not depend on how large
// the profits are: small profits are still told apart beside huge ones.

// margin allows for that, and for the few additions that follow.
func (s *Simplex) margin(size float64) float64 { return size * float64(s.work.dims+8) * 0x1p-51 }

// relativeAllowance also covers the error of summing up to 2^29 positive terms.
const relativeAllowance = 1 + 0x1p-22

// multiplier makes any float fit for use as one: not negative, and not such that a
// product could overflow or underflow.
func multiplier(v float64) float64 {
	const least, most = (1023 - 200) << 52, (1023 + 200) << 52 // the bits of 2^±200
	bits := math.Float64bits(v)
	if bits-least >= most-least { // as integers, which needs no branch
		bits = 0
	}
	return math.Float64frombits(bits)
}

// certify recomputes the reduced costs from λ, and from them the bound U(λ). A
// class gains on its key at most the sum of its negative reduced costs.
func (s *Simplex) certify() {
	work := s.work
	factors := work.column[:work.dims+1]
	lead, size := 0.0, 0.0
	for k, residual := range s.residual {
		price := multiplier(s.reduced[k])
		factors[k] = price
		lead += price * residual
		size += price * work.model.rows[k].reach
	}
	factors[work.dims] = 1
	work.tier.Combine(s.reduced, factors, s.table, s.stride)
	s.lead = lead + work.tier.Deficit(s.reduced)*relativeAllowance + s.margin(size)
	switch whole := math.Floor(s.lead * work.model.profitUnit); {
	case whole < -0x1p62:
		s.bound = -1
	case whole < 0x1p62:
		s.bound = max(-1, min(s.profit+int64(whole), work.model.profitTotal))
	default:
		s.bound = work.model.profitTotal
	}
	for _, c := range s.basis {
		if s.Live(int(c)) {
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
	return spare+saving*relativeAllowance+s.margin(size) < 0
}

// Bound returns a profit that no whole choice of the live items exceeds. It
// holds after every Solve that does not end Infeasible.
func (s *Simplex) Bound() int64 { return s.bound }

// Value returns the bound before it is rounded down.
func (s *Simplex) Value() float64 { return float64(s.profit) + s.lead*s.work.model.profitUnit }

// Lead returns Value less a profit, without the cancellation of subtracting them.
func (s *Simplex) Lead(profit int64) float64 {
	return (s.lead - s.shortfall(profit)) * s.work.model.profitUnit
}

// shortfall returns how far the keys' profit is below a target, scaled.
func (s *Simplex) shortfall(target int64) float64 {
	return float64(target-s.profit) * s.work.model.profitFactor
}

// Price returns a dimension's multiplier, in profit for a unit of weight.
func (s *Simplex) Price(k int) float64 {
	model := s.work.model
	return multiplier(s.reduced[k]) * model.profitUnit / model.rows[k].unit()
}

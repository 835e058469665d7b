package lp

import (
	"math"

	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/lp/internal/lu"
)

// This file holds the only arithmetic that results rest on. The table's weights, the residual and the keys' profit are
// exact, and each loss is rounded once.
//
// A reduced cost d = loss + λ·w is a dot product of dims+1 terms, so its error is at most ε(|loss| + λ·|w|), with ε =
// (dims+2) × 2^-53. As |loss| ≤ |d| + λ·|w|, that is ε|d|, which certify.SumFactor covers, plus 2ε λ·|w|. Over all
// classes, and with the error of λ·residual, the second part is within 3ε × size, where size is λ·reach. So the margin
// shrinks with λ, and does not depend on how large the profits are: small profits are still told apart beside huge
// ones. A count enters all of these sums, reach among them, once for each of its copies.

// margin allows for that, and for the few additions that follow.
func (s *Simplex) margin(size float64) float64 { return certify.Margin(size, s.work.dims) }

// certify recomputes the reduced costs from λ, and from them the bound U(λ). A class gains on its key at most the sum
// of its negative reduced costs.
func (s *Simplex) certify() {
	work := s.work
	factors := work.column[:work.dims+1]
	lead, size := 0.0, 0.0
	for k, residual := range s.residual {
		price := certify.Multiplier(s.reduced[k])
		factors[k] = price
		lead += price * residual
		size += price * work.model.rows[k].reach
	}
	factors[work.dims] = 1
	work.tier.Combine(s.reduced, factors, s.table, s.stride)
	s.setBound(lead, size)
}

// setBound sets the bound, given λ·residual and λ·reach, from fresh reduced costs. It returns the greatest size that
// one had in the basis.
func (s *Simplex) setBound(lead, size float64) (drift float64) {
	work := s.work
	deficit := work.tier.Deficit(s.reduced)
	if len(work.ranges) > 0 {
		deficit += s.countDeficit()
	}
	s.lead = lead + deficit*certify.SumFactor + s.margin(size)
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
			if size := math.Abs(s.reduced[c]); size > drift {
				drift = size
			}
			s.reduced[c] = 0 // so that Fix never removes a basic column
		}
	}
	return drift
}

// certifySparse is certify in the sparse form. There λ·w is found for the item and for its key, and one taken from the
// other. No term of either is negative, so each is off by at most ε λ·w, which over all classes is again within 2ε ×
// size.
func (s *Simplex) certifySparse() (drift float64) {
	work, m := s.work, s.matrix
	lead := 0.0
	size := 0.0
	entries := 0
	reduced := s.reduced[:len(s.columns)]
	clear(reduced[work.dims:])
	for k, residual := range s.residual {
		price := certify.Multiplier(reduced[k])
		reduced[k] = price
		if price == 0 {
			continue
		}
		lead += price * residual
		size += price * work.reach[k]
		row := m.byRow.of(int32(k))
		for _, e := range row {
			reduced[e.At] += price * e.Value
		}
		entries += len(row)
	}
	for _, g := range s.groups {
		keyCost, keyProfit := reduced[g.key], m.profit[g.key]
		for c := g.first; c < g.end; c++ {
			reduced[c] = float64(keyProfit-m.profit[c])*work.model.profitFactor + (reduced[c] - keyCost) + s.loss[c]
		}
	}
	work.Work += int64(entries + certifyColumnWork*len(reduced) + certifyDimWork*work.dims)
	return s.setBound(lead, size)
}

// certifyRaySparse is certifyRay for the multipliers μ = −row.
func (s *Simplex) certifyRaySparse(row []lu.Entry) bool {
	work := s.work
	weights := work.gains[:len(s.columns)]
	spare := 0.0
	size := 0.0
	for _, entry := range row {
		factor := certify.Multiplier(-entry.Value)
		spare += factor * s.residual[entry.At]
		size += factor * work.reach[entry.At]
		for _, e := range s.matrix.byRow.of(entry.At) {
			weights[e.At] += factor * e.Value
		}
	}
	saving := 0.0
	for _, g := range s.groups {
		most := 0.0
		for c := g.first; c < g.end; c++ {
			if s.Live(int(c)) {
				most = max(most, weights[g.key]-weights[c])
			}
		}
		saving += most * float64(g.copies)
	}
	clear(weights)
	work.Work += int64(rayColumnWork * len(weights))
	return spare+saving*certify.SumFactor+s.margin(size) < 0
}

// certifyRay reports whether the multipliers μ = −direction prove that nothing fits: even each class's lightest item
// under μ exceeds the capacities under μ.
func (s *Simplex) certifyRay() bool {
	work := s.work
	ray := work.column[:work.dims]
	spare := 0.0
	size := 0.0
	for k, residual := range s.residual {
		ray[k] = certify.Multiplier(-work.direction[k])
		spare += ray[k] * residual
		size += ray[k] * work.model.rows[k].reach
	}
	work.tier.Combine(s.gain, ray, s.table, s.stride)
	saving := 0.0
	for c, weight := range s.gain {
		if weight < 0 && s.Live(c) {
			saving -= weight * float64(s.Copies(c))
		}
	}
	return spare+saving*certify.SumFactor+s.margin(size) < 0
}

// Bound returns a profit that no whole choice of the live items exceeds. It holds after every Solve that does not end
// Infeasible.
func (s *Simplex) Bound() int64 { return s.bound }

// Value returns the bound before it is rounded down.
func (s *Simplex) Value() float64 { return float64(s.profit) + s.lead*s.work.model.profitUnit }

// Lead returns Value less a profit, without the cancellation of subtracting them.
func (s *Simplex) Lead(profit int64) float64 {
	return (s.lead - s.shortfall(profit)) * s.work.model.profitUnit
}

// shortfall returns how far the keys' profit is below a cutoff, scaled.
func (s *Simplex) shortfall(cutoff int64) float64 {
	return float64(cutoff-s.profit) * s.work.model.profitFactor
}

// Price returns a dimension's multiplier, in profit for a unit of weight.
func (s *Simplex) Price(k int) float64 {
	model := s.work.model
	return certify.Multiplier(s.reduced[k]) * model.profitUnit / model.rows[k].unit()
}

package lp

import "slices"

// ReducedCost returns about how much profit the relaxation loses by taking a
// column's item.
func (s *Simplex) ReducedCost(column int) float64 { return s.reduced[column] * s.work.model.profitUnit }

// Fraction is a column's share of its class.
type Fraction struct {
	Column int
	Value  float64
}

// Fractions returns the columns whose value is clearly between 0 and 1. The
// slice is valid until the family's next call.
func (s *Simplex) Fractions() []Fraction {
	const least = 1e-7
	shares := s.work.fractions[:0]
	for r, c := range s.basis {
		if value := s.values[r]; int(c) >= s.work.dims && value > least {
			shares = append(shares, Fraction{int(c), value})
		}
	}
	for _, share := range shares {
		key := int(s.groups[s.columns[share.Column].group].key)
		if at := slices.IndexFunc(shares, func(f Fraction) bool { return f.Column == key }); at >= 0 {
			shares[at].Value -= share.Value
		} else {
			shares = append(shares, Fraction{key, 1 - share.Value})
		}
	}
	count := 0
	for _, share := range shares {
		if share.Value > least && share.Value < 1-least {
			shares[count] = share
			count++
		}
	}
	s.work.fractions = shares
	return shares[:count]
}

// Round returns, for each class, the item with the greatest share. The slice is
// valid until the family's next call.
func (s *Simplex) Round() []int32 {
	s.settleOnKeys()
	for r, c := range s.basis {
		if g := s.columns[c].group; g >= 0 && s.values[r] > 0.5 {
			s.work.settled[s.groups[g].class] = s.columns[c].item
		}
	}
	return s.work.settled
}

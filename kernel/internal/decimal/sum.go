package decimal

// Sum adds up many numbers exactly. It counts in the finest unit that it has met, which
// spares each addition the search for the shortest spelling. The zero value is 0.
type Sum struct {
	units    int64
	exponent int
	rest     Number // what did not fit
}

// Add adds a finite number.
func (s *Sum) Add(n Number) {
	if total := s.units + n.coefficient; n.form == nil && s.exponent == 0 && (total > s.units) == (n.coefficient > 0) {
		s.units = total
		return
	}
	s.addScaled(n)
}

func (s *Sum) addScaled(n Number) {
	if n.Exponent() < s.exponent {
		if finer, fits := timesPowerOfTen(s.units, s.exponent-n.Exponent()); fits {
			s.units, s.exponent = finer, n.Exponent()
		}
	}
	if n.Exponent() >= s.exponent {
		if units, fits := n.InUnits(s.exponent); fits && (s.units+units > s.units) == (units > 0) {
			s.units += units
			return
		}
	}
	s.rest = s.rest.Add(n)
}

// Total returns the sum.
func (s *Sum) Total() Number { return New(s.units, s.exponent).Add(s.rest) }

// Greater returns the greater of two bounds, where nil is below all.
func Greater(a, b *Number) *Number {
	if a == nil || b != nil && b.Cmp(*a) > 0 {
		return b
	}
	return a
}

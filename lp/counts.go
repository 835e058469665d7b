package lp

import (
	"math"
	"slices"
)

// A count is a class of two items that is taken several times over (see Problem.Copies). It stands for that many equal
// classes, and the simplex treats it so: its items' values add up to its copies in place of 1, and a change of key
// moves them all. A branch commits some of the copies to one item. Those leave the class for the residual, so a bound
// on a count needs no row, and the table and the basis stay as they are.

// MaxCopies is the most copies of a count. Up to there, a float64 still tells its fractional part well.
const MaxCopies = 1 << 24

// countRange is the state of a count: how many copies are open, and how many are committed to its second item. Any
// other class has one open copy.
type countRange struct{ copies, least int32 }

func (r countRange) word() uint64 { return uint64(r.least)<<32 | uint64(r.copies) }

// limit leaves an item at most so many of the open copies, and commits the rest to the other item.
func (r *countRange) limit(item, most int32) {
	if item%2 == 0 {
		r.least += r.copies - most
	}
	r.copies = most
}

// rangeOf returns the state of a class in a snapshot, or at the start if that is nil.
func (m *Model) rangeOf(class int, p Snapshot) countRange {
	switch {
	case class >= len(m.problem.Copies):
		return countRange{copies: 1}
	case p == nil:
		return countRange{copies: m.problem.Copies[class]}
	}
	word := p[m.itemWords()+class]
	return countRange{copies: int32(word), least: int32(word >> 32)}
}

// Limit is Simplex.Limit for an item in a snapshot.
func (m *Model) Limit(p Snapshot, item, most int32) {
	if most == 0 || !p.Has(item^1) {
		p.Drop(item)
		return
	}
	r := m.rangeOf(int(item/2), p)
	r.limit(item, most)
	p[m.itemWords()+int(item/2)] = r.word()
}

// Copies returns how many copies of a column's class are open. That is 1 unless the class is a count.
func (s *Simplex) Copies(column int) int32 { return s.groups[s.columns[column].group].copies }

// Taken returns how many of a count's open copies the solution gives to the item of a column.
func (s *Simplex) Taken(column int) float64 {
	g := &s.groups[s.columns[column].group]
	value := 0.0
	if g.basics > 0 {
		value = s.values[s.position(g.other(g.key))]
	}
	if int32(column) == g.key {
		return float64(g.copies) - value
	}
	return value
}

// Counts appends, for each count, how many of all its copies the solution gives to its second item.
func (s *Simplex) Counts(into []float64) []float64 {
	first := len(into)
	for class, r := range s.work.ranges {
		into = append(into, float64(r.least+r.copies*(s.work.settled[class]%2)))
	}
	for _, g := range s.countGroups() {
		into[first+int(g.class)] = float64(g.least) + s.Taken(int(g.first)+1)
	}
	return into
}

// countGroups returns the groups of the counts, which come first.
func (s *Simplex) countGroups() []group {
	counts := int32(len(s.work.ranges))
	end := min(int(counts), len(s.groups))
	for end > 0 && s.groups[end-1].class >= counts {
		end--
	}
	return s.groups[:end]
}

// other returns the other column of a group of two.
func (g *group) other(column int32) int32 { return 2*g.first + 1 - column }

// Limit allows a column's item at most so many of its class's open copies, which must be fewer than all. With 0 it is
// Remove. The basis stays dual feasible.
func (s *Simplex) Limit(column int, most int32) {
	g := &s.groups[s.columns[column].group]
	other := g.other(int32(column))
	if most == 0 || !s.Live(int(other)) || slices.Contains(s.leaving, other) {
		s.Remove(column)
		return
	}
	committed := g.copies - most
	g.limit(s.columns[column].item, most)
	if s.work.sparse {
		for _, e := range s.matrix.byColumn.of(other) {
			s.work.markRow(e.At)
		}
	}
	if other == g.key { // the residual is without the key's weights already
		return
	}
	s.chargeDifference(other, g.key, committed)
	if r := s.position(other); r >= 0 {
		s.values[r] -= float64(committed)
	} else {
		s.staleValues = true
	}
}

// chargeDifference books some copies as taking a column's item in place of its key's.
func (s *Simplex) chargeDifference(column, key, copies int32) {
	profits, times := s.work.model.problem.Profit, float64(copies)
	s.profit += int64(copies) * (profits[s.columns[column].item] - profits[s.columns[key].item])
	if !s.work.sparse {
		for k := range s.residual {
			s.residual[k] -= times * s.table[k*s.stride+int(column)]
		}
		return
	}
	for _, e := range s.matrix.byColumn.of(key) {
		s.residual[e.At] += times * e.Value
	}
	for _, e := range s.matrix.byColumn.of(column) {
		s.residual[e.At] -= times * e.Value
	}
}

// chargeCommitted takes from the residual the copies of each count that a snapshot has committed, and adds their
// profit.
func (s *Simplex) chargeCommitted(from Snapshot) {
	model := s.work.model
	for class, all := range model.problem.Copies {
		r := model.rangeOf(class, from)
		s.work.ranges[class] = r
		s.charge(int32(2*class), all-r.copies-r.least)
		s.charge(int32(2*class+1), r.least)
	}
}

// charge takes some copies of an item from the residual, and adds their profit.
func (s *Simplex) charge(item, copies int32) {
	problem, scales := s.work.model.problem, s.work.model.rows
	s.profit += int64(copies) * problem.Profit[item]
	switch {
	case copies == 0:
	case problem.Sparse():
		for at := problem.First[item]; at < problem.First[item+1]; at++ {
			k := problem.Dim[at]
			if row := s.work.rowOf[k]; row >= 0 {
				s.residual[row] -= float64(copies) * scales[k].down(problem.Weight[at])
			}
		}
	default:
		for k, weight := range problem.Weights(item) {
			s.residual[k] -= float64(copies) * scales[k].down(weight)
		}
	}
}

// countDeficit returns what the further copies of the counts add to the sum of the negative reduced costs.
func (s *Simplex) countDeficit() (deficit float64) {
	for _, g := range s.countGroups() {
		if reduced := s.reduced[g.other(g.key)]; reduced < 0 {
			deficit -= float64(g.copies-1) * reduced
		}
	}
	return deficit
}

// fixCounts allows each count only as many copies away from its key as cost at most limit together.
func (s *Simplex) fixCounts(limit float64) {
	groups := s.countGroups()
	for at := range groups {
		g := &groups[at]
		column := g.other(g.key)
		if reduced := s.reduced[column]; reduced < removed && reduced*float64(g.copies) > limit {
			g.limit(s.columns[column].item, min(g.copies, int32(limit/reduced)))
		}
	}
}

// limitToRoom allows a column's item only the copies that fit a spare capacity, given by how much it is heavier than
// the lightest of its class. It reports whether that cuts off the solution.
func (s *Simplex) limitToRoom(column int, extra, spare float64) (moved bool) {
	// Both are whole multiples of one unit, below 2^53 of them, so the quotient never rounds down past a whole number.
	most := int32(math.Floor(spare / extra))
	// Two rows could narrow each other's counts one copy at a time, so only a cut by an eighth or more is made.
	if copies := s.Copies(column); most >= copies-copies/8 {
		return false
	}
	moved = s.Taken(column) > float64(most)+wholeTolerance
	s.Limit(column, most)
	return moved
}

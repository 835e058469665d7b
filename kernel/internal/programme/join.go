package programme

// join looks for a good choice beyond the core. Where many flips cost next to nothing, the
// optimum is a matter of meeting the capacity exactly, and the list would have to grow as long
// as the weights are wide. So it builds a second list, from classes scattered among the later
// stages, and pairs the two: their lengths need only multiply to that. It proves nothing.
func (s *solver) join(work int64) {
	steps, until := len(s.trail.steps), s.work+work
	defer func() { s.trail.steps = s.trail.steps[:steps] }()
	scouts, later := s.baseList(), s.core.stages[s.stage:]
	// Neighbours are taken together, as one gains weight and the other sheds it. The stride
	// is a prime above any number of classes, so no pair comes twice.
	const stride = 2654435761
	pairs, free := int64(len(later)+1)/2, rates{}
	for turn := int64(0); turn < 2*pairs && s.work < until && !s.halted; turn++ {
		if at := 2*((until+turn/2*stride)%pairs) + turn%2; at < int64(len(later)) {
			scouts = s.advance(scouts, &later[at], &free)
		}
	}
	if !s.halted {
		s.pair(scouts)
	}
	s.pool.put(scouts)
}

// pair gives each scout the last state of the list that leaves it within the capacities, in
// the list's order. With one dimension, that is its best partner.
func (s *solver) pair(scouts []state) {
	full := totals{weight: s.dims[0].capacity}
	for _, d := range s.sides() {
		full.key += d.capacity << d.shift
	}
	at := len(s.list) - 1
	for _, scout := range scouts {
		change := scout.minus(s.origin)
		most := totals{full.key - change.key, full.weight - change.weight, -1}
		for at >= 0 && !before(&s.list[at].totals, &most) {
			at--
		}
		if at < 0 {
			break
		}
		if both := s.list[at].plus(change); both.profit > s.best.profit && s.fits(both) {
			s.record(both.profit, s.list[at].step, scout.step)
		}
	}
	s.work += 3 * int64(len(s.list)+len(scouts))
}

package conflict

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// directSearch finds the least excess of a small problem by depth-first branch and bound over its classes.
//
// An excess is rate × max(0, over), where over is how far a total is beyond its limit. For any multiplier
// λ from 0 to the rate, that is at least λ × over. So the least sum of λ × over, which each class
// decides alone, is a bound: the Lagrangian relaxation. A few subgradient steps choose the multipliers.
// Whether a limit is broken is decided in integers, and the bound is used less a margin for rounding.
type directSearch struct {
	table
	terms []term // by limit

	costs   []float64 // by option: its sum of λ × load, less the least of its class
	options []int     // each class's options, by rising cost
	seconds []float64 // by class: the cost of its second option
	classes []int     // in the order of branching
	overs   []int64   // by depth, then by limit: the load so far less the capacity
	path    []int     // by class: the option on the way to this node

	best      []int   // by class
	cutoff    float64 // only a node with a bound of at most this is searched
	excess    float64 // the least so far
	ties      int     // how many choices were met with that excess
	firstOnly bool    // any choice without excess ends the search
	workLeft  int     // in loads added; below 0, the search has given up
}

// term is a limit as one question sees it. One that is left out has a rate of 0.
type term struct {
	column
	multiplier float64
	slope      float64 // scratch: the subgradient
}

// beyond returns how far a total is beyond the limit, from its load less the capacity.
func (t *term) beyond(over int64) float64 { return float64(over-1) + t.firstOver }

// On the study's infeasible problems of 10 to 40 classes, 3 and 32 steps each took up to 1.8 times as long as 16,
// and a tenth of these limits on the work took up to 6 times as long.
const (
	subgradientSteps = 16
	firstStep        = 0.5 // the length of a step, with each multiplier as a share of its rate
	stepDecay        = 0.82
	conflictWork     = 1 << 17 // loads added before a question is left to the pipeline
	nearestWork      = 1 << 21
)

// tieTolerance is the share by which two sums of excesses may differ and count as equal.
const tieTolerance = 1e-10

// roundingMargin covers the error of a bound, as a share of the sum of its terms' sizes. A term is rounded,
// by at most 2^-53 of that sum, once for each limit and each class and a few times more; this is four times that.
func (s *directSearch) roundingMargin() float64 { return float64(len(s.terms)+len(s.path)+8) * 0x1p-51 }

// conflicts reports whether no choice keeps to the limits of some dimensions, and whether that is settled.
func (s *directSearch) conflicts(dimensions []int) (conflicts, settled bool) {
	s.terms = s.terms[:0]
	for _, c := range s.columns {
		t := term{column: column{capacity: c.maxLoad, maxLoad: c.maxLoad, firstOver: 1}}
		if c.capacity < c.maxLoad && slices.Contains(dimensions, c.dimension) {
			t.capacity = c.capacity
			t.rate = 1 / float64(c.maxLoad+1) // any rate will do, and this one suits the steps
		}
		s.terms = append(s.terms, t)
	}
	s.firstOnly = true
	s.search(0, conflictWork)
	return s.ties == 0 && s.workLeft >= 0, s.ties > 0 || s.workLeft >= 0
}

// nearest returns the choice of least excess that it finds, whether none has less, and whether none has as little.
func (s *directSearch) nearest() (taken []model.Taken, proved, unique bool) {
	s.terms = s.terms[:0]
	for _, c := range s.columns {
		if c.capacity < 0 { // the excess that every choice has is left out, as it might drown the rest
			c.capacity, c.firstOver = 0, 1
		}
		s.terms = append(s.terms, term{column: c})
	}
	s.firstOnly = false
	s.search(math.Inf(1), nearestWork)
	taken = make([]model.Taken, 0, len(s.best))
	for _, option := range s.best {
		taken = append(taken, s.takenBy(option)...)
	}
	return taken, s.workLeft >= 0, s.ties == 1
}

// search looks for the least excess that is at most a given one.
func (s *directSearch) search(excess float64, work int) {
	classes := len(s.first) - 1
	s.costs = buffer.Sized(s.costs, s.optionCount())
	s.overs = buffer.Sized(s.overs, (classes+1)*len(s.terms))
	s.path = buffer.Sized(s.path, classes)
	s.excess, s.cutoff = excess, excess
	s.ties, s.workLeft = 0, work

	bound := s.chooseMultipliers()
	if bound > s.cutoff {
		return
	}
	s.order()
	for l := range s.terms {
		s.overs[l] = -s.terms[l].capacity
	}
	s.ties = 0 // the tree meets the best choice again
	s.setCutoff()
	s.visit(0, bound, 0)
}

// chooseMultipliers makes the subgradient steps, and returns the bound of the last.
func (s *directSearch) chooseMultipliers() float64 {
	for l := range s.terms {
		s.terms[l].multiplier = s.terms[l].rate
	}
	bound := s.relax()
	step := firstStep
	for range subgradientSteps {
		if bound > s.cutoff || !s.step(step) {
			break
		}
		bound = s.relax()
		step *= stepDecay
	}
	return bound
}

// relax solves the relaxation. It sets the costs and the slopes, offers its choice, and returns its bound.
func (s *directSearch) relax() (bound float64) {
	overs := s.overs[:len(s.terms)]
	for l := range overs {
		overs[l] = -s.terms[l].capacity
	}
	for i := range s.path {
		cheapest := s.first[i]
		for option := s.first[i]; option < s.first[i+1]; option++ {
			cost := 0.0
			for l, load := range s.loadsOf(option) {
				cost += s.terms[l].multiplier * float64(load)
			}
			s.costs[option] = cost
			if cost < s.costs[cheapest] {
				cheapest = option
			}
		}
		s.path[i] = cheapest
		for l, load := range s.loadsOf(cheapest) {
			overs[l] += load
		}
	}
	excess := 0.0
	for l, over := range overs {
		t := &s.terms[l]
		t.slope = t.rate * t.beyond(over)
		excess += max(0, t.slope)
		size := math.Abs(float64(t.capacity)) + float64(t.maxLoad) + 1
		bound += t.multiplier * (t.beyond(over) - s.roundingMargin()*size)
	}
	s.ties = 0 // two steps may give the same choice
	s.offer(excess)
	return bound
}

// step moves the multipliers along the subgradient, within their ranges, and reports whether they can move.
func (s *directSearch) step(length float64) bool {
	norm := 0.0
	for l := range s.terms {
		t := &s.terms[l]
		if t.slope < 0 && t.multiplier > 0 || t.slope > 0 && (t.multiplier < t.rate || s.firstOnly) {
			norm += t.slope * t.slope
		}
	}
	if !(norm > 0) {
		return false
	}
	length /= math.Sqrt(norm)
	for l := range s.terms {
		t := &s.terms[l]
		t.multiplier = max(0, t.multiplier+length*t.slope*t.rate)
		if !s.firstOnly { // where no excess is allowed, any multiplier gives a bound
			t.multiplier = min(t.multiplier, t.rate)
		}
	}
	return true
}

// order sorts each class's options by cost, and puts first the classes whose second option costs most.
func (s *directSearch) order() {
	s.options = buffer.Sized(s.options, s.optionCount())
	s.classes = buffer.Sized(s.classes, len(s.path))
	s.seconds = buffer.Sized(s.seconds, len(s.path))
	for i, cheapest := range s.path {
		options := s.options[s.first[i]:s.first[i+1]]
		least := s.costs[cheapest]
		for at := range options {
			options[at] = s.first[i] + at
			s.costs[options[at]] -= least
		}
		slices.SortFunc(options, func(a, b int) int { return cmp.Compare(s.costs[a], s.costs[b]) })
		s.classes[i] = i
		s.seconds[i] = math.Inf(1)
		if len(options) > 1 {
			s.seconds[i] = s.costs[options[1]]
		}
	}
	slices.SortFunc(s.classes, func(a, b int) int { return cmp.Compare(s.seconds[b], s.seconds[a]) })
}

// visit searches below a node, given its Lagrangian bound and the excess of its loads so far.
func (s *directSearch) visit(depth int, bound, excess float64) {
	if depth == len(s.classes) {
		s.offer(excess)
		return
	}
	width, i := len(s.terms), s.classes[depth]
	overs, next := s.overs[depth*width:][:width], s.overs[(depth+1)*width:][:width]
	for _, option := range s.options[s.first[i]:s.first[i+1]] {
		childBound := bound + s.costs[option]
		if childBound > s.cutoff || s.workLeft < 0 {
			return
		}
		s.workLeft -= width
		// Loads only add, so the excess so far is a bound. The part of it that the multipliers do not price
		// adds to the Lagrangian bound.
		childExcess, unpriced := 0.0, 0.0
		for l, load := range s.loadsOf(option) {
			next[l] = overs[l] + load
			if t := &s.terms[l]; next[l] > 0 {
				childExcess += t.rate * t.beyond(next[l])
				unpriced += (t.rate - t.multiplier) * t.beyond(next[l])
			}
		}
		if childExcess <= s.cutoff && childBound+unpriced <= s.cutoff {
			s.path[i] = option
			s.visit(depth+1, childBound, childExcess)
		}
	}
}

// offer records the choice in path if it is the nearest so far, or ties with it.
func (s *directSearch) offer(excess float64) {
	switch {
	case excess > s.cutoff:
		return
	case excess < s.excess*(1-tieTolerance) || s.ties == 0:
		s.best = append(s.best[:0], s.path...)
		s.excess, s.ties = excess, 1
	default:
		s.ties++
	}
	s.setCutoff()
}

// setCutoff lets the search go on to find one tie, which shows that values must decide, but no more.
func (s *directSearch) setCutoff() {
	switch {
	case s.firstOnly && s.ties > 0:
		s.cutoff = math.Inf(-1)
	case s.ties > 1:
		s.cutoff = math.Nextafter(s.excess*(1-tieTolerance), -1)
	default:
		s.cutoff = s.excess * (1 + tieTolerance)
	}
}

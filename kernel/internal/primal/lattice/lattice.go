// Package lattice rounds the counts of the linear relaxation, where a few of them fill the tight dimensions together.
// It proves nothing, and every choice that it offers has been checked in integers.
//
// Those counts are the basic ones. While they are far from their ends, the totals that they reach form a lattice, and
// what is left is Gomory's group problem: move some other counts or classes off the relaxation, at their reduced costs,
// so that a point of the lattice lies just within the capacities. The sets of moves are listed by rising cost. For
// each, the nearest point is found by rounding in a reduced basis, where a tree would need hundreds of nodes.
package lattice

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// The tuned numbers were set by hand. Judge a change by BenchmarkCounts in package kernel.
const (
	maxDims  = 32
	maxMoves = 256
	// The slack that is aimed at in each dimension is at most spacingShare of the lattice's spacing, and all of it
	// together at most gapShare of the gap.
	spacingShare, gapShare = 0.15, 0.5
	// Each pass allows the moves to cost growth times as much as the last. A move counts as at least minCost spacings,
	// so that free ones do not take all the time.
	growth, minCost = 1.15, 0.02

	setWork = 4 // for each set of moves
)

// Search is the technique.
type Search struct {
	job     *technique.Job
	problem groupProblem
	posed   bool

	allowance float64 // the most that a set of moves may cost in this pass
	aim       float64 // the slack that is aimed at in each dimension
	path      []node  // the empty set of moves, and those that lead to the set at hand; empty between passes
	next      int     // the move to try adding to that
	moved     []int32 // by class: the copies that it moves

	point, multiples, steps []float64 // scratch
	spelling                technique.Spelling
}

// node is a set of moves, which is its parent's and one more.
type node struct {
	move      int
	cost      float64
	signature signature
}

// Start implements technique.Technique. A wide count has a class of many items, so an instance without one is turned
// down at a glance.
func (s *Search) Start(job *technique.Job) bool {
	s.job, s.posed = job, false
	in := job.Instance
	return in.Dims() > 1 && in.Items() > 2*in.Classes() && job.HasCounts()
}

// Expect implements technique.Technique.
func (s *Search) Expect(int64) technique.Forecast {
	return technique.Forecast{ProofWork: technique.Never}
}

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) (report technique.Report) {
	p := &s.problem
	if !s.posed {
		report.Work, s.posed = p.pose(s.job)
		if !s.posed {
			return technique.Report{Work: report.Work, Done: true}
		}
		s.allowance, s.path = minCost*p.spacing, s.path[:0]
		s.moved = make([]int32, len(p.choice))
		s.multiples, s.steps = make([]float64, len(p.spare)), make([]float64, len(p.spare))
	}
	for report.Work < budget.Work && !s.job.Over() {
		if len(s.path) == 0 {
			if s.allowance > growth*s.gap() {
				return technique.Report{Work: report.Work, Done: true}
			}
			report.Work += s.beginPass()
		}
		report.Work += s.list(min(budget.Work-report.Work, monitor.Millisecond))
	}
	return report
}

// gap returns the most that a better choice can lose against the relaxation.
func (s *Search) gap() float64 { return s.problem.bound - float64(s.job.Incumbent.Cutoff()) }

func (s *Search) beginPass() monitor.Work {
	s.allowance *= growth
	s.aim = min(spacingShare*s.problem.spacing, gapShare*s.gap()/float64(len(s.multiples)))
	s.path, s.next = append(s.path, node{}), 0
	s.problem.basis.express(s.target(), s.multiples, false)
	s.path[0].signature = signatureOf(s.multiples)
	return s.round()
}

// list goes on with the pass, depth-first, for about the given work.
func (s *Search) list(limit monitor.Work) (work monitor.Work) {
	moves := s.problem.moves
	for work < limit && len(s.path) > 0 {
		work += setWork
		top := s.path[len(s.path)-1]
		if s.next == len(moves) || top.cost+moves[s.next].cost > s.allowance {
			s.path, s.next = s.path[:len(s.path)-1], top.move+1
			if len(s.path) > 0 {
				s.moved[moves[top.move].class]--
			}
			continue
		}
		m := &moves[s.next]
		if s.moved[m.class] == m.copies {
			s.next++
			continue
		}
		s.moved[m.class]++
		set := node{s.next, top.cost + m.cost, top.signature + m.signature}
		s.path = append(s.path, set)
		if set.signature.nearLattice() {
			work += s.round()
		}
	}
	return work
}

// target returns what the basic counts should add to the totals, after the set of moves at hand.
func (s *Search) target() []float64 {
	s.point = append(s.point[:0], s.problem.spare...)
	for k := range s.point {
		s.point[k] -= s.aim
	}
	for _, n := range s.path[1:] {
		addMultiple(s.point, -1, s.problem.moves[n.move].weights)
	}
	return s.point
}

// round completes the set of moves at hand with the nearest point of the lattice, and offers that if it looks better.
func (s *Search) round() monitor.Work {
	const tolerance = 1e-9 // floats only decide what is worth checking
	p, missed := &s.problem, s.target()
	work := int64(50 + len(missed)*(len(s.path)+2*len(missed)))
	p.basis.express(missed, s.multiples, true)
	loss := 0.0
	for _, miss := range missed {
		slack := s.aim + miss
		if !(slack >= -tolerance*p.spacing) {
			return work
		}
		loss += slack
	}
	for _, n := range s.path[1:] {
		loss += p.moves[n.move].loss
	}
	if loss > s.gap()+0.5 {
		return work
	}

	clear(s.steps)
	for i, multiple := range s.multiples {
		addMultiple(s.steps, multiple, p.basis.steps[i])
	}
	choice, values := slices.Clone(p.choice), slices.Clone(p.values)
	for at, class := range p.basics {
		value := math.Round(s.steps[at]) + float64(values[class])
		if !(value >= 0 && value <= float64(p.Instance.Copies[class])) {
			return 2 * work
		}
		values[class] = int64(value)
	}
	for _, n := range s.path[1:] {
		m := &p.moves[n.move]
		choice[m.class] = m.item
		if int(m.class) < len(values) {
			values[m.class] += int64(2*(m.item%2) - 1) // a count's value is the copies of its second item
		}
	}
	return work + p.OfferCounts(choice, values, &s.spelling)
}

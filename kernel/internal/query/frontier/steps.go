package frontier

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// The work for each solve in the first round, and its growth from round to round. The ends fix all the
// limits, so they get more.
const (
	firstStepWork = 200 * monitor.Millisecond
	endWorkFactor = 10
	workGrowth    = 8
)

// step is the search under one limit.
type step struct {
	load    decimal.Number
	pool    *solutions.Pool // of its last solve, or nil
	final   bool            // more work would gain nothing
	emitted bool
}

// Steps finds the best choice at so many even limits, from the least load to that of the best choice.
//
// It works in rounds of rising work, so that a stop leaves a good choice at each limit, and no hard one
// holds up the rest. While the search for an end goes on the limits may still move, so no point is final.
func (s *Sweep) Steps(count int) {
	work := firstStepWork
	if !s.findEnds(endWorkFactor * work) {
		return
	}
	steps := make([]step, count)
	for {
		topFinal := isFinal(s.top, endWorkFactor*work)
		lightestFinal := isFinal(s.lightest, endWorkFactor*work)
		endsFinal := topFinal && lightestFinal
		s.round(steps, work, endsFinal)
		open := slices.ContainsFunc(steps, func(st step) bool { return !st.final })
		if endsFinal && !open || slices.ContainsFunc(s.Lanes, func(lane Lane) bool { return lane.Stopped() }) {
			break
		}
		work = min(workGrowth*work, monitor.Unlimited/workGrowth/endWorkFactor)
		if !topFinal {
			s.top = s.resume(s.top, endWorkFactor*work)
		}
		if !lightestFinal {
			s.lightest = s.resume(s.lightest, endWorkFactor*work)
		}
		if s.loadOf(s.top.Best()).Cmp(s.loadOf(s.lightest.Best())) < 0 {
			s.lightest.Consider(s.top.Best().Choice)
		}
	}
	s.relyOn(s.top)
	s.relyOn(s.lightest)
	for at := range steps {
		s.emitStep(&steps[at])
	}
}

// isFinal reports whether more work would add nothing to a solve that was given so much.
func isFinal(pool *solutions.Pool, work monitor.Work) bool {
	return pool.WithinGap() || pool.Closed || pool.Spent < work
}

// resume solves for an end again, from its best choice.
func (s *Sweep) resume(end *solutions.Pool, work monitor.Work) *solutions.Pool {
	return s.solve(s.Lanes[0], solutions.Request{Problem: end.Problem, Hint: end.Best().Choice, Gap: s.Gap, Work: work})
}

// round places the limits between the ends, and gives some work to each that is open. A lane takes a run of
// neighbours, and each starts from its own best choice or else from that of the one below.
func (s *Sweep) round(steps []step, work monitor.Work, endsFinal bool) {
	var open []*step
	for at := range steps {
		st, load := &steps[at], s.loadOf(s.top.Best())
		if len(steps) > 1 {
			load = s.between(at, len(steps)-1)
		}
		if st.pool == nil || st.load.Cmp(load) != 0 {
			st.load, st.final = load, false
		}
		if !st.final {
			open = append(open, st)
		}
	}
	const runsPerLane = 4 // so that the lanes end at about the same time
	runs := slices.Collect(slices.Chunk(open, max(1, len(open)/(runsPerLane*len(s.Lanes)))))
	s.each(len(runs), func(lane Lane, run int) {
		start := s.lightest.Best()
		for _, st := range runs[run] {
			if lane.Stopped() {
				return
			}
			if st.pool != nil && s.loadOf(st.pool.Best()).Cmp(st.load) <= 0 {
				start = st.pool.Best()
			}
			st.pool = s.solveWithin(lane, st.load, solutions.Request{Hint: start.Choice, Gap: s.Gap, Work: work})
			st.final = isFinal(st.pool, work)
			start = st.pool.Best()
			if st.final && endsFinal {
				s.emitStep(st)
			}
		}
	})
}

// emitStep hands on a step's best choice, once, with the limit that it was found under.
func (s *Sweep) emitStep(st *step) {
	if st.pool == nil || !st.final {
		s.Unproved.Store(true)
	}
	if st.pool == nil || st.emitted {
		return
	}
	st.emitted = true
	s.relyOn(st.pool)
	limit := st.pool.Problem.Dimensions[s.Over].Max
	if s.limit.Lower {
		limit = st.pool.Problem.Dimensions[s.Over].Min
	}
	s.emit(Point{Limit: *limit, Entry: *st.pool.Best(), Bound: *st.pool.DualBound()}, -1)
}

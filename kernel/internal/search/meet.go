package search

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/meet"
)

// meeting is the state of the meet: a series of rounds with falling targets.
type meeting struct {
	priced    bool
	running   bool
	spent     board.Work // on estimates and plans too
	lastRound float64    // the estimate of the last round that finished

	overrun   float64    // how many times its prediction the last round took, at least 1
	finalWork float64    // the estimate of the round that would end the search, or 0
	share     float64    // of the exact work, beside the tree
	judgedAt  board.Work // the tree's work when share was set

	plan      *meet.Plan // of next, once made
	next      meet.Estimate
	nextFor   [2]int64 // the board's target and bound when next was chosen
	costs     meet.Costs
	estimator meet.Estimator
	planner   meet.Planner
	round     meet.Round
}

func (m *meeting) reset() {
	m.priced, m.running, m.spent, m.lastRound, m.nextFor = false, false, 0, 0, [2]int64{-1, -1}
	m.overrun, m.finalWork, m.share, m.judgedAt, m.plan = 1, 0, 0, 0, nil
}

// release frees the lists of a large round, which a reused Solver should not hold.
func (m *meeting) release() {
	if plan := m.round.Plan(); plan != nil && plan.Setup > float64(board.Millisecond) {
		m.running = false
		m.round.Release()
	}
}

// charge books the work of the estimates and plans made since the last call.
func (s *Solver) charge() {
	m := &s.meeting
	work := board.Work(m.estimator.Work + m.planner.Work)
	m.estimator.Work, m.planner.Work = 0, 0
	m.spent, s.spent = m.spent+work, s.spent+work
}

func (s *Solver) estimate(target int64) meet.Estimate {
	m := &s.meeting
	if !m.priced {
		m.priced = true
		m.costs.Set(&s.Instance, s.prices, s.board.Target())
		m.estimator.Work += float64(8 * len(s.Instance.Weight))
	}
	defer s.charge()
	return m.estimator.Estimate(&m.costs, target)
}

// leastMeetMemory is what the meet takes however low the limit. Below it the lists would come
// in chunks so small that listing them again would dwarf the search.
const leastMeetMemory = 1 << 20

// roundGrowth is how much larger than the last a round may be. Rounds start afresh,
// so small steps repeat work, and large ones overshoot the optimum.
const roundGrowth = 3

// nextRound chooses the round to run next, unless one is under way.
func (s *Solver) nextRound() meet.Estimate {
	m := &s.meeting
	if m.running && s.roundIsOutdated() {
		m.running = false
	}
	if state := [2]int64{s.board.Target(), s.board.Bound()}; !m.running && m.nextFor != state {
		m.nextFor, m.plan = state, nil
		m.next = s.roundWithin(state[1], max(roundGrowth*m.lastRound, float64(board.Millisecond)))
	}
	return m.next
}

// roundWithin returns the round with the lowest target, up to bound, whose work is
// within allowed, or the round that ends the search if that is not much dearer.
func (s *Solver) roundWithin(bound int64, allowed float64) meet.Estimate {
	low, high := s.board.Target(), bound
	final := s.estimate(low)
	if s.meeting.finalWork = final.Work * s.meeting.overrun; final.Work <= 2*allowed || low >= high {
		return final
	}
	best := s.estimate(high)
	for tries := 0; tries < 10 && high-low > 1 && best.Work < allowed/1.5; tries++ {
		// The work grows so fast that the search is on the logarithm of the distance.
		distance := math.Sqrt(float64(bound+1-low) * float64(bound+1-high))
		middle := min(max(bound+1-int64(distance), low+1), high-1)
		if estimate := s.estimate(middle); estimate.Work <= allowed {
			high, best = middle, estimate
		} else {
			low = middle
		}
	}
	if final.Work <= 2*best.Work {
		return final
	}
	return best
}

// meet runs the meet for a slice. It reports false if the next round is too large
// to plan, or its lists would take more than the given work to build.
func (s *Solver) meet(workers int, memory int64, work board.Work, setup float64) bool {
	m := &s.meeting
	s.settings.Host.Enter(Meeting)
	if estimate := s.nextRound(); !m.running {
		job := s.meetJob(workers, memory)
		if m.plan == nil && estimate.Work < 1000*setup {
			if m.plan = m.planner.Plan(&m.costs, estimate, job.Memory); m.plan == nil {
				m.next.Work = math.Inf(1)
			}
		}
		if s.charge(); m.plan == nil || m.plan.Setup > setup {
			return false
		}
		m.overrun = max(m.overrun, m.plan.Work/max(estimate.Work, float64(board.Millisecond))) // as where memory is short
		m.round.Start(job, m.plan)
		m.running = true
	}
	spent := m.round.Run(workers, work)
	m.spent, s.spent = m.spent+spent, s.spent+spent
	overrun := float64(m.round.Spent) / max(m.next.Work, float64(board.Millisecond))
	if m.overrun = max(m.overrun, overrun); m.round.Done() {
		m.running, m.lastRound, m.overrun = false, max(m.lastRound, m.next.Work), max(1, overrun)
	}
	return true
}

func (s *Solver) meetJob(workers int, memory int64) meet.Job {
	return meet.Job{Board: &s.board, Control: s.settings.Control, Tier: s.settings.Tier, Memory: max(memory, leastMeetMemory), Workers: workers}
}

// roundIsOutdated reports whether the round under way can prove nothing new, or a
// better choice has made a fresh round cheaper than the rest of it.
func (s *Solver) roundIsOutdated() bool {
	m := &s.meeting
	if m.plan.Target > s.board.Bound() {
		return true
	}
	target := s.board.Target()
	if target <= m.plan.Target || target == m.nextFor[0] {
		return false
	}
	m.nextFor = [2]int64{target, -1}
	return s.estimate(target).Work < m.next.Work*(1-float64(m.round.Spent)/m.plan.Work)
}

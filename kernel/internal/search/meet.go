package search

import (
	"fmt"
	"math"
	"os"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/meet"
)

var debug = os.Getenv("DEBUG") != ""

// meeting is the state of the meet: a series of rounds with falling targets.
type meeting struct {
	priced    bool
	running   bool
	spent     board.Work // on estimates and plans too
	lastRound float64    // the estimate of the last round that finished

	next      meet.Estimate
	nextFor   [2]int64 // the board's target and bound when next was chosen
	costs     meet.Costs
	estimator meet.Estimator
	planner   meet.Planner
	round     meet.Round
}

func (m *meeting) reset() {
	m.priced, m.running, m.spent, m.lastRound, m.nextFor = false, false, 0, 0, [2]int64{-1, -1}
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

// roundGrowth is how much larger than the last a round may be. Rounds start afresh,
// so small steps repeat work, and large ones overshoot the optimum.
const roundGrowth = 3

// nextRound chooses the next round: the lowest target that keeps it within
// roundGrowth of the last, or the one that ends the search if that is not much dearer.
func (s *Solver) nextRound() meet.Estimate {
	m, low, high := &s.meeting, s.board.Target(), s.board.Bound()
	if m.nextFor == [2]int64{low, high} {
		return m.next
	}
	m.nextFor = [2]int64{low, high}
	allowed := max(roundGrowth*m.lastRound, float64(board.Millisecond))
	final := s.estimate(low)
	if m.next = final; final.Work > 2*allowed && low < high {
		m.next = s.estimate(high)
		for range 10 {
			if high-low < 2 || m.next.Work > allowed/1.5 {
				break
			}
			// The work grows so fast that the search is on the distance's logarithm.
			top := s.board.Bound() + 1
			middle := min(max(top-int64(math.Sqrt(float64(top-low)*float64(top-high))), low+1), high-1)
			if estimate := s.estimate(middle); estimate.Work <= allowed {
				high, m.next = middle, estimate
			} else {
				low = middle
			}
		}
		if final.Work <= 2*m.next.Work {
			m.next = final
		}
	}
	return m.next
}

// meet runs the meet for a slice, and reports false if it has no round to run.
func (s *Solver) meet(workers int, memory int64, work board.Work) bool {
	m := &s.meeting
	s.settings.Host.Enter(Meeting)
	if m.running && s.roundIsOutdated() {
		m.running = false
	}
	if !m.running {
		estimate := s.nextRound()
		plan := m.planner.Plan(&m.costs, estimate, memory)
		if s.charge(); plan == nil {
			m.next.Work = math.Inf(1)
			return false
		}
		job := meet.Job{Board: &s.board, Control: s.settings.Control, Tier: s.settings.Tier, Memory: memory, Workers: workers}
		m.round.Start(job, plan)
		m.running = true
		if debug {
			fmt.Fprintf(os.Stderr, "%v round %d (board %d..%d) est %.3g plan %.3g setup %.3g hashed %d %s tree %d@%.3g guess %.3g\n", s.settings.Control.Elapsed(), s.Instance.Built(plan.Target), s.Instance.Built(s.board.Target()), s.Instance.Built(s.board.Bound()), estimate.Work, plan.Work, plan.Setup, len(plan.Hashed), m.round.Debug(), s.Instance.Built(s.tree.Bound()), float64(s.treeSpent), float64(s.guessing.spent))
		}
	}
	spent := m.round.Run(workers, work)
	m.spent, s.spent = m.spent+spent, s.spent+spent
	if m.round.Done() {
		m.running, m.lastRound = false, max(m.lastRound, m.next.Work)
		if debug {
			fmt.Fprintf(os.Stderr, "   done %v spent %.3g\n", s.settings.Control.Elapsed(), float64(m.round.Spent))
		}
	}
	return true
}

// roundIsOutdated reports whether the round under way can prove nothing new, or a
// better choice has made a fresh round cheaper than the rest of it.
func (s *Solver) roundIsOutdated() bool {
	m, plan := &s.meeting, s.meeting.round.Plan()
	if plan.Target > s.board.Bound() {
		return true
	}
	target := s.board.Target()
	if target <= plan.Target || target == m.nextFor[0] {
		return false
	}
	m.nextFor = [2]int64{target, -1}
	return s.estimate(target).Work < m.next.Work*(1-float64(m.round.Spent)/plan.Work)
}

package search

import (
	"errors"
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/meet"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/lp"
)

// MeetLeads reports whether the last search found the meet stronger than the tree.
func (s *Solver) MeetLeads() bool { return s.meeting.share > 0.5 }

// Frontier cuts what Begin left open into about the given number of boxes.
func (s *Solver) Frontier(boxes int) []lp.Snapshot {
	if s.Closed() {
		return nil
	}
	return s.tree.Frontier(boxes)
}

// Ladder is a series of rounds with falling targets, which several machines can
// share. Each runs its share of every round, until its own best choice makes the
// next one pointless. The first to stop does so after a round that all have run, so
// together they have seen every choice that is as good as the best of theirs.
type Ladder struct {
	Prices []float64     `json:"prices"`
	Rounds []meet.Design `json:"rounds"`
}

// Ladder designs the rounds from a bound, as built, down to the target. Begin must
// have run without presolve, on an instance with its profits divided, because that
// is the instance that RunShare will see. It returns nil if the meet does not suit.
func (s *Solver) Ladder(bound int64) *Ladder {
	const growth = 4
	if s.Closed() {
		return nil
	}
	m, ladder := &s.meeting, &Ladder{Prices: slices.Clone(s.prices)}
	memory := s.meetJob(s.settings.Host.Means()).Memory
	bound = max(s.board.Target(), min(s.board.Bound(), s.Instance.AtLeast(bound+1)-1))
	for allowed := float64(150 * board.Millisecond); bound >= s.board.Target(); {
		estimate := s.roundWithin(bound, allowed)
		plan := m.planner.Plan(&m.costs, estimate, memory)
		if plan == nil {
			return nil
		}
		ladder.Rounds = append(ladder.Rounds, plan.Design)
		bound, allowed = estimate.Target-1, growth*max(allowed/growth, estimate.Work)
		if allowed > 1e16 { // months on one core: the rest would never be reached
			break
		}
	}
	return ladder
}

// RunShare runs one share of a ladder, in place of Begin and Run. The bound then
// holds for the whole instance only together with the other shares' bounds.
func (s *Solver) RunShare(settings Settings, ladder *Ladder, share, shares int) error {
	in, m := &s.Instance, &s.meeting
	unfit := func(price float64) bool { return !(price >= 0 && price < math.MaxFloat32) }
	if len(ladder.Prices) != in.Dims() || slices.ContainsFunc(ladder.Prices, unfit) || shares > meet.MostShares || in.Overfull() {
		return errors.New("its prices do not fit the problem")
	}
	presolve.DivideProfits(in)
	s.reset(settings)
	s.setBoard()
	settings.Host.Enter(Meeting)
	defer m.release()
	for _, design := range ladder.Rounds {
		if s.Over() {
			break
		}
		job := s.meetJob(settings.Host.Means())
		m.costs.Set(in, ladder.Prices, design.Target)
		plan, err := m.planner.Restore(&m.costs, design, job.Memory)
		if err != nil {
			return err
		}
		job.Share, job.Shares = share, shares
		m.round.Start(job, plan)
		m.round.Run(job.Workers, board.Unlimited/4)
	}
	return nil
}

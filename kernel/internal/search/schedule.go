package search

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

const (
	firstSlice = 100 * board.Microsecond
	longSlice  = 100 * board.Millisecond // for each worker
	// Until this much work is spent, everything runs on the calling goroutine.
	serialWork = 2 * board.Millisecond
	// outOfReach is the predicted work from which a proof is not to be expected.
	outOfReach = float64(1000 * board.Second)
)

// step gives one slice to the technique that is behind its share. It looks only at
// counted work, never at the clock, so one worker always does the same.
func (s *Solver) step() {
	workers, memory := s.settings.Host.Means()
	// Each worker holds a copy of the relaxation, and about as much again.
	workers = int(max(1, min(int64(workers), memory/(16*int64(len(s.Instance.Weight)+5*s.Instance.Items())))))
	if s.spent < serialWork {
		workers = 1
	}
	work, method := min(max(s.spent/4, firstSlice), longSlice*int64(workers)), s.settings.Method
	if method == Auto || method == Meet {
		memory /= 2 // for each of the tree and the meet
	}
	switch {
	case method == Paper:
	case !s.guessing.begun:
		s.spent += s.guess(workers, work)
		return
	case method != Meet && s.spent < firstSlice: // the tree alone closes most small problems
	case s.settings.Presolve && s.tighten():
		return
	case s.guessingIsDue():
		s.spent += s.guess(workers, work/4)
		return
	case method == Meet && !s.HandedOver:
		s.HandedOver = !s.meetSuits() || !s.meet(workers, memory, work, math.Inf(1))
		return
	case method != Tree && s.meetIsDue() && s.meet(workers, memory, work, float64(s.spent)):
		return
	}
	s.settings.Host.Enter(Branching)
	spent := s.tree.Run(bblp.Slice{Workers: workers, Work: work, Memory: memory})
	s.spent, s.treeSpent = s.spent+spent, s.treeSpent+spent
}

// guessingIsDue gives the heuristics a small share, and more while they are winning
// or no proof is in sight. The meet finds good choices itself, so they get least
// while it leads.
func (s *Solver) guessingIsDue() bool {
	g, m := &s.guessing, &s.meeting
	share := 0.06
	switch {
	case s.spent < board.Millisecond:
		return false
	case m.finalWork > outOfReach && s.spent > 500*board.Millisecond && g.spent < 8*g.lastWin+board.Second:
		share = 0.5
	case m.finalWork <= outOfReach && (m.share > 0.5 || s.settings.Method == Meet):
		share = 0.03
	case g.spent < 2*g.lastWin:
		share = 0.15
	}
	return float64(g.spent) < share*float64(s.spent)
}

// meetSuits reports whether the next round is worth running with no tree beside it.
func (s *Solver) meetSuits() bool {
	m, next := &s.meeting, s.nextRound()
	switch work := next.Work * m.overrun; {
	case work > 10*outOfReach, next.Swamped && work > float64(10*board.Second):
		return false
	default:
		return m.overrun < 8 || m.spent < 50*board.Millisecond
	}
}

// meetIsDue divides the exact work between the tree and the meet. It compares what
// the tree has spent with what the meet would need for the step that the tree is on;
// the cheaper gets most, and neither starves. The tree's bound lags behind its progress,
// as it dives, so the two are level when the meet looks 25 times cheaper.
func (s *Solver) meetIsDue() bool {
	const leastShare, levelAt = 0.06, 25
	m := &s.meeting
	if s.treeSpent < board.Millisecond+16*int64(len(s.Instance.Weight)) {
		return false
	}
	if s.treeSpent > m.judgedAt+m.judgedAt/2 {
		m.judgedAt = s.treeSpent
		advantage := float64(s.treeSpent) / (m.overrun * s.estimate(s.tree.Bound()).Work)
		m.share = min(max(1/(1+math.Sqrt(levelAt/advantage)), leastShare), 1-leastShare)
		m.finalWork = m.overrun * s.estimate(s.board.Target()).Work
	}
	return m.finalWork < float64(s.spent) && m.overrun < 4 || float64(m.spent) < m.share*float64(m.spent+s.treeSpent)
}

package search

import (
	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

const (
	// Until this much work is spent, everything runs on the calling goroutine.
	serialWork = 2 * board.Millisecond
	firstSlice = 100 * board.Microsecond
	longSlice  = 100 * board.Millisecond // for each worker
)

var guessShare = bblp.Env("GS", 10)

// step gives one slice to the technique that is most behind its share. It looks
// only at counted work, never at the clock, so one worker always does the same.
func (s *Solver) step() {
	workers, memory := s.settings.Host.Means()
	if s.spent < serialWork {
		workers = 1
	}
	work := min(max(s.spent/4, firstSlice), longSlice*int64(workers))
	method, g := s.settings.Method, &s.guessing
	switch {
	case method == Paper:
	case s.spent < firstSlice && method != Meet:
	case s.settings.Presolve && s.tighten():
		return
	case !g.begun || s.spent > board.Millisecond && 100*g.spent < guessShare*s.spent:
		s.spent += s.guess(workers, work/4)
		return
	case method == Meet || method == Auto && s.meeting.spent < 3*s.treeSpent && s.spent > board.Millisecond:
		if s.meet(workers, memory, work) {
			return
		}
	}
	s.settings.Host.Enter(Branching)
	spent := s.tree.Run(bblp.Slice{Workers: workers, Work: work, Memory: memory})
	s.spent, s.treeSpent = s.spent+spent, s.treeSpent+spent
}

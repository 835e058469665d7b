package search

import (
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/heuristics"
)

// guessing is the state of the primal heuristics.
type guessing struct {
	begun   bool
	spent   board.Work
	lastWin board.Work // spent, when they last improved the best choice

	guide heuristics.Guide
	local heuristics.Local
	cores []*heuristics.Core
	ready int // how many cores are started on this guide
}

func (g *guessing) reset() { g.begun, g.spent, g.lastWin, g.ready = false, 0, 0, 0 }

// guess runs the heuristics for a slice, and returns the work spent.
func (s *Solver) guess(workers int, work board.Work) (spent board.Work) {
	g, before := &s.guessing, s.board.Profit()
	s.settings.Host.Enter(Guessing)
	if g.begun {
		spent = s.searchCores(workers, work)
	} else {
		g.begun = true
		g.guide.Set(&s.Instance, &s.root)
		spent = g.local.Run(&g.guide, &s.board, s.settings.Control)
	}
	if g.spent += spent; s.board.Profit() > before {
		g.lastWin = g.spent
	}
	return spent
}

func (s *Solver) searchCores(workers int, work board.Work) board.Work {
	g := &s.guessing
	for ; g.ready < workers; g.ready++ {
		if g.ready == len(g.cores) {
			g.cores = append(g.cores, new(heuristics.Core))
		}
		job := heuristics.Job{Guide: &g.guide, Board: &s.board, Control: s.settings.Control, Tier: s.settings.Tier}
		g.cores[g.ready].Start(job, uint64(g.ready))
	}
	var spent atomic.Int64
	board.FanOut(workers, workers, func(i int) { spent.Add(g.cores[i].Run(max(1, work/int64(workers)))) })
	return spent.Load()
}

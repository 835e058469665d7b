package search

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/reach"
)

// tightening is the dear part of presolve. Each step runs once, when the search has
// spent as much as it costs, so it never much delays a problem that does not need it.
type tightening struct {
	lowered, rounded, programmed, levelled bool

	totals, sums reach.Set
	programme    presolve.Programme
	levels       presolve.Levels
	levelSearch  *Solver
	levelling    bool // levelSearch is under way
}

func (t *tightening) reset() {
	t.lowered, t.rounded, t.programmed, t.levelled, t.levelling = false, false, false, false, false
}

// tighten runs one step that is due, and reports whether there was one.
func (s *Solver) tighten() bool {
	t, in := &s.tightening, &s.Instance
	_, memory := s.settings.Host.Means()
	due := func(done *bool, work, bytes float64) bool {
		if *done || work > 2*float64(s.spent) || bytes > max(float64(memory)/4, 1<<16) {
			return false
		}
		*done = true
		s.spent += board.Work(work)
		s.settings.Host.Enter(Presolving)
		return true
	}
	dim, programmeWork, programmeBytes := s.bindingDim()
	capacityWork, bound := presolve.CapacityWork(in), s.board.Bound()
	switch {
	case t.levelling:
		s.stepLevels()
	case due(&t.rounded, reach.Work(in, bound), float64(bound)/4):
		if t.totals.Build(in, in.ProfitRow(), bound, s.stopped) {
			s.board.RoundTo(&t.totals)
		}
	case due(&t.lowered, capacityWork, 16*capacityWork/float64(in.Items())):
		// Queued nodes stay valid: they are loaded against the capacities of the day.
		if presolve.LowerCapacities(in, &t.sums, s.stopped) {
			s.restartRoot()
		}
	case dim >= 0 && due(&t.programmed, programmeWork/2, programmeBytes):
		// The best choice on one dimension bounds the whole, and is optimal if it fits.
		if choice, ok := t.programme.Solve(in, dim, s.stopped); ok {
			s.board.Tighten(s.offer(choice))
		}
	case due(&t.levelled, float64(8*in.Items()), 0):
		if t.levels.Find(in) {
			s.beginLevels()
		}
	default:
		return false
	}
	return true
}

// bindingDim returns the one dimension that binds at the root, with the cost of its
// dynamic programme, or −1.
func (s *Solver) bindingDim() (dim int, work, bytes float64) {
	binding := 0
	for k, price := range s.prices {
		if price > 0 {
			dim = k
			binding++
		}
	}
	if binding != 1 && len(s.prices) != 1 {
		return -1, 0, 0
	}
	work, bytes = presolve.ProgrammeCost(&s.Instance, dim)
	return dim, work, bytes
}

// restartRoot follows a change of the constraints.
func (s *Solver) restartRoot() bool {
	s.guessing.reset()
	s.meeting.reset()
	return s.solveRoot()
}

// levelHost is a Solver as the host of its search for the highest level.
type levelHost struct {
	Host
	parent *Solver
	level  int64 // of the parent's best choice, or −1
}

func (h levelHost) Known() (int64, bool) { return h.level, h.level >= 0 }

func (h levelHost) Improved(pick []int32) { h.parent.offer(pick) }

func (s *Solver) beginLevels() {
	t := &s.tightening
	if t.levelSearch == nil {
		t.levelSearch = new(Solver)
	}
	settings := s.settings
	host := levelHost{Host: settings.Host, parent: s, level: -1}
	if choice, profit := s.board.Best(nil); profit != board.NoProfit {
		host.level = 0
		for _, item := range choice {
			host.level += t.levels.Of[item]
		}
	}
	settings.Host, settings.Report, settings.Gap = host, true, board.Gap{}
	t.levelSearch.Instance.CopyFrom(&s.Instance, t.levels.Of, s.Instance.Sparse())
	t.levelSearch.Begin(settings)
	t.levelSearch.tightening.levelled, t.levelling = true, true
}

// stepLevels runs a slice of the search for the highest level. Once that is known,
// it becomes a dimension and the tree starts again.
func (s *Solver) stepLevels() {
	t, sub := &s.tightening, s.tightening.levelSearch
	if before := sub.spent; !sub.Over() {
		sub.step()
		s.spent += sub.spent - before
	}
	level, fits := sub.Bound()
	if !fits {
		s.board.Close()
		return
	}
	s.board.Tighten(t.levels.ProfitBound(level))
	if !sub.Closed() {
		return
	}
	sub.meeting.release()
	t.levelling, s.HandedOver = false, sub.HandedOver
	s.Instance.AddCut(t.levels.Of, level)
	if s.treeSpent = 0; s.restartRoot() {
		s.plantTree()
	}
}

package kernel

import (
	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/bins"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/counting"
	"github.com/mmkp/mmkp/kernel/internal/district"
	"github.com/mmkp/mmkp/kernel/internal/ejection"
	"github.com/mmkp/mmkp/kernel/internal/enumerate"
	"github.com/mmkp/mmkp/kernel/internal/heuristics"
	"github.com/mmkp/mmkp/kernel/internal/knapsacks"
	"github.com/mmkp/mmkp/kernel/internal/meet"
	"github.com/mmkp/mmkp/kernel/internal/programme"
	"github.com/mmkp/mmkp/kernel/internal/schedule"
	"github.com/mmkp/mmkp/kernel/internal/sieve"
	"github.com/mmkp/mmkp/kernel/internal/sifting"
	"github.com/mmkp/mmkp/kernel/internal/tabu"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/tighten"
)

// portfolio is the techniques of one method.
type portfolio struct {
	entries []schedule.Entry
	opening []schedule.Entry // what runs before the root
	scouts  []schedule.Entry // what runs during a long root
	meet    meet.Meet
}

// newPortfolio has a line for each technique: whether the method uses it, and the phase that its
// time is booked to. Where claims are level, the earlier goes first. A nested search is one that
// a technique runs.
func newPortfolio(method Method, nested bool) *portfolio {
	p := &portfolio{meet: meet.Meet{Alone: method == MethodMeet}}
	add := func(used bool, phase board.Phase, t technique.Technique) {
		if used {
			p.entries = append(p.entries, schedule.Entry{Technique: t, Phase: phase})
		}
	}
	inner := func() []schedule.Entry {
		if method == MethodMeet { // which might give up
			return newPortfolio(MethodAuto, true).entries
		}
		return newPortfolio(method, true).entries
	}
	modern := method != MethodPaper

	add(method == MethodAuto, board.Programming, new(programme.Programme))
	add(method == MethodAuto, board.Cutting, new(counting.Bonus))
	add(method == MethodAuto && !nested, board.Rooting, &sifting.Sifting{Techniques: inner})
	p.opening = p.entries
	add(modern, board.Presolving, new(tighten.Merging))
	add(method == MethodAuto, board.Branching, new(enumerate.Walk))
	add(modern, board.Guessing, new(heuristics.First))
	add(!modern, board.Branching, &bblp.Tree{Paper: true})
	add(modern && method != MethodMeet, board.Branching, new(bblp.Cutter))
	add(modern, board.Presolving, new(tighten.Rounding))
	add(modern, board.Presolving, new(tighten.Capacities))
	add(modern, board.Cutting, new(counting.Counting))
	add(modern && !nested, board.Presolving, &tighten.Levels{Techniques: inner})
	add(method == MethodAuto || method == MethodMeet, board.Meeting, &p.meet)
	add(method == MethodAuto, board.Knapsacking, new(bins.Search))
	add(method == MethodAuto, board.Knapsacking, new(knapsacks.Search))
	beforeScouts := len(p.entries)
	add(modern, board.Guessing, new(heuristics.Greedy))
	add(modern, board.Guessing, new(ejection.Search))
	p.scouts = p.entries[beforeScouts:]
	add(method == MethodAuto && !nested, board.Guessing, &district.Search{Techniques: inner})
	add(modern, board.Guessing, new(sieve.Sieve))
	add(modern, board.Guessing, new(tabu.Search))
	add(modern, board.Guessing, new(heuristics.Cores))
	return p
}

func (s *Solver) portfolio(method Method) *portfolio {
	if s.portfolios[method] == nil {
		s.portfolios[method] = newPortfolio(method, false)
	}
	return s.portfolios[method]
}

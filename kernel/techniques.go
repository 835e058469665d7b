package kernel

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/exact/assignment"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/exact/dp"
	"github.com/mmkp/mmkp/kernel/internal/exact/enumerate"
	"github.com/mmkp/mmkp/kernel/internal/exact/mitm"
	"github.com/mmkp/mmkp/kernel/internal/exact/multiknapsack"
	"github.com/mmkp/mmkp/kernel/internal/primal/ejection"
	"github.com/mmkp/mmkp/kernel/internal/primal/greedy"
	"github.com/mmkp/mmkp/kernel/internal/primal/lattice"
	"github.com/mmkp/mmkp/kernel/internal/primal/listmerge"
	"github.com/mmkp/mmkp/kernel/internal/primal/lns"
	"github.com/mmkp/mmkp/kernel/internal/primal/tabu"
	"github.com/mmkp/mmkp/kernel/internal/reduce/cardinality"
	"github.com/mmkp/mmkp/kernel/internal/reduce/sifting"
	"github.com/mmkp/mmkp/kernel/internal/reduce/tighten"
)

// portfolioEdit changes a new list of techniques, so that tests and benchmarks can force, drop, reorder and watch
// them. It is also applied to the lists of nested searches, which techniques run on subproblems.
type portfolioEdit func(entries []schedule.Entry, nested bool) []schedule.Entry

// newPortfolio returns fresh techniques for a method.
func newPortfolio(method Method, nested bool, edit portfolioEdit) []schedule.Entry {
	inner := func() []schedule.Entry {
		if method == MethodMeet { // which might give up
			return newPortfolio(MethodAuto, true, edit)
		}
		return newPortfolio(method, true, edit)
	}
	var entries []schedule.Entry
	add := func(used bool, entry schedule.Entry) {
		if used {
			entries = append(entries, entry)
		}
	}
	auto := method == MethodAuto
	modern := method != MethodPaper

	add(auto, schedule.Entry{
		Name: "dp", Technique: new(dp.Search), Phase: monitor.PhaseDP,
		Role: schedule.Exact, Stages: schedule.BeforeRoot | schedule.AfterRoot, HoldsMemory: true,
	})
	add(auto, schedule.Entry{
		Name: "cardinality-bonus", Technique: new(cardinality.Bonus), Phase: monitor.PhaseCuts,
		Role: schedule.Reduction, Stages: schedule.BeforeRoot | schedule.AfterRoot,
	})
	add(auto && !nested, schedule.Entry{
		Name: "sifting", Technique: &sifting.Sifting{Techniques: inner}, Phase: monitor.PhaseRoot,
		Role: schedule.Reduction, Stages: schedule.BeforeRoot,
	})
	add(modern, schedule.Entry{
		Name: "merge-classes", Technique: new(tighten.Merging), Phase: monitor.PhasePresolve,
		Role: schedule.Reduction,
	})
	add(auto, schedule.Entry{
		Name: "enumerate", Technique: new(enumerate.Search), Phase: monitor.PhaseTree,
		Role: schedule.Exact,
	})
	add(modern, schedule.Entry{
		Name: "rounding", Technique: &tabu.Search{Brief: true}, Phase: monitor.PhaseHeuristics,
		Role: schedule.Construction,
	})
	add(auto, schedule.Entry{
		Name: "fixing", Technique: new(tighten.Fixing), Phase: monitor.PhasePresolve,
		Role: schedule.Reduction,
	})
	add(auto && !nested, schedule.Entry{
		Name: "expanding-core", Technique: &lns.Expanding{Techniques: inner}, Phase: monitor.PhaseHeuristics,
		Role: schedule.Construction,
	})
	add(method == MethodPaper, schedule.Entry{
		Name: "paper", Technique: &bblp.Tree{Paper: true}, Phase: monitor.PhaseTree,
		Role: schedule.Exact, HoldsMemory: true,
	})
	add(auto || method == MethodBBLP, schedule.Entry{
		Name: "bblp", Technique: new(bblp.Cutter), Phase: monitor.PhaseTree,
		Role: schedule.Exact, HoldsMemory: true,
	})
	add(modern, schedule.Entry{
		Name: "reachable-capacities", Technique: new(tighten.Capacities), Phase: monitor.PhasePresolve,
		Role: schedule.Reduction,
	})
	add(modern, schedule.Entry{
		Name: "cardinality", Technique: new(cardinality.Counting), Phase: monitor.PhaseCuts,
		Role: schedule.Reduction,
	})
	add(modern && !nested, schedule.Entry{
		Name: "profit-levels", Technique: &tighten.Levels{Techniques: inner}, Phase: monitor.PhasePresolve,
		Role: schedule.Reduction, HoldsMemory: true,
	})
	add(auto || method == MethodMeet, schedule.Entry{
		Name: "mitm", Technique: &mitm.Search{Alone: method == MethodMeet}, Phase: monitor.PhaseMITM,
		Role: schedule.Exact, HoldsMemory: true,
	})
	add(auto, schedule.Entry{
		Name: "multiknapsack", Technique: new(multiknapsack.Search), Phase: monitor.PhaseLagrangian,
		Role: schedule.Exact, HoldsMemory: true,
	})
	add(auto, schedule.Entry{
		Name: "assignment", Technique: new(assignment.Search), Phase: monitor.PhaseLagrangian,
		Role: schedule.Exact, HoldsMemory: true,
	})
	add(modern, schedule.Entry{
		Name: "greedy", Technique: new(greedy.Search), Phase: monitor.PhaseHeuristics,
		Role: schedule.Construction, Stages: schedule.DuringRoot | schedule.AfterRoot,
	})
	add(modern, schedule.Entry{
		Name: "ejection", Technique: new(ejection.Search), Phase: monitor.PhaseHeuristics,
		Role: schedule.Primal, Stages: schedule.DuringRoot | schedule.AfterRoot, HoldsMemory: true,
	})
	add(auto && !nested, schedule.Entry{
		Name: "lns", Technique: &lns.Search{Techniques: inner},
		Phase: monitor.PhaseHeuristics, Role: schedule.Primal, HoldsMemory: true,
	})
	add(modern && !nested, schedule.Entry{
		Name: "lattice", Technique: new(lattice.Search), Phase: monitor.PhaseHeuristics,
		Role: schedule.Primal,
	})
	add(modern && !nested, schedule.Entry{
		Name: "diving", Technique: new(bblp.Diver), Phase: monitor.PhaseHeuristics,
		Role: schedule.Primal,
	})
	add(modern, schedule.Entry{
		Name: "listmerge", Technique: new(listmerge.Search), Phase: monitor.PhaseHeuristics,
		Role: schedule.Primal, HoldsMemory: true,
	})
	add(modern, schedule.Entry{
		Name: "tabu", Technique: new(tabu.Search), Phase: monitor.PhaseHeuristics,
		Role: schedule.Primal,
	})

	if edit != nil {
		return edit(entries, nested)
	}
	return entries
}

// techniques returns the solver's techniques for a method. They keep their buffers from solve to solve.
func (s *Solver) techniques(method Method) []schedule.Entry {
	if edit := s.options.editPortfolio; edit != nil {
		return newPortfolio(method, false, edit)
	}
	if s.portfolios[method] == nil {
		s.portfolios[method] = newPortfolio(method, false, nil)
	}
	return s.portfolios[method]
}

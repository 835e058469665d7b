package kernel

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/search"
)

// Solve finds the best choice of a problem. It is safe to call from many
// goroutines.
//
// An error means an invalid problem or option. A limit or a cancelled context is
// no error: the Result then has the best choice so far, and a bound that holds.
func Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	return new(Solver).Solve(ctx, problem, options)
}

// Solver keeps its buffers from one solve to the next, so a stream of small
// problems allocates little but its results. The zero value is ready to use, by one
// goroutine at a time, and must not be copied afterwards.
type Solver struct {
	problem Problem
	options Options
	ledger  ledger

	scaler  scaler
	search  search.Solver
	control board.Control
	host    host
}

// Solve is like the function [Solve].
func (s *Solver) Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	return s.solveAbove(ctx, problem, options, nil)
}

// solveAbove need not find choices that are no better than cutoff, if that is set.
func (s *Solver) solveAbove(ctx context.Context, problem Problem, options Options, cutoff *Number) (Result, error) {
	defer s.forget()
	if err := s.begin(ctx, problem, options, cutoff); err != nil {
		return Result{}, err
	}
	switch {
	case slices.ContainsFunc(problem.Classes, Class.impossible):
		s.ledger.tighten(nil)
	case !s.flatten(&s.problem):
		s.ledger.tighten(new(s.problem.greatestGain()))
		s.solveWide()
	case s.run(s.direct()) == pickRefused:
		return Result{}, errRefused
	}
	return s.result(), nil
}

var errRefused = errors.New("internal fault: the search returned a choice that fails the exact check")

func (c Class) impossible() bool { return len(c.Items) == 0 && !c.Optional }

// begin checks the input, starts the clock, and records the starting choice.
func (s *Solver) begin(ctx context.Context, problem Problem, options Options, cutoff *Number) error {
	if err := options.Validate(); err != nil {
		return err
	}
	s.control.Reset(ctx, options.TimeLimit, options.NodeLimit)
	s.problem, s.options = problem, options
	s.ledger = ledger{problem: &s.problem, cutoff: cutoff}
	s.host.begin(s)
	if err := problem.Validate(); err != nil {
		return err
	}
	if options.Start != nil {
		if err := s.problem.validateChoice(options.Start); err != nil {
			return fmt.Errorf("the start: %w", err)
		}
		if fits, _ := s.ledger.consider(slices.Clone(options.Start)); !fits {
			s.ledger.note("the start was not used: " + s.problem.firstBrokenLimit(options.Start))
		}
	}
	return nil
}

// forget drops the references to the caller's data.
func (s *Solver) forget() {
	s.problem, s.options, s.ledger, s.host.pass = Problem{}, Options{}, ledger{}, pass{}
}

// pass is one search, of the problem or of one derived from it.
type pass struct {
	problem    *Problem
	work       board.Work
	gapOffset  float64 // how far its gains are from being proportional to the objective
	restricted bool    // it lacks some choices that fit, so its bound says nothing
	screened   bool    // the exact check judges every choice that may be better

	// These translate to and from the user's problem, unless they are nil.
	choiceOf func([]int) []int
	boundOf  func(gain Number) Number
	gainOf   func(users Number) Number // rounded down
}

func (s *Solver) flatten(p *Problem) bool { return s.scaler.flatten(p, &s.search.Instance, &s.control) }

// greatestGain is the bound that ignores every limit.
func (p *Problem) greatestGain() Number {
	return p.extremeTotal(func(item *Item) Number { return p.gain(item.Value) }, 1)
}

func (s *Solver) direct() pass { return pass{problem: &s.problem, work: board.Unlimited} }

// outcome is what became of a pass's best pick.
type outcome uint8

const (
	noPick outcome = iota
	pickFits
	pickRefused // by the exact check on the user's problem
)

// run searches the flat instance of a pass, and enters the result in the ledger.
func (s *Solver) run(p pass) outcome {
	s.host.pass = p
	s.search.Begin(s.settings(p))
	s.ledger.noteOrbits(s.search.Orbits())
	s.search.Run(p.work)
	return s.collect()
}

func (s *Solver) collect() outcome {
	s.host.Enter(search.Phase(PhasePrepare))
	if s.search.HandedOver {
		s.ledger.note("the meet does not suit this problem, so the tree took over")
	}
	result := noPick
	if pick, found := s.search.Best(); found {
		result = pickRefused
		if fits, _ := s.ledger.consider(s.host.choice(pick)); fits {
			result = pickFits
		}
	}
	s.host.enterBound()
	return result
}

func (s *Solver) settings(p pass) search.Settings {
	o := &s.options
	return search.Settings{
		Host: &s.host, Control: &s.control, Method: search.Method(o.Method), Tier: o.Vector.tier(),
		Presolve: o.Presolve != Off && o.Method != MethodPaper && !p.screened,
		Screen:   p.screened,
		Symmetry: o.breaksSymmetry(),
		// A derived problem's best pick may fail the exact check, so see them all.
		Report: o.Progress != nil || p.choiceOf != nil,
		Gap:    board.Gap{Relative: o.Gap, Offset: p.gapOffset},
	}
}

// result reads the ledger.
func (s *Solver) result() Result {
	l := &s.ledger
	r := Result{Choice: l.choice, RoundingLoss: l.roundingLoss()}
	if l.choice != nil {
		r.Status, r.Objective, r.Usage = Feasible, new(l.evaluation.Objective), l.evaluation.Usage
		r.Items = s.problem.itemNames(l.choice)
	}
	if l.bound != nil {
		r.Bound = new(s.problem.gain(*l.bound))
	}
	switch {
	case l.bound == nil:
		r.Status = Infeasible
	case !l.proved():
		r.Stop = s.stopReason()
	case l.choice != nil:
		r.Status = Optimal
	}
	if r.Stop == StopRounding && l.choice != nil {
		r.RoundingLoss = new(l.bound.Sub(l.gain()))
	}
	if s.options.breaksSymmetry() {
		r.Orbits = append([]int{}, l.orbits...)
	}
	if r.Status == Infeasible && l.cutoff == nil {
		s.explainInfeasible()
	}
	r.Notes, r.Stats = l.notes, s.host.stats()
	return r
}

func (s *Solver) stopReason() Stop {
	switch s.control.Reason() {
	case board.OutOfTime:
		return StopTime
	case board.OutOfNodes:
		return StopNodes
	case board.Cancelled:
		return StopCancelled
	}
	if s.options.Gap > 0 && s.search.Closed() {
		return StopGap
	}
	return StopRounding
}

func (p *Problem) itemNames(choice []int) (names []string) {
	for i, j := range choice {
		if j < 0 || p.Classes[i].Items[j].Name == "" {
			continue
		}
		if names == nil {
			names = make([]string, len(choice))
		}
		names[i] = p.Classes[i].Items[j].Name
	}
	return names
}

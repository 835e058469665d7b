package kernel

import (
	"context"
	"fmt"

	"github.com/mmkp/mmkp/internal/stream"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
)

// forPart, as the number of choices wanted, asks for the lowering that stored parts refer to.
const forPart = 0

// begin starts the clock, checks the input, and opens the pool on the problem without its counts. The search will
// want so many of the best choices; Unlimited keeps them all.
func (s *Solver) begin(ctx context.Context, problem Problem, options Options, wanted int) (err error) {
	if err := options.Validate(); err != nil {
		return err
	}
	s.problem = *problem.view()
	s.startClock(ctx, options)
	if err := s.problem.Validate(); err != nil {
		return err
	}
	switch {
	case wanted == forPart:
		s.lowering, err = multiplicity.LowerStored(&s.problem)
	case options.Start != nil || options.StartTaken != nil: // it need not be among the best
		s.lowering, err = multiplicity.LowerBest(&s.problem, Unlimited)
	default:
		s.lowering, err = multiplicity.LowerBest(&s.problem, wanted)
	}
	if err != nil {
		return err
	}
	s.pool.Request = solutions.Request{Problem: s.lowering.Problem, Gap: options.Gap}
	if options.Progress != nil || options.Incoming != nil || options.Outgoing != nil {
		s.pool.OnReport = s.report
	}
	return s.useStart(options.Start, viewTaken(options.StartTaken))
}

// useStart gives the pool the user's start, if there is one in either form.
func (s *Solver) useStart(choice []int, start []model.Taken) error {
	switch {
	case choice != nil:
		if err := s.problem.ValidateChoice(choice); err != nil {
			return fmt.Errorf("Options.Start: %w", err)
		}
		start = model.TakenOf(choice)
	case start != nil:
		if err := s.problem.ValidateTaken(start); err != nil {
			return fmt.Errorf("Options.StartTaken: %w", err)
		}
	default:
		return nil
	}
	s.pool.Hint = s.lowered(start)
	if e := s.problem.EvaluateTaken(start); e.Feasible {
		s.pool.Consider(s.pool.Hint)
	} else {
		s.pool.Note("the start was not used: %s", s.problem.FirstBrokenLimit(e))
	}
	return nil
}

// lowered returns a valid list of the user's items as a choice of the pool's problem.
func (s *Solver) lowered(taken []model.Taken) []int {
	if s.lowering.Problem == &s.problem {
		return s.stated(taken).Choice
	}
	return s.lowering.Choice(taken)
}

func (s *Solver) startClock(ctx context.Context, options Options) {
	s.options = options
	s.sharers = stream.Busy(ctx)
	s.control.OnPhase = nil
	if options.OnPhase != nil {
		s.control.OnPhase = func(phase monitor.Phase) { s.options.OnPhase(Phase(phase)) }
	}
	s.control.Reset(ctx, options.TimeLimit, options.NodeLimit)
}

// forget drops the references to the caller's data.
func (s *Solver) forget() {
	s.problem = model.Problem{}
	s.options = Options{}
	s.lowering = multiplicity.Lowering{}
	s.pool = solutions.Pool{}
}

func (s *Solver) settings() search.Settings {
	o := &s.options
	// A list is made from the symmetric copies of each choice, which could be repeats without number.
	repeats := s.pool.Lists() && s.lowering.Spellings == multiplicity.MaxSpellings
	settings := search.Settings{
		Control:    &s.control,
		Techniques: s.techniques(o.Method),
		Tier:       o.Vector.tier(),
		Resources:  s.resources(),
		Presolve:   o.Presolve != Off && o.Method != MethodPaper,
		Symmetry:   o.breaksSymmetry() && !repeats,
		NoRounding: o.Method == MethodPaper,
	}
	if o.Method == MethodMeet {
		settings.Fallback = func() []schedule.Entry { return s.techniques(MethodAuto) }
	}
	return settings
}

func (s *Solver) resources() monitor.Resources {
	return monitor.Resources{Workers: s.options.Workers, Memory: s.options.MemoryLimit, Sharers: s.sharers}
}

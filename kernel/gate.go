package kernel

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Every choice leaves the package through this file. The search works on lowered, rounded and restricted
// problems; here the choice is checked on the problem as the user stated it, and its status follows from
// its exact objective and bound alone. A choice that fails is an internal error, never a result.

// resultChecker is a [Problem.Origin] that can check a result on the model that the problem was made from.
type resultChecker interface {
	CheckResult(*Problem, *Result) error
}

func internalError(err error) error {
	return fmt.Errorf("internal error: a choice that was found fails the final check: %w", err)
}

// certify returns the result of an entry of the lowered problem, given a bound on the gain of its rivals.
func (s *Solver) certify(entry *solutions.Entry, bound decimal.Number) (Result, error) {
	if s.lowering.Problem != &s.problem {
		return s.certifyTaken(s.lowering.Lift(entry.Choice), entry.Gain, bound)
	}
	if err := s.problem.ValidateChoice(entry.Choice); err != nil {
		return Result{}, internalError(err)
	}
	evaluation := entry.Evaluation
	if entry.Problem != &s.problem { // else that is already the exact check on the user's problem
		evaluation = s.problem.Evaluate(entry.Choice)
	}
	return s.judge(Result{Choice: entry.Choice}, evaluation, entry.Gain, bound)
}

// certifyTaken is certify for a list of the user's items, which the search holds to be worth a gain.
func (s *Solver) certifyTaken(taken []model.Taken, gain, bound decimal.Number) (Result, error) {
	if err := s.problem.ValidateTaken(taken); err != nil {
		return Result{}, internalError(err)
	}
	return s.judge(s.stated(taken), s.problem.EvaluateTaken(taken), gain, bound)
}

// judge completes a result that holds only a choice, from that choice's evaluation on the user's problem.
func (s *Solver) judge(r Result, e model.Evaluation, gain, bound decimal.Number) (Result, error) {
	switch {
	case !e.Feasible:
		return Result{}, internalError(errors.New(s.problem.FirstBrokenLimit(e)))
	case s.problem.Gain(e.Objective).Cmp(gain) != 0 || gain.Cmp(bound) > 0:
		return Result{}, internalError(fmt.Errorf("it is worth %s, but the search gave %s and the bound %s",
			e.Objective, s.problem.Gain(gain), s.problem.Gain(bound)))
	case gain.Cmp(bound) == 0:
		r.Status = Optimal
	default:
		r.Status = Feasible
	}
	r.Objective = new(Number(e.Objective))
	r.Bound = new(Number(s.problem.Gain(bound)))
	r.Usage = publicUsage(e.Usage)
	r.Items = s.itemNames(r.Choice, r.Taken)
	if origin, ok := s.problem.Origin.(resultChecker); ok {
		shown := r // a copy, so that r stays off the heap
		if err := origin.CheckResult(publicProblem(&s.problem), &shown); err != nil {
			return Result{}, internalError(err)
		}
	}
	return r, nil
}

// certifyNearest is for a choice that may break limits, but no class's counts. A fault is left in the pool.
func (s *Solver) certifyNearest(taken []model.Taken) *Nearest {
	if err := s.problem.ValidateTaken(taken); err != nil {
		s.pool.Err = internalError(err)
		return nil
	}
	r, e := s.stated(taken), s.problem.EvaluateTaken(taken)
	if e.Feasible {
		s.pool.Err = internalError(fmt.Errorf("%v fits a problem that was held to be infeasible", taken))
		return nil
	}
	return &Nearest{
		Choice: r.Choice, Taken: r.Taken, Items: s.itemNames(r.Choice, r.Taken),
		Objective: Number(e.Objective), Usage: publicUsage(e.Usage),
	}
}

// stated returns a result with only Choice or Taken, whichever the problem calls for.
func (s *Solver) stated(taken []model.Taken) Result {
	if s.problem.TakesSeveral() {
		return Result{Taken: publicTaken(taken)}
	}
	choice := slices.Repeat([]int{-1}, len(s.problem.Classes))
	for _, t := range taken {
		if t.Count > 0 {
			choice[t.Class] = t.Item
		}
	}
	return Result{Choice: choice}
}

// itemNames returns [Result.Items].
func (s *Solver) itemNames(choice []int, taken []Taken) (names []string) {
	name := func(at, class, item int) {
		if item < 0 || s.problem.Classes[class].Items[item].Name == "" {
			return
		}
		if names == nil {
			names = make([]string, len(choice)+len(taken))
		}
		names[at] = s.problem.Classes[class].Items[item].Name
	}
	for class, item := range choice {
		name(class, class, item)
	}
	for at, t := range taken {
		name(at, t.Class, t.Item)
	}
	return names
}

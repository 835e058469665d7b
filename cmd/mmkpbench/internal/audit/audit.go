// Package audit holds a stored solution's claims against its problem, in exact arithmetic.
package audit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// Check adds up a solution's choice. The error joins each limit that it breaks and each claim that is false.
// There are no totals if the choice is none of this problem's, or if the solution rightly has none.
func Check(p kernel.Problem, s format.Solution) (totals *kernel.Evaluation, err error) {
	var e kernel.Evaluation
	switch {
	case s.Choice == nil && s.Taken == nil:
		if s.Status != kernel.Optimal && s.Status != kernel.Feasible && s.Name != "" {
			return nil, nil
		}
		err = errors.New("the solution has no choice")
	case s.Variables != nil && format.VariablesOf(p, s.Choice, s.Taken) != nil:
		e, err = format.CheckVariables(p, s.Variables) // a model may have solutions that its problem lacks
	case s.Taken != nil:
		e, err = kernel.CheckTaken(p, s.Taken)
	default:
		e, err = kernel.Check(p, s.Choice)
	}
	if err != nil {
		return nil, err
	}
	s = inSeconds(p, s, e.Objective)
	faults := misnamed(p, s)
	for k, usage := range e.Usage {
		if usage.Slack != nil && usage.Slack.Sign() < 0 {
			faults = append(faults, fmt.Errorf("%q totals %s, which misses its limit by %s",
				format.DimensionName(p, k), usage.Used, usage.Slack.Neg()))
		}
	}
	if s.Objective != nil && s.Objective.Cmp(e.Objective) != 0 {
		faults = append(faults,
			fmt.Errorf("the solution states the objective %s, but its choice has %s", s.Objective, e.Objective))
	}
	if s.Bound != nil && Better(p, e.Objective, *s.Bound) {
		faults = append(faults,
			fmt.Errorf("the choice has %s, which is past the stated bound %s", e.Objective, s.Bound))
	}
	return &e, errors.Join(faults...)
}

// inSeconds converts the objective and the bound of a solution that states a total of times in days, as earlier
// releases did for a workbook. Those days were floats, so they may be off by a millisecond for each item.
func inSeconds(p kernel.Problem, s format.Solution, objective kernel.Number) format.Solution {
	isTime := strings.Contains(format.ObjectiveText(p, objective), ":")
	if !isTime || s.Objective == nil || s.Objective.Cmp(objective) == 0 {
		return s
	}
	const secondsPerDay, secondsOffPerItem = 24 * 60 * 60, 0.001
	items := float64(len(s.Choice))
	for _, t := range s.Taken {
		items += float64(t.Count)
	}
	day := kernel.Int(secondsPerDay)
	if math.Abs(s.Objective.Mul(day).Sub(objective).Float64()) > items*secondsOffPerItem {
		return s
	}
	if s.Bound != nil {
		s.Bound = new(objective.Add(s.Bound.Sub(*s.Objective).Mul(day)))
	}
	s.Objective = &objective
	return s
}

// Better reports whether one objective is strictly better than another.
func Better(p kernel.Problem, a, b kernel.Number) bool {
	return p.Minimize && a.Cmp(b) < 0 || !p.Minimize && a.Cmp(b) > 0
}

// misnamed finds the items that the solution knows by other names, as it does if the
// problem's rows have moved since.
func misnamed(p kernel.Problem, s format.Solution) (faults []error) {
	for at, called := range s.Items {
		class, item := at, -1
		if at < len(s.Taken) {
			class, item = s.Taken[at].Class, s.Taken[at].Item
		} else if s.Taken == nil && at < len(s.Choice) {
			item = s.Choice[at]
		}
		if item < 0 || called == "" {
			continue
		}
		if name := p.Classes[class].Items[item].Name; name != "" && name != called {
			faults = append(faults, fmt.Errorf("item %d of class %q is %q, but the solution calls it %q", item,
				format.ClassName(p, class), name, called))
		}
	}
	return faults
}

// Match returns the problem of the solution at a place in its file. It tries, in order: the problem at that
// place, if it has the solution's name and there are as many problems as solutions; the first problem of that
// name, or the only problem; and the problem at that place, if there are as many.
func Match(problems []kernel.Problem, solutions []format.Solution, at int) (kernel.Problem, bool) {
	named := func(p kernel.Problem) bool { return p.Name == solutions[at].Name || len(problems) == 1 }
	first := slices.IndexFunc(problems, named)
	switch {
	case len(problems) == len(solutions) && (first < 0 || named(problems[at])):
		return problems[at], true
	case first >= 0:
		return problems[first], true
	}
	return kernel.Problem{}, false
}

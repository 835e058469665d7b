package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/format/internal/jsondoc"
	"github.com/mmkp/mmkp/format/internal/mip"
	"github.com/mmkp/mmkp/kernel"
)

// Variable is the value of a variable of a model that was read from LP or MPS.
type Variable struct {
	Name  string
	Value kernel.Number
}

// Variables is a solution of such a model. In JSON it is an object.
type Variables []Variable

func isModel(p kernel.Problem) bool {
	_, ok := p.Origin.(*mip.Mapping)
	return ok
}

// VariablesOf returns the variables that a result's Choice or Taken makes non-zero, in the
// model's order. It returns nil if both are nil, or if p was not read from LP or MPS.
func VariablesOf(p kernel.Problem, choice []int, taken []kernel.Taken) Variables {
	mapping, ok := p.Origin.(*mip.Mapping)
	if !ok || choice == nil && taken == nil {
		return nil
	}
	return converted[Variable](mapping.Values(mip.TakenOf(choice, taken)))
}

// converted goes between the public type and the internal one.
func converted[To, From Variable | mip.Value](from []From) []To {
	to := make([]To, len(from))
	for i := range from {
		to[i] = To(from[i])
	}
	return to
}

var errNoModel = errors.New("the solution names variables, but the problem is not from an LP or MPS file")

// CheckVariables is [kernel.Check] for a solution of the model that p was read from. A variable that is left out is 0,
// unless the others determine it.
//
// The problem may lack solutions that cannot be optimal, such as a fleet that is larger than any load needs. One of
// those is checked on the model's own rows. It has no Usage, and if it breaks a row, the error says which.
func CheckVariables(p kernel.Problem, variables Variables) (kernel.Evaluation, error) {
	mapping, ok := p.Origin.(*mip.Mapping)
	if !ok {
		return kernel.Evaluation{}, errNoModel
	}
	return mapping.Evaluate(p, converted[mip.Value](variables))
}

// ChoiceOf is the inverse of [VariablesOf]. It returns taken if p takes several items from a class, and otherwise
// choice. For a solution that p lacks, it returns the nearest choice; see [CheckVariables].
func ChoiceOf(p kernel.Problem, variables Variables) (choice []int, taken []kernel.Taken, err error) {
	mapping, ok := p.Origin.(*mip.Mapping)
	if !ok {
		return nil, nil, errNoModel
	}
	taken, err = mapping.Taken(p, converted[mip.Value](variables))
	if err != nil || p.TakesSeveral() {
		return nil, taken, err
	}
	choice = slices.Repeat([]int{-1}, len(p.Classes))
	for _, t := range taken {
		choice[t.Class] = t.Item
	}
	return choice, nil, nil
}

// allowForRepair restates the objective of a solution that was saved from a model with its floating-point noise, and
// which the repair has moved in its last digits.
func (s *Solution) allowForRepair(p kernel.Problem) {
	mapping, ok := p.Origin.(*mip.Mapping)
	if !ok || s.Objective == nil || s.Choice == nil && s.Taken == nil {
		return
	}
	e, err := CheckVariables(p, VariablesOf(p, s.Choice, s.Taken))
	if err != nil || !mapping.IsRepairOf(e.Objective, *s.Objective) {
		return
	}
	if s.Bound != nil && s.Bound.Cmp(*s.Objective) == 0 {
		s.Bound = &e.Objective
	}
	s.Objective = &e.Objective
}

// MarshalJSON writes an object, in order.
func (v Variables) MarshalJSON() ([]byte, error) {
	if v == nil {
		return []byte("null"), nil
	}
	text := append(make([]byte, 0, 16*len(v)+2), '{')
	for i, variable := range v {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(text, jsondoc.Quote(variable.Name)...), ':')
		text = append(text, variable.Value.String()...)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON reads an object of numbers, in order.
func (v *Variables) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	opening, err := decoder.Token()
	if err != nil || opening == nil {
		return err
	}
	if opening != json.Delim('{') {
		return errors.New(`"variables" must be an object, such as {"x": 1}`)
	}
	*v = (Variables{})
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		variable := Variable{Name: fmt.Sprint(name)}
		if err := decoder.Decode(&variable.Value); err != nil {
			return fmt.Errorf("the variable %q: %w", name, err)
		}
		*v = append(*v, variable)
	}
	return nil
}

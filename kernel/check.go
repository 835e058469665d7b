package kernel

import (
	"cmp"

	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Evaluation is the exact account of one choice.
type Evaluation struct {
	Feasible  bool // every dimension is within its limits
	Objective Number
	Usage     []Usage
}

// Check adds up a choice, in the form of [Result.Choice], in exact arithmetic
// on the problem as given. An error means that the problem is invalid or that
// the choice does not name an item of each class.
func Check(problem Problem, choice []int) (Evaluation, error) {
	if err := cmp.Or(problem.Validate(), problem.view().ValidateChoice(choice)); err != nil {
		return Evaluation{}, err
	}
	return publicEvaluation(problem.view().Evaluate(choice)), nil
}

// CheckTaken is [Check] for a choice in the form of [Result.Taken]. One that breaks a class's
// Take or an item's Copies is an error.
func CheckTaken(problem Problem, taken []Taken) (Evaluation, error) {
	if err := cmp.Or(problem.Validate(), problem.view().ValidateTaken(viewTaken(taken))); err != nil {
		return Evaluation{}, err
	}
	return publicEvaluation(problem.view().EvaluateTaken(viewTaken(taken))), nil
}

func publicEvaluation(e model.Evaluation) Evaluation {
	return Evaluation{Feasible: e.Feasible, Objective: Number(e.Objective), Usage: publicUsage(e.Usage)}
}

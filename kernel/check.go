package kernel

import "fmt"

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
	if err := problem.Validate(); err != nil {
		return Evaluation{}, err
	}
	if err := problem.validateChoice(choice); err != nil {
		return Evaluation{}, err
	}
	return problem.evaluate(choice), nil
}

func (p *Problem) validateChoice(choice []int) error {
	if len(choice) != len(p.Classes) {
		return fmt.Errorf("the choice has %d entries, but the problem has %d classes", len(choice), len(p.Classes))
	}
	for i, j := range choice {
		switch class := &p.Classes[i]; {
		case j == -1 && !class.Optional:
			return fmt.Errorf("the choice takes nothing from %s, which is not optional", p.classLabel(i))
		case j < -1 || j >= len(class.Items):
			return fmt.Errorf("the choice takes item %d of %s, which has %d items, counted from 0", j, p.classLabel(i), len(class.Items))
		}
	}
	return nil
}

// evaluate needs a valid problem and choice.
func (p *Problem) evaluate(choice []int) Evaluation {
	e := Evaluation{Feasible: true, Usage: make([]Usage, len(p.Dimensions))}
	for i, j := range choice {
		if j < 0 {
			continue
		}
		item := &p.Classes[i].Items[j]
		e.Objective = e.Objective.Add(item.Value)
		for k, weight := range item.Weights {
			e.Usage[k].Used = e.Usage[k].Used.Add(weight)
		}
	}
	slacks := make([]Number, len(p.Dimensions))
	for k, dimension := range p.Dimensions {
		usage := &e.Usage[k]
		usage.Name = dimension.Name
		if dimension.Max != nil {
			slacks[k], usage.Slack = dimension.Max.Sub(usage.Used), &slacks[k]
		}
		if dimension.Min != nil {
			if above := usage.Used.Sub(*dimension.Min); usage.Slack == nil || above.Cmp(slacks[k]) < 0 {
				slacks[k], usage.Slack = above, &slacks[k]
			}
		}
		e.Feasible = e.Feasible && slacks[k].Sign() >= 0
	}
	return e
}

package model

import (
	"fmt"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// Taken mirrors kernel.Taken.
type Taken struct{ Class, Item, Count int }

// TakenOf lists the items of a choice that has one or none of each class. It is not nil.
func TakenOf(choice []int) []Taken {
	taken := make([]Taken, 0, len(choice))
	for class, item := range choice {
		if item >= 0 {
			taken = append(taken, Taken{Class: class, Item: item, Count: 1})
		}
	}
	return taken
}

// Usage mirrors kernel.Usage.
type Usage struct {
	Name     string
	Used     decimal.Number
	Slack    *decimal.Number
	Min, Max *decimal.Number
}

// Evaluation is the exact account of one choice.
type Evaluation struct {
	Feasible  bool
	Objective decimal.Number
	Usage     []Usage
}

// Evaluate is the exact check. It needs a valid problem and choice.
func (p *Problem) Evaluate(choice []int) Evaluation {
	var few [16]decimal.Sum
	var objective decimal.Sum
	used := append(few[:0], make([]decimal.Sum, len(p.Dimensions))...)
	for i, j := range choice {
		if j < 0 {
			continue
		}
		item := &p.Classes[i].Items[j]
		objective.Add(item.Value)
		for at, weight := range item.Listed() {
			used[item.Dimension(at)].Add(weight)
		}
	}
	return p.account(objective.Total(), used)
}

// EvaluateTaken is Evaluate for a valid list of items with their counts.
func (p *Problem) EvaluateTaken(taken []Taken) Evaluation {
	var objective decimal.Sum
	used := make([]decimal.Sum, len(p.Dimensions))
	for _, t := range taken {
		item, count := &p.Classes[t.Class].Items[t.Item], decimal.Int(int64(t.Count))
		objective.Add(item.Value.Mul(count))
		for k, weight := range item.NonZeros {
			used[k].Add(weight.Mul(count))
		}
	}
	return p.account(objective.Total(), used)
}

func (p *Problem) account(objective decimal.Number, used []decimal.Sum) Evaluation {
	e := Evaluation{Feasible: true, Objective: objective, Usage: make([]Usage, len(p.Dimensions))}
	numbers := make([]decimal.Number, 0, 2*len(p.Dimensions)) // mostly one allocation, and none shared with the problem
	keep := func(n decimal.Number) *decimal.Number {
		numbers = append(numbers, n)
		return &numbers[len(numbers)-1]
	}
	for k, d := range p.Dimensions {
		usage := &e.Usage[k]
		usage.Name, usage.Used = d.Name, used[k].Total()
		if d.Max != nil {
			usage.Max, usage.Slack = keep(*d.Max), keep(d.Max.Sub(usage.Used))
		}
		if d.Min != nil {
			above := usage.Used.Sub(*d.Min)
			if usage.Slack == nil {
				usage.Slack = keep(above)
			} else if above.Cmp(*usage.Slack) < 0 {
				*usage.Slack = above
			}
			usage.Min = keep(*d.Min)
		}
		e.Feasible = e.Feasible && (usage.Slack == nil || usage.Slack.Sign() >= 0)
	}
	return e
}

// FirstBrokenLimit describes why a choice does not fit.
func (p *Problem) FirstBrokenLimit(e Evaluation) string {
	for k, usage := range e.Usage {
		if usage.Slack != nil && usage.Slack.Sign() < 0 {
			return fmt.Sprintf("its total of %s in %s misses the limit by %s", usage.Used, p.DimensionLabel(k),
				usage.Slack.Neg())
		}
	}
	return ""
}

// GreatestGain is the bound that ignores every limit. Each class must give one item or none.
func (p *Problem) GreatestGain() decimal.Number {
	var total decimal.Sum
	for i := range p.Classes {
		class := &p.Classes[i]
		var most decimal.Number
		for j := range class.Items {
			if gain := p.Gain(class.Items[j].Value); j == 0 && !class.Optional || gain.Cmp(most) > 0 {
				most = gain
			}
		}
		total.Add(most)
	}
	return total.Total()
}

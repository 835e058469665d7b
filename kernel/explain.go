package kernel

import (
	"fmt"

	"github.com/mmkp/mmkp/kernel/internal/board"
)

// explainInfeasible notes each class or dimension that is alone enough to make the
// problem infeasible.
func (s *Solver) explainInfeasible() {
	p, l := &s.problem, &s.ledger
	for i, class := range p.Classes {
		if class.impossible() {
			l.note(p.classLabel(i) + " has no item to take")
			return
		}
	}
	for k, d := range p.Dimensions {
		if why := s.whyUnmet(k, d); why != "" {
			l.note(p.dimensionLabel(k) + " cannot be met: " + why)
		}
	}
}

func (s *Solver) whyUnmet(k int, d Dimension) string {
	weight := func(item *Item) Number { return item.Weights[k] }
	if d.Max != nil {
		if least := s.problem.extremeTotal(weight, -1); least.Cmp(*d.Max) > 0 {
			return fmt.Sprintf("the least possible total is %s, above its upper limit %s", least, d.Max)
		}
	}
	if d.Min == nil {
		return ""
	}
	switch most := s.problem.extremeTotal(weight, 1); {
	case most.Cmp(*d.Min) < 0:
		return fmt.Sprintf("the greatest possible total is %s, below its lower limit %s", most, d.Min)
	case d.Max == nil:
		return ""
	case d.Min.Cmp(*d.Max) > 0:
		return fmt.Sprintf("its lower limit %s is above its upper limit %s", d.Min, d.Max)
	case len(s.problem.Dimensions) == 1 || s.windowIsEmpty(k):
		return fmt.Sprintf("no choice has a total from %s to %s", d.Min, d.Max)
	}
	return ""
}

// extremeTotal returns a row's greatest total for the sign 1, its least for −1.
func (p *Problem) extremeTotal(cell func(*Item) Number, sign int) (total Number) {
	for i := range p.Classes {
		class := &p.Classes[i]
		var extreme Number
		for j := range class.Items {
			if n := cell(&class.Items[j]); j == 0 && !class.Optional || n.Cmp(extreme) == sign {
				extreme = n
			}
		}
		total = total.Add(extreme)
	}
	return total
}

// windowIsEmpty reports whether a short search proves that no total of one dimension
// lies between its limits.
func (s *Solver) windowIsEmpty(k int) bool {
	alone := Problem{Dimensions: s.problem.Dimensions[k : k+1], Classes: make([]Class, len(s.problem.Classes))}
	for i, class := range s.problem.Classes {
		alone.Classes[i] = Class{Optional: class.Optional, Items: make([]Item, len(class.Items))}
		for j, item := range class.Items {
			alone.Classes[i].Items[j].Weights = item.Weights[k : k+1]
		}
	}
	if s.control.Stopped() || !s.flatten(&alone) {
		return false
	}
	s.host.pass = pass{}
	settings := s.settings(pass{})
	settings.Report, settings.Presolve = false, true
	s.search.Begin(settings)
	s.search.Run(20 * board.Millisecond)
	_, fits := s.search.Bound()
	return !fits
}

// firstBrokenLimit describes why a choice does not fit.
func (p *Problem) firstBrokenLimit(choice []int) string {
	for k, usage := range p.evaluate(choice).Usage {
		if usage.Slack != nil && usage.Slack.Sign() < 0 {
			return fmt.Sprintf("its total of %s in %s misses the limit by %s", usage.Used, p.dimensionLabel(k), usage.Slack.Neg())
		}
	}
	return ""
}

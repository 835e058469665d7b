package conflict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
)

// What a reader can take in.
const (
	maxNotes        = 100
	maxClassesNamed = 20 // in one note
)

// NoteCauses notes each class or dimension that is alone enough to make the problem infeasible.
func (q *Inquiry) NoteCauses() {
	if q.noteShortClasses() {
		return
	}
	p := q.Problem
	items, weights := p.Items()
	q.setup = monitor.Work(setupWork + setupItemWork*items + setupWeightWork*weights +
		setupDimensionWork*len(p.Dimensions))
	q.budget = causesWork
	q.spans = p.Spans()
	for k := 0; k < len(p.Dimensions) && len(q.alone) < maxNotes; k++ {
		if why := q.whyUnmet(k); why != "" {
			q.alone = append(q.alone, k)
			q.Pool.Note("%s", p.DimensionLabel(k)+" cannot be met: "+why)
			q.noteCounts(k)
		}
	}
}

// noteShortClasses notes the classes that have fewer items than they must give, and reports whether any has.
func (q *Inquiry) noteShortClasses() bool {
	short := 0
	for i := 0; i < len(q.Problem.Classes) && short < maxNotes; i++ {
		class := &q.Problem.Classes[i]
		switch {
		case class.Optional || multiplicity.Supply(class) >= class.Range().Min:
			continue
		case len(class.Items) == 0:
			q.Pool.Note("%s has no item to take", q.Problem.ClassLabel(i))
		default:
			q.Pool.Note("%s must give %d items, but has only %d",
				q.Problem.ClassLabel(i), class.Range().Min, multiplicity.Supply(class))
		}
		short++
	}
	return short > 0
}

// whyUnmet says why no choice is within a dimension's limits, or returns "" if that is not proved.
func (q *Inquiry) whyUnmet(k int) string {
	d, span := q.Problem.Dimensions[k], q.spans[k]
	switch {
	case d.Max != nil && span.Least.Cmp(*d.Max) > 0:
		return "the least possible total is " + span.Least.String() + ", above its upper limit " + d.Max.String()
	case d.Min != nil && span.Most.Cmp(*d.Min) < 0:
		return "the greatest possible total is " + span.Most.String() + ", below its lower limit " + d.Min.String()
	case d.Min == nil || d.Max == nil:
		return ""
	case d.Min.Cmp(*d.Max) > 0:
		return fmt.Sprintf("its lower limit %s is above its upper limit %s", d.Min, d.Max)
	}
	if len(q.Problem.Dimensions) > 1 {
		if conflicts, _ := q.conflicts([]int{k}); !conflicts {
			return ""
		}
	}
	return fmt.Sprintf("no choice has a total from %s to %s", d.Min, d.Max)
}

// noteCounts names the classes behind a dimension that cannot be met, if it counts items: each weight
// is 0 or 1, as in a limit on the rows taken. The classes' own counts are then the cause.
func (q *Inquiry) noteCounts(k int) {
	p := q.Problem
	for i := range p.Classes {
		for j := range p.Classes[i].Items {
			if weight, whole := p.Classes[i].Items[j].Weight(k).Whole(); !whole || weight < 0 || weight > 1 {
				return
			}
		}
	}
	d := p.Dimensions[k]
	tooMany := d.Max != nil && q.spans[k].Least.Cmp(*d.Max) > 0
	tooFew := !tooMany && q.spans[k].Most.Cmp(*d.Min) < 0
	var counted []int
	counts := make([]string, len(p.Classes))
	for i := range p.Classes {
		class := &p.Classes[i]
		switch least, most := class.Span(k); {
		case most.IsZero():
			continue
		case least.Cmp(most) == 0:
			counts[i] = "gives " + least.String()
		case tooMany && !least.IsZero():
			counts[i] = "gives at least " + least.String()
		case tooFew:
			counts[i] = "gives at most " + most.String()
		case !tooMany && class.Optional && class.Range().Min > 1:
			counts[i] = fmt.Sprintf("gives none or at least %d", class.Range().Min)
		default:
			continue
		}
		counted = append(counted, i)
	}
	if len(counted) > 0 {
		q.Pool.Note("towards %s, %s", p.DimensionLabel(k), listCounts(p, counted, counts))
	}
}

// listCounts lists some classes with their counts. If they are too many it keeps those with the fewest
// items, as a class that is there by mistake, such as a misspelt one, is usually small.
func listCounts(p *model.Problem, classes []int, counts []string) string {
	more := ""
	if len(classes) > maxClassesNamed {
		more = fmt.Sprintf(", and %d more classes count too", len(classes)-maxClassesNamed)
		slices.SortStableFunc(classes, func(a, b int) int {
			return cmp.Compare(len(p.Classes[a].Items), len(p.Classes[b].Items))
		})
		classes = classes[:maxClassesNamed]
	}
	texts := make([]string, len(classes))
	for at, i := range classes {
		texts[at] = p.ClassLabel(i) + " " + counts[i]
	}
	return strings.Join(texts, ", ") + more
}

package rules

import (
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/table"
	"github.com/mmkp/mmkp/kernel"
)

// Slots lowers a problem in which the name of each class lists the slots that its rows may fill, as
// RB/FLEX does. Counts are asked of the slots, not of those lists.
//
// Each row stays one item, and Hall's conditions say which sets of rows can be placed. So no two
// choices are the same rows in other slots, and the search has no such symmetry to fight. Only where the
// conditions are too many does a row become an item in the class of each of its slots.
type Slots struct {
	// Classes has one for each slot, for the caller to set its Take and Optional. Its only item is
	// the price of leaving it empty, if it has one.
	Classes []kernel.Class

	lists  [][]int // the slots of each of the problem's classes, ascending
	ranges []kernel.Range
	spread bool // the problem's classes are now the slots
}

// NewSlots finds the slots. Names with the same key are one slot, and if strict, they must not differ in case.
func NewSlots(p kernel.Problem, key func(string) string, strict bool) *Slots {
	s, index := &Slots{lists: make([][]int, len(p.Classes))}, map[string]int{}
	for i, class := range p.Classes {
		for _, name := range names.Split(class.Name) {
			slot, known := index[key(name)]
			if !known {
				slot = len(s.Classes)
				index[key(name)] = slot
				s.Classes = append(s.Classes, kernel.Class{Name: name})
			}
			if first := s.Classes[slot].Name; strict && names.Plain(first) != names.Plain(name) {
				abort.On(table.CaseError(first, name))
			}
			s.Classes[slot].Optional = s.Classes[slot].Optional || class.Optional
			s.lists[i] = append(s.lists[i], slot)
		}
		s.lists[i] = sortedSet(s.lists[i])
		if !table.PricesNothing(class) {
			continue
		}
		if len(s.lists[i]) != 1 {
			abort.At(0, "the %s row of %q has a price, so it must name one class", table.NoneMark, class.Name)
		}
		s.Classes[s.lists[i][0]].Items = []kernel.Item{{Name: table.NoneMark}}
	}
	return s
}

func sortedSet(list []int) []int {
	slices.Sort(list)
	return slices.Compact(list)
}

// Bound lets each class give as many items as its slots have room for. It comes after the slots'
// counts are set, and before any rule that asks how often a row can be taken.
func (s *Slots) Bound(p kernel.Problem) {
	for _, slot := range s.Classes {
		r := rangeOf(slot)
		if slot.Optional {
			// Nothing, or else at least two: that is no range, and Hall's theorem does not apply.
			s.spread = s.spread || r.Min > 1
			r.Min = 0
		}
		s.ranges = append(s.ranges, r)
	}
	for i := range p.Classes {
		s.lists[i] = slices.DeleteFunc(s.lists[i], func(slot int) bool { return s.ranges[slot].Max == 0 })
		p.Classes[i].Optional = false
		p.Classes[i].Take = &kernel.Range{Max: s.total(s.lists[i]).Max}
	}
}

func (s *Slots) total(slots []int) (sum kernel.Range) {
	for _, slot := range slots {
		sum = kernel.Range{Min: add(sum.Min, s.ranges[slot].Min), Max: add(sum.Max, s.ranges[slot].Max)}
	}
	return sum
}

// Lower comes last. If it makes the slots the problem's classes, it returns the items of each, by their
// places among all the items that there were.
func (s *Slots) Lower(b *Builder) (regrouped [][]int) {
	if !s.spread {
		if conditions, ok := s.hall(); ok {
			s.impose(b, conditions)
			return nil
		}
	}
	s.spread = true
	classes := slices.Clone(s.Classes)
	for slot := range classes {
		classes[slot].Items = nil
	}
	regrouped = make([][]int, len(classes))
	place := 0
	for i, class := range b.Problem.Classes {
		for j, item := range class.Items {
			if len(s.lists[i]) > 1 && item.Copies != kernel.Unlimited {
				copies := kernel.Range{Max: max(1, item.Copies)}
				b.Weigh(i, j, b.AddCount("taken:"+names.Item(b.Problem, i, j), copies), 1)
			}
			for _, slot := range s.lists[i] {
				classes[slot].Items = append(classes[slot].Items, sparseCopy(class.Items[j]))
				regrouped[slot] = append(regrouped[slot], place)
			}
			place++
		}
	}
	b.Problem.Classes = classes
	return regrouped
}

func (s *Slots) join(slots []int) string {
	list := make([]string, len(slots))
	for i, slot := range slots {
		list[i] = s.Classes[slot].Name
	}
	return strings.Join(list, "/")
}

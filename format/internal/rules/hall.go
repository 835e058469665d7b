package rules

import (
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// A set of rows can be placed in slots, with each slot's count in its range, exactly if for each set S
// of slots:
//
//   - the rows that fit only in S are no more than S has room for, and
//   - the rows that fit anywhere in S are at least as many as S must have.
//
// Each half is Hall's marriage theorem with capacities. A placing that meets the lower counts extends, by
// augmenting paths, to one of all the rows, since no such path takes a row from a slot without giving it another.

// maxConditions bounds the conditions that span several lists. Eight slots have at most 247 of each half,
// whatever the lists are, and the rosters of team sports far fewer.
const maxConditions = 512

// condition limits how many rows some classes give together.
type condition struct {
	name    string
	classes []int
	count   kernel.Range
}

// hall returns the conditions from which the others follow, or reports that they are too many.
func (s *Slots) hall() (conditions []condition, ok bool) {
	exact := !slices.ContainsFunc(s.ranges, func(r kernel.Range) bool { return r.Min != r.Max })
	bounded := make([][]int, len(s.lists))
	for i, list := range s.lists {
		if s.total(list).Max != kernel.Unlimited {
			bounded[i] = list
		}
	}
	unions, ok := connectedUnions(bounded, len(s.ranges))
	for _, u := range unions {
		c := condition{"rows only for " + s.join(u.elements), u.within, s.total(u.elements)}
		if exact && u.whole {
			// With this total fixed, the upper conditions of the other slots imply the lower ones.
			c.name = "rows for " + s.join(u.elements)
		} else {
			c.count.Min = 0
		}
		conditions = append(conditions, c)
	}
	if exact || !ok {
		return conditions, ok
	}

	// The lower conditions are the same with lists and slots exchanged.
	sources := make([][]int, len(s.ranges))
	for i, list := range s.lists {
		for _, slot := range list {
			if s.ranges[slot].Min > 0 {
				sources[slot] = append(sources[slot], i)
			}
		}
	}
	unions, ok = connectedUnions(sources, len(s.lists))
	for _, u := range unions {
		count := kernel.Range{Min: s.total(u.within).Min, Max: kernel.Unlimited}
		conditions = append(conditions, condition{"rows for " + s.join(u.within), u.elements, count})
	}
	return conditions, ok
}

// union is one of some sets.
type union struct {
	elements []int // ascending
	within   []int // all the sets that lie within it, ascending
	whole    bool  // no other set meets it
}

// connectedUnions lists the unions of sets that hang together by shared elements. Only these need a condition:
// that of any other set of elements is the sum of those of the unions within it, or weaker. Empty sets are ignored.
func connectedUnions(sets [][]int, elements int) (unions []union, ok bool) {
	holders := make([][]int, elements)
	seen := map[string]bool{}
	push := func(elements []int) {
		if key := fmt.Sprint(elements); len(elements) > 0 && !seen[key] {
			seen[key] = true
			unions = append(unions, union{elements: elements})
		}
	}
	for i, set := range sets {
		for _, element := range set {
			holders[element] = append(holders[element], i)
		}
		push(set)
	}
	spanning := 0
	for at := 0; at < len(unions); at++ {
		u := union{elements: unions[at].elements, whole: true}
		var meeting []int
		for _, element := range u.elements {
			meeting = append(meeting, holders[element]...)
		}
		for _, i := range sortedSet(meeting) {
			if joined := sortedSet(slices.Concat(u.elements, sets[i])); len(joined) == len(u.elements) {
				u.within = append(u.within, i)
			} else {
				u.whole = false
				push(joined)
			}
		}
		unions[at] = u
		if len(u.within) > 1 {
			spanning++
		}
		// A union that is not one of the sets has several within it.
		if spanning > maxConditions || len(unions) > len(sets)+maxConditions {
			return nil, false
		}
	}
	return unions, true
}

// impose makes a condition on one class its Take, and any other that can bind a dimension.
func (s *Slots) impose(b *Builder, conditions []condition) {
	classes := b.Problem.Classes
	for _, c := range conditions {
		if len(c.classes) == 1 {
			take := classes[c.classes[0]].Take // whose Max is already the room of its slots
			take.Min = max(take.Min, c.count.Min)
			continue
		}
		supply := 0
		for _, i := range c.classes {
			supply = add(supply, supplyOf(classes[i]))
		}
		if c.count.Min == 0 && supply <= c.count.Max {
			continue
		}
		k := b.AddCount(c.name, c.count)
		for _, i := range c.classes {
			for j := range classes[i].Items {
				b.Weigh(i, j, k, 1)
			}
		}
	}
	for i, class := range classes {
		if class.Take.Max == 1 {
			classes[i].Optional, classes[i].Take = class.Take.Min == 0, nil
		}
	}
}

// supplyOf returns the most items that a class can give.
func supplyOf(class kernel.Class) (supply int) {
	for _, item := range class.Items {
		supply = add(supply, max(1, item.Copies))
	}
	return min(supply, rangeOf(class).Max)
}

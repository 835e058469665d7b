package rules

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// Place sets the slot that each entry fills, or several, as in "2 × RB + FLEX", if its copies are
// divided. It passes over an entry that has no place, as in the nearest choice of an infeasible problem.
func (s *Slots) Place(p kernel.Problem, taken []kernel.Taken, placed []string) {
	if s.spread || len(p.Classes) != len(s.lists) {
		return
	}
	m := matching{
		Slots:   s,
		waiting: make([]int, len(s.lists)),
		load:    make([]int, len(s.ranges)),
		flow:    make([]map[int]int, len(s.ranges)),
	}
	for _, t := range taken {
		if t.Item >= 0 {
			m.waiting[t.Class] = add(m.waiting[t.Class], t.Count)
		}
	}
	m.fill(func(r kernel.Range) int { return r.Min })
	m.fill(func(r kernel.Range) int { return r.Max })
	for at, t := range taken {
		var parts []string
		left := t.Count
		for _, slot := range s.lists[t.Class] {
			count := min(left, m.flow[slot][t.Class])
			if count == 0 || t.Item < 0 {
				continue
			}
			m.flow[slot][t.Class] -= count
			left -= count
			if count == 1 || count == t.Count {
				parts = append(parts, s.Classes[slot].Name)
			} else {
				parts = append(parts, fmt.Sprintf("%d × %s", count, s.Classes[slot].Name))
			}
		}
		if left == 0 && parts != nil {
			placed[at] = strings.Join(parts, " + ")
		}
	}
}

// matching is a flow from the classes to the slots.
type matching struct {
	*Slots
	waiting []int         // by class: rows without a slot
	load    []int         // by slot
	flow    []map[int]int // by slot and class
}

// fill places as many rows as it can, up to each slot's capacity.
func (m *matching) fill(capacity func(kernel.Range) int) {
	for class := range m.lists {
		for found := true; found && m.waiting[class] > 0; {
			found = m.augment(class, capacity)
		}
	}
}

// augment sends rows of a class along a shortest path to a slot with room (Edmonds and Karp).
func (m *matching) augment(start int, capacity func(kernel.Range) int) bool {
	// A step moves rows of a class into a slot, out of the slot of an earlier step.
	type step struct{ class, slot, earlier, amount int }
	var steps []step
	reached := map[int]bool{}
	reach := func(class, earlier, amount int) {
		for _, slot := range m.lists[class] {
			if !reached[slot] {
				reached[slot] = true
				steps = append(steps, step{class, slot, earlier, amount})
			}
		}
	}
	reach(start, -1, m.waiting[start])
	for at := 0; at < len(steps); at++ {
		slot := steps[at].slot
		amount := min(steps[at].amount, capacity(m.ranges[slot])-m.load[slot])
		if amount <= 0 {
			for _, class := range slices.Sorted(maps.Keys(m.flow[slot])) {
				if held := m.flow[slot][class]; held > 0 {
					reach(class, at, min(held, steps[at].amount))
				}
			}
			continue
		}
		m.load[slot] += amount
		m.waiting[start] -= amount
		for ; at >= 0; at = steps[at].earlier {
			s := steps[at]
			if m.flow[s.slot] == nil {
				m.flow[s.slot] = map[int]int{}
			}
			m.flow[s.slot][s.class] += amount
			if s.earlier >= 0 {
				m.flow[steps[s.earlier].slot][s.class] -= amount
			}
		}
		return true
	}
	return false
}

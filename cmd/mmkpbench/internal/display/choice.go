package display

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// A choice is shown in the terms of its input: by variables, by classes and their items, or by
// rows where each is taken or left.

func (p *page) choice(problem kernel.Problem, choice []int, taken []kernel.Taken) {
	switch variables := format.VariablesOf(problem, choice, taken); {
	case variables != nil:
		rows := [][]string{{"variable", "value"}}
		for _, v := range variables {
			rows = append(rows, []string{v.Name, v.Value.String()})
		}
		p.table(rows)
	case choice != nil && (len(problem.Classes) == 0 || problem.Classes[0].Name == ""):
		p.say("choice: %s", console.Some(choice, maxShown, " "))
		if len(choice) > maxShown {
			p.say("(--json and -o give the whole choice)")
		}
	case len(problem.Classes) == 0: // a merge without its problem
		p.say("taken: %s", console.Some(taken, maxShown, " "))
	default:
		p.items(problem, choice, taken)
	}
}

func (p *page) items(problem kernel.Problem, choice []int, taken []kernel.Taken) {
	classes, classNames := hasClasses(problem), format.ClassesOf(problem, choice, taken)
	rows := [][]string{{"class", "item", "count", format.ObjectiveName(problem)}}
	for at, t := range entries(choice, taken) {
		if len(rows) > 1+maxShown {
			break
		}
		if t.Count > 0 {
			item := &problem.Classes[t.Class].Items[t.Item]
			name := cmp.Or(item.Name, "item "+strconv.Itoa(t.Item))
			total := format.ObjectiveText(problem, item.Value.Mul(kernel.Int(int64(t.Count))))
			rows = append(rows, []string{classNames[at], name, strconv.Itoa(t.Count), total})
		} else if classes {
			rows = append(rows, []string{classNames[at], "(none)", "0", "0"})
		}
	}
	counts := slices.ContainsFunc(taken, func(t kernel.Taken) bool { return t.Count > 1 })
	for at := range rows {
		if !counts {
			rows[at] = slices.Delete(rows[at], 2, 3)
		}
		if !classes {
			rows[at] = rows[at][1:]
		}
	}
	if len(rows) == 1 {
		p.say("nothing is taken")
	} else {
		p.table(rows)
	}
}

// hasClasses is false if each class is only a row that is taken or left.
func hasClasses(p kernel.Problem) bool {
	return slices.ContainsFunc(p.Classes, func(c kernel.Class) bool {
		return len(c.Items) != 1 || c.Name == "" || c.Items[0].Name != c.Name
	})
}

// entries returns a choice in either form. A class that choice leaves empty has the count 0.
func entries(choice []int, taken []kernel.Taken) []kernel.Taken {
	if choice != nil {
		taken = make([]kernel.Taken, len(choice))
	}
	for i, j := range choice {
		taken[i] = kernel.Taken{Class: i, Item: j, Count: min(1, j+1)}
	}
	return taken
}

// setting is one decision of a choice: a class and its items, a row and its count, or a
// variable and its value.
type setting struct{ name, value string }

// settings returns the decisions of an answer, without those that are nothing or 0.
func (a *Answer) settings() (all []setting) {
	p := a.Problem
	if variables := format.VariablesOf(p, a.Choice, a.Taken); variables != nil {
		for _, v := range variables {
			all = append(all, setting{v.Name, v.Value.String()})
		}
		return all
	}
	classes, classNames := hasClasses(p), format.ClassesOf(p, a.Choice, a.Taken)
	places := map[string]int{} // in all, where a class can give several
	for at, t := range entries(a.Choice, a.Taken) {
		if t.Count == 0 {
			continue
		}
		value := strconv.Itoa(t.Count)
		if classes && t.Count > 1 {
			value += " × " + format.ItemName(p, t.Class, t.Item)
		} else if classes {
			value = format.ItemName(p, t.Class, t.Item)
		}
		if place, listed := places[classNames[at]]; listed {
			all[place].value += " + " + value
			continue
		}
		if a.Taken != nil && classes {
			places[classNames[at]] = len(all)
		}
		all = append(all, setting{classNames[at], value})
	}
	return all
}

// comparerFor returns what says how the choice of one answer differs from that of another, which may be empty.
// It suits the problem of an answer: "head=int4, cache=none" where each class or variable has one setting, and
// "+Silva, +2 nails, -Grant" where items are taken in numbers.
func comparerFor(a *Answer) func(from, to *Answer) []string {
	if format.VariablesOf(a.Problem, a.Choice, a.Taken) != nil {
		return func(from, to *Answer) []string { return changedSettings(from, to, "0") }
	} else if a.Taken == nil && hasClasses(a.Problem) {
		return func(from, to *Answer) []string { return changedSettings(from, to, "none") }
	}
	bearers := map[string]int{} // of each name
	for i, class := range a.Problem.Classes {
		for j := range class.Items {
			bearers[format.ItemName(a.Problem, i, j)]++
		}
	}
	return func(from, to *Answer) []string {
		return append(surplus(to, from, "+", bearers), surplus(from, to, "-", bearers)...)
	}
}

func changedSettings(from, to *Answer, unset string) (changes []string) {
	old, before := from.settings(), map[string]string{}
	for _, s := range old {
		before[s.name] = s.value
	}
	for _, s := range to.settings() {
		if before[s.name] != s.value {
			changes = append(changes, s.name+"="+s.value)
		}
		delete(before, s.name)
	}
	for _, s := range old {
		if _, dropped := before[s.name]; dropped {
			changes = append(changes, s.name+"="+unset)
		}
	}
	return changes
}

// surplus names the items that one answer takes more often than another, each after a sign.
func surplus(a, other *Answer, sign string, bearers map[string]int) (items []string) {
	counts := map[[2]int]int{}
	for _, t := range entries(other.Choice, other.Taken) {
		counts[[2]int{t.Class, t.Item}] = t.Count
	}
	for _, t := range entries(a.Choice, a.Taken) {
		if more := t.Count - counts[[2]int{t.Class, t.Item}]; more > 0 {
			text := format.ItemName(a.Problem, t.Class, t.Item)
			if bearers[text] > 1 {
				text += " (" + format.ClassName(a.Problem, t.Class) + ")"
			}
			if more > 1 {
				text = strconv.Itoa(more) + " " + text
			}
			items = append(items, sign+text)
		}
	}
	return items
}

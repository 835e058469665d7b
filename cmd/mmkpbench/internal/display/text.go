package display

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// maxShown keeps a huge answer from flooding the terminal.
const maxShown = 1000

// Headline says in a line what a solve came to.
func Headline(p kernel.Problem, r kernel.Result) string {
	text := r.Status.String()
	value := func(n *kernel.Number) string { return format.ObjectiveText(p, *n) }
	switch {
	case r.Status == kernel.Optimal:
		text += " " + value(r.Objective)
	case r.Objective != nil && r.Bound != nil:
		text += fmt.Sprintf(" %s, bound %s, gap %s", value(r.Objective), value(r.Bound),
			gapText(*r.Objective, *r.Bound))
	case r.Bound != nil:
		text += ", no choice found, bound " + value(r.Bound)
	}
	return headline(p.Name, text, r.Stop, r.Stats)
}

// stopText is indexed by kernel.Stop.
var stopText = [...]string{
	kernel.StopTime: "; stopped at the time limit", kernel.StopNodes: "; stopped at the node limit",
	kernel.StopGap: "; within the gap asked for", kernel.StopCancelled: "; interrupted",
	kernel.StopRounding: "; not proved",
}

func headline(name, outcome string, stop kernel.Stop, s kernel.Stats) string {
	return console.Safe(fmt.Sprintf("%s: %s (%s, %s)", name, outcome+stopText[stop], console.Plural(s.Nodes, "node"),
		console.Seconds(s.Elapsed.Seconds()))) + "\n"
}

func gapText(objective, bound kernel.Number) string {
	open := math.Abs(bound.Sub(objective).Float64())
	if objective.Sign() == 0 {
		return fmt.Sprintf("%.3g", open)
	}
	return fmt.Sprintf("%.3g%%", 100*open/math.Abs(objective.Float64()))
}

// Progress says in a line how far a solve has come.
func Progress(p kernel.Progress) string {
	best := "best none  bound " + p.Bound.String()
	if p.Objective != nil {
		best = fmt.Sprintf("best %s  bound %s  gap %s", p.Objective, p.Bound, gapText(*p.Objective, p.Bound))
	}
	rate := int64(float64(p.Nodes) / max(p.Elapsed.Seconds(), 1e-9))
	return fmt.Sprintf("%s  %s  %s  %s nodes/s", p.Name, console.Seconds(p.Elapsed.Seconds()), best,
		console.Count(rate))
}

// page is text for people.
type page struct{ bytes.Buffer }

// say writes an indented line.
func (p *page) say(layout string, args ...any) {
	fmt.Fprintln(p, " ", console.Safe(fmt.Sprintf(layout, args...)))
}

// table writes a header and the rows that are not too many.
func (p *page) table(rows [][]string) {
	p.WriteString(console.Table("  ", rows[:min(len(rows), 1+maxShown)]))
	if len(rows) > 1+maxShown {
		p.say("(the first %s rows; --json and -o give them all)", console.Count(maxShown))
	}
}

func (p *page) answer(a *Answer) {
	p.WriteString(Headline(a.Problem, a.Result))
	if a.Part != nil {
		state := "not done"
		if a.Part.Done {
			state = "done"
		}
		p.say("part %d of %d is %s; merge the parts' results for a proof", a.Part.Index+1, a.Part.Count, state)
	}
	for _, note := range a.Notes {
		p.say("%s", note)
	}
	if a.RoundingLoss != nil && a.RoundingLoss.Sign() > 0 {
		p.say("the numbers were too long to search exactly; rounding lost at most %.3g", a.RoundingLoss.Float64())
	}
	if len(a.Orbits) > 0 {
		p.say("orbits of interchangeable classes: %s", console.Some(a.Orbits, 20, " "))
	}
	if len(a.DimensionOrbits) > 0 {
		p.say("orbits of interchangeable dimensions: %s", console.Some(a.DimensionOrbits, 20, " "))
	}
	isNoted := func(note string) bool { return strings.Contains(note, strconv.Quote(a.Conflict[0])) }
	if names := flagNames(a.Problem, a.Conflict); len(names) > 1 {
		p.say("these limits cannot all hold: %s", console.Some(names, 50, ", "))
	} else if len(a.Conflict) == 1 && !slices.ContainsFunc(a.Notes, isNoted) {
		p.say("this limit cannot hold, even alone: %s", names[0])
	}
	if a.Nearest != nil {
		p.nearest(a.Problem, a.Nearest)
	}
	if a.Objective != nil {
		p.choice(a.Problem, a.Choice, a.Taken)
		p.usage(a.Problem, a.Usage)
	}
}

func (p *page) nearest(problem kernel.Problem, n *kernel.Nearest) {
	var moves []string
	for k, u := range n.Usage {
		move := func(layout string, by kernel.Number) {
			moves = append(moves, fmt.Sprintf(layout, format.DimensionName(problem, k),
				format.WeightText(problem, k, by), format.WeightText(problem, k, u.Used)))
		}
		if u.Max != nil && u.Used.Cmp(*u.Max) > 0 {
			move("the max of %s up by %s, to %s", u.Used.Sub(*u.Max))
		} else if u.Min != nil && u.Used.Cmp(*u.Min) < 0 {
			move("the min of %s down by %s, to %s", u.Min.Sub(u.Used))
		}
	}
	p.say("the nearest choice has %s %s, and needs %s", format.ObjectiveName(problem),
		format.ObjectiveText(problem, n.Objective), console.Some(moves, 20, "; "))
	fmt.Fprintln(p)
	p.choice(problem, n.Choice, n.Taken)
	p.usage(problem, n.Usage)
}

// Usage returns what a choice uses of each dimension.
func Usage(problem kernel.Problem, usage []kernel.Usage) string {
	var text page
	text.usage(problem, usage)
	return text.String()
}

func (p *page) usage(problem kernel.Problem, usage []kernel.Usage) {
	rows := [][]string{{"dimension", "used", "min", "max", "slack"}}
	var slacks []string
	stated := format.StatedDimensions(problem)
	for k, u := range usage {
		if k >= stated && k < len(problem.Dimensions) && (u.Slack == nil || u.Slack.Sign() >= 0) {
			continue
		}
		text := func(n *kernel.Number) string {
			if n == nil {
				return "-"
			}
			return format.WeightText(problem, k, *n)
		}
		name := format.DimensionName(problem, k)
		rows = append(rows, []string{name, text(&u.Used), text(u.Min), text(u.Max), text(u.Slack)})
		slacks = append(slacks, text(u.Slack))
	}
	switch {
	case slacks == nil:
	case usage[0].Name == "":
		p.say("slack:  %s", console.Some(slacks, maxShown, " "))
	default:
		fmt.Fprintln(p)
		p.table(rows)
	}
}

// flagNames gives the unnamed dimensions of a conflict the names that flags use: w1, w2 and so on.
func flagNames(problem kernel.Problem, conflict []string) []string {
	names := slices.Clone(conflict)
	for at, name := range names {
		k, err := strconv.Atoi(strings.TrimPrefix(name, "dimension "))
		if err == nil && k >= 0 && k < len(problem.Dimensions) && problem.Dimensions[k].Name == "" {
			names[at] = format.DimensionName(problem, k)
		}
	}
	return names
}

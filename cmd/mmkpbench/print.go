package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// printer writes results, for people or as JSON lines.
type printer struct {
	out         *bufio.Writer
	json, stats bool
}

// resultLine is the JSON of a result. Its fields are a promise to users.
type resultLine struct {
	Name      string         `json:"name"`
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Bound     *kernel.Number `json:"bound"`
	Choice    []int          `json:"choice"`
	Nodes     int64          `json:"nodes"`
	Seconds   float64        `json:"seconds"`

	Index        int                `json:"index"`
	Stop         kernel.Stop        `json:"stop,omitzero"`
	Classes      []string           `json:"classes,omitempty"`
	Items        []string           `json:"items,omitempty"`
	Usage        []usageLine        `json:"usage,omitempty"`
	Orbits       []int              `json:"orbits,omitzero"`
	RoundingLoss *kernel.Number     `json:"rounding_loss,omitempty"`
	Notes        []string           `json:"notes,omitempty"`
	Stats        *statsLine         `json:"stats,omitempty"`
	Part         *kernel.PartResult `json:"part,omitempty"`
}

type usageLine struct {
	Name  string         `json:"name"`
	Used  kernel.Number  `json:"used"`
	Slack *kernel.Number `json:"slack"`
}

type statsLine struct {
	Pivots             int64              `json:"pivots"`
	Steals             int64              `json:"steals"`
	PrunedByBound      int64              `json:"pruned_by_bound"`
	PrunedInfeasible   int64              `json:"pruned_infeasible"`
	FixedByReducedCost int64              `json:"fixed_by_reduced_cost"`
	FixedByCapacity    int64              `json:"fixed_by_capacity"`
	FixedBySymmetry    int64              `json:"fixed_by_symmetry"`
	MeetRounds         int64              `json:"meet_rounds"`
	MeetStored         int64              `json:"meet_stored"`
	MeetProbes         int64              `json:"meet_probes"`
	Vector             kernel.Vector      `json:"vector"`
	Seconds            map[string]float64 `json:"phase_seconds"`
}

func newStatsLine(s kernel.Stats) *statsLine {
	return &statsLine{
		s.Pivots, s.Steals, s.PrunedByBound, s.PrunedInfeasible, s.FixedByReducedCost, s.FixedByCapacity, s.FixedBySymmetry,
		s.MeetRounds, s.MeetStored, s.MeetProbes, s.Vector,
		map[string]float64{
			"prepare": s.PrepareTime.Seconds(), "presolve": s.PresolveTime.Seconds(), "root": s.RootTime.Seconds(),
			"heuristics": s.HeuristicsTime.Seconds(), "tree": s.TreeTime.Seconds(), "meet": s.MeetTime.Seconds(),
		},
	}
}

// print flushes, since a program at the other end of a pipe may be waiting.
func (p *printer) print(index int, problem kernel.Problem, r kernel.Result, part *kernel.PartResult) error {
	if !p.json {
		p.printText(problem, r, part)
		return p.out.Flush()
	}
	line := resultLine{
		Name: problem.Name, Status: r.Status, Objective: r.Objective, Bound: r.Bound, Choice: r.Choice,
		Nodes: r.Stats.Nodes, Seconds: r.Stats.Elapsed.Seconds(), Index: index, Stop: r.Stop, Items: r.Items,
		Orbits: r.Orbits, RoundingLoss: r.RoundingLoss, Notes: r.Notes, Part: part,
	}
	for i := range r.Items {
		line.Classes = append(line.Classes, format.ClassName(problem, i))
	}
	for k, usage := range r.Usage {
		line.Usage = append(line.Usage, usageLine{format.DimensionName(problem, k), usage.Used, usage.Slack})
	}
	if p.stats {
		line.Stats = newStatsLine(r.Stats)
	}
	if err := json.NewEncoder(p.out).Encode(line); err != nil {
		return err
	}
	return p.out.Flush()
}

func gapText(objective, bound kernel.Number) string {
	open := math.Abs(bound.Sub(objective).Float64())
	if objective.Sign() == 0 {
		return fmt.Sprintf("%.3g", open)
	}
	return fmt.Sprintf("%.3g%%", 100*open/math.Abs(objective.Float64()))
}

var stopTexts = map[kernel.Stop]string{
	kernel.StopTime: "stopped at the time limit", kernel.StopNodes: "stopped at the node limit", kernel.StopGap: "within the gap asked for",
	kernel.StopCancelled: "interrupted", kernel.StopRounding: "the rest is lost in rounding",
}

func headline(name string, r kernel.Result) string {
	text := name + ": " + r.Status.String()
	switch {
	case r.Status == kernel.Optimal:
		text += " " + r.Objective.String()
	case r.Objective != nil && r.Bound != nil:
		text += fmt.Sprintf(" %s, bound %s, gap %s", r.Objective, r.Bound, gapText(*r.Objective, *r.Bound))
	case r.Bound != nil:
		text += ", no choice found, bound " + r.Bound.String()
	}
	if r.Stop != kernel.StopNone {
		text += "; " + stopTexts[r.Stop]
	}
	return console.Safe(fmt.Sprintf("%s (%s, %s)", text, console.Plural(r.Stats.Nodes, "node"), console.Seconds(r.Stats.Elapsed.Seconds())))
}

func (p *printer) printText(problem kernel.Problem, r kernel.Result, part *kernel.PartResult) {
	fmt.Fprintln(p.out, headline(problem.Name, r))
	if part != nil {
		fmt.Fprintf(p.out, "  part %d of %d is %s; merge the parts' results for a proof\n", part.Index+1, part.Count, map[bool]string{true: "done", false: "not done"}[part.Done])
	}
	for _, note := range r.Notes {
		fmt.Fprintln(p.out, " ", console.Safe(note))
	}
	if r.RoundingLoss != nil && r.RoundingLoss.Sign() > 0 {
		fmt.Fprintf(p.out, "  the numbers were too long to search exactly; rounding lost at most %.3g\n", r.RoundingLoss.Float64())
	}
	if len(r.Orbits) > 0 {
		fmt.Fprintln(p.out, "  orbits of interchangeable classes:", console.Some(r.Orbits, 20, " "))
	}
	if r.Choice != nil {
		p.printChoice(problem, r.Choice)
		printUsage(p.out, problem, r.Usage)
	}
	if p.stats {
		p.printStats(r.Stats)
	}
}

// mostShown keeps a huge choice from flooding the terminal.
const mostShown = 1000

func (p *printer) printChoice(problem kernel.Problem, choice []int) {
	if len(problem.Classes) == 0 || problem.Classes[0].Name == "" {
		fmt.Fprintln(p.out, "  choice:", console.Some(choice, mostShown, " "))
	} else {
		rows := [][]string{{"class", "item", map[bool]string{false: "value", true: "cost"}[problem.Minimize]}}
		for i, j := range choice[:min(len(choice), mostShown)] {
			row := []string{format.ClassName(problem, i), "(none)", "0"}
			if j >= 0 {
				item := problem.Classes[i].Items[j]
				if row[1], row[2] = item.Name, item.Value.String(); item.Name == "" {
					row[1] = "item " + strconv.Itoa(j)
				}
			}
			rows = append(rows, row)
		}
		_ = console.Table(p.out, "  ", rows) // Flush reports any fault
	}
	if len(choice) > mostShown {
		fmt.Fprintln(p.out, "  (--json and -o give the whole choice)")
	}
}

func printUsage(out *bufio.Writer, problem kernel.Problem, usage []kernel.Usage) {
	orDash := func(n *kernel.Number) string {
		if n == nil {
			return "-"
		}
		return n.String()
	}
	rows, slacks := [][]string{{"dimension", "used", "min", "max", "slack"}}, []string{"  slack: "}
	for k, u := range usage {
		d := problem.Dimensions[k]
		rows = append(rows, []string{format.DimensionName(problem, k), u.Used.String(), orDash(d.Min), orDash(d.Max), orDash(u.Slack)})
		slacks = append(slacks, orDash(u.Slack))
	}
	switch {
	case len(usage) == 0:
	case usage[0].Name == "":
		fmt.Fprintln(out, strings.Join(slacks, " "))
	default:
		fmt.Fprintln(out)
		_ = console.Table(out, "  ", rows) // Flush reports any fault
	}
}

func (p *printer) printStats(s kernel.Stats) {
	count, line, times := console.Count[int64], newStatsLine(s), []string{}
	for phase := range kernel.PhaseMeet + 1 {
		times = append(times, phase.String()+" "+console.Seconds(line.Seconds[phase.String()]))
	}
	fmt.Fprintf(p.out, "  work:   %s pivots, %s steals, %s loops\n", count(s.Pivots), count(s.Steals), s.Vector)
	fmt.Fprintf(p.out, "  pruned: %s by bound, %s infeasible\n", count(s.PrunedByBound), count(s.PrunedInfeasible))
	fmt.Fprintf(p.out, "  fixed:  %s by reduced cost, %s by capacity, %s by symmetry\n", count(s.FixedByReducedCost), count(s.FixedByCapacity), count(s.FixedBySymmetry))
	fmt.Fprintf(p.out, "  meet:   %s rounds, %s stored, %s probes\n", count(s.MeetRounds), count(s.MeetStored), count(s.MeetProbes))
	fmt.Fprintf(p.out, "  time:   %s\n", strings.Join(times, ", "))
}

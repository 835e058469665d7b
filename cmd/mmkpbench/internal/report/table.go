package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/format"
)

// worstLevel is the greatest of the levels' mean times, which is the study's maximum.
func (rs records) worstLevel() (seconds float64) {
	for _, p := range rs.points(level) {
		seconds = max(seconds, p.Y)
	}
	return seconds
}

// rows returns Table 3 for people, with its header.
func (r *Report) rows() [][]string {
	rows := [][]string{{"group"}}
	for _, run := range r.runs {
		rows[0] = append(rows[0], run.label+" avg", "max")
	}
	for _, group := range r.groups {
		row := []string{group}
		for _, run := range r.runs {
			row = append(row, run.of(group, r.dims).cells()...)
		}
		if slices.ContainsFunc(row[1:], func(cell string) bool { return cell != "-" }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (rs records) cells() []string {
	if len(rs) == 0 {
		return []string{"-", "-"}
	}
	seconds, _, stopped := rs.mean()
	mean, worst := console.Seconds(seconds), console.Seconds(rs.worstLevel())
	if stopped > 0 {
		return []string{fmt.Sprintf(">%s (%d)", mean, stopped), ">" + worst}
	}
	return []string{mean, worst}
}

func (r *Report) caption() string {
	return fmt.Sprintf("Solution time by group, with %d dimensions. Max is the worst level's mean over the series. "+
		"A > marks a time that includes stopped runs, whose number follows in brackets.", r.dims)
}

// notes say what was run, and how to read its times.
func (r *Report) notes() (notes []string) {
	for _, run := range r.runs {
		s, timing := run.setup, "times include process start"
		if s.Solver == study.Ours {
			timing = "times are solving only"
		}
		_, _, stopped := run.byTime.mean()
		notes = append(notes, console.Safe(fmt.Sprintf(
			"%s: %d instances of %d classes and %d items, %d of them stopped (time limit %s); %s; %s.", run.label,
			len(run.records), s.Classes, s.Items, stopped, s.TimeLimit, timing, strings.Join(run.machines, " and "))))
	}
	return notes
}

// Text returns Table 3 in aligned columns.
func (r *Report) Text() string {
	return console.Table("", r.rows()) + "\n" + r.caption() + "\n" + strings.Join(r.notes(), "\n") + "\n"
}

// Markdown returns Table 3 as Markdown.
func (r *Report) Markdown() (text string) {
	for at, row := range r.rows() {
		text += "| " + console.Safe(strings.Join(row, " | ")) + " |\n"
		if at == 0 {
			text += "|---|" + strings.Repeat("--:|", len(row)-1) + "\n"
		}
	}
	return text + "\n" + r.caption() + "\n\n- " + strings.Join(r.notes(), "\n- ") + "\n"
}

// CSV returns Table 3 with a line for each group and run.
func (r *Report) CSV() string {
	rows := [][]string{strings.Fields("group run dims instances stopped mean_seconds max_seconds mean_nodes")}
	for _, group := range r.groups {
		for _, run := range r.runs {
			if rs := run.of(group, r.dims); len(rs) > 0 {
				seconds, nodes, stopped := rs.mean()
				worst := rs.worstLevel()
				numbers := fmt.Sprintf("%d %d %d %.6g %.6g %.6g", r.dims, len(rs), stopped, seconds, worst, nodes)
				rows = append(rows, append([]string{group, format.AsText(run.label)}, strings.Fields(numbers)...))
			}
		}
	}
	return console.CSV(rows)
}

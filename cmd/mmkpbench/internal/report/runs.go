// Package report turns study results into the tables and figures of Han, Leblet and Simon's
// study, and a few more.
package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/chart"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/kernel"
)

// run is the results of one solver, set up in one way, on one kind of instance. It may come
// from several files, as a study and its sweep over dimensions do.
type run struct {
	label    string
	setup    study.Settings // without the choice of instances
	machines []string
	records  map[instance]study.Record
	byTime   records // the same in a fixed order, so that sums do not depend on the map's
}

// instance is a key that means the same whatever seed a study began with.
type instance struct {
	group       string
	dims, level int
	seed        uint64
}

// Report is the runs to show side by side.
type Report struct {
	runs   []*run
	groups []string // in the order first seen
	dims   int      // the number of dimensions that the table, and most figures, are about
}

// New gathers the results of some files.
func New(files []*study.Results) *Report {
	r, counts := new(Report), map[int]int{5: 1} // the study's own number of dimensions wins a tie
	for _, file := range files {
		s := file.Settings()
		setup := *s
		setup.Design = study.Design{Classes: s.Classes, Items: s.Items, Decimals: s.Decimals, Levels: s.Levels}
		at := slices.IndexFunc(r.runs, func(old *run) bool { return old.setup.Differences(setup) == nil })
		if at < 0 {
			at = len(r.runs)
			r.runs = append(r.runs, &run{label: label(setup), setup: setup, records: map[instance]study.Record{}})
		}
		into := r.runs[at]
		for _, h := range file.Headers {
			into.machines = appendNew(into.machines, h.Build.CPU+", mmkpbench "+h.Build.Version)
		}
		for _, record := range file.Records {
			into.records[instance{record.Group, record.Dims, record.Level, s.Seed + uint64(record.Series)}] = record
			counts[record.Dims]++
		}
		for _, group := range s.Groups {
			r.groups = appendNew(r.groups, group)
		}
	}
	for _, run := range r.runs {
		run.byTime = slices.SortedFunc(maps.Values(run.records), func(a, b study.Record) int {
			return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), a.Level-b.Level)
		})
	}
	r.dims = slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b int) int { return counts[a] - counts[b] })
	r.tellApart()
	return r
}

func appendNew(list []string, entry string) []string {
	if slices.Contains(list, entry) {
		return list
	}
	return append(list, entry)
}

// label names a solver, and what is not the default in its way of searching.
func label(s study.Settings) string {
	text := s.Solver
	if s.Method != kernel.MethodAuto {
		text += " " + s.Method.String()
	}
	if s.Symmetry != kernel.Default {
		text += ", symmetry " + s.Symmetry.String()
	}
	if s.Presolve != kernel.Default {
		text += ", presolve " + s.Presolve.String()
	}
	return text
}

// tellApart adds the size to the labels if the runs differ in it, and other details where labels are still equal.
func (r *Report) tellApart() {
	for at, detail := range []func(study.Settings) string{
		func(s study.Settings) string { return fmt.Sprintf(" P(%d,%d)", s.Classes, s.Items) },
		func(s study.Settings) string { return fmt.Sprintf(" %d levels, %d decimals", s.Levels, s.Decimals) },
		func(s study.Settings) string { return " " + s.Vector.String() },
		func(s study.Settings) string { return " limit " + s.TimeLimit.String() },
		func(s study.Settings) string { return fmt.Sprintf(" %d nodes", s.NodeLimit) },
	} {
		var differing []*run
		for _, a := range r.runs {
			own := detail(a.setup)
			differs := func(b *run) bool { return (at == 0 || a.label == b.label) && detail(b.setup) != own }
			if slices.ContainsFunc(r.runs, differs) {
				differing = append(differing, a)
			}
		}
		for _, run := range differing {
			run.label += detail(run.setup)
		}
	}
}

// records is a selection of a run's results.
type records []study.Record

// of selects a group's results with some number of dimensions, or with any for 0.
func (r *run) of(group string, dims int) (selected records) {
	for _, record := range r.byTime {
		if record.Group == group && (dims == 0 || record.Dims == dims) {
			selected = append(selected, record)
		}
	}
	return selected
}

// mean returns the mean time and nodes, and how many solves were stopped.
func (rs records) mean() (seconds, nodes float64, stopped int) {
	for _, record := range rs {
		seconds += record.Seconds
		nodes += float64(record.Nodes)
		if !record.Proved() {
			stopped++
		}
	}
	return seconds / float64(len(rs)), nodes / float64(len(rs)), stopped
}

// points returns the mean time of the records that share each x, by rising x.
func (rs records) points(x func(study.Record) int) (points []chart.Point) {
	byX := map[int]records{}
	for _, record := range rs {
		byX[x(record)] = append(byX[x(record)], record)
	}
	for _, at := range slices.Sorted(maps.Keys(byX)) {
		seconds, _, stopped := byX[at].mean()
		points = append(points, chart.Point{X: float64(at), Y: max(seconds, minSeconds), Crossed: stopped > 0})
	}
	return points
}

// minSeconds keeps a time that the clock did not resolve on a log axis.
const minSeconds = 1e-7

func level(r study.Record) int { return r.Level }

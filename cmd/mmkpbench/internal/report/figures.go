package report

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/chart"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/kernel"
)

// figure is a chart, and the name of its files.
type figure struct {
	chart.Figure
	name  string
	needs string // what to run, if there are no data for it
}

// newFigure returns a figure of times with a series for each run, as yet without panels.
func (r *Report) newFigure(name, title, needs, xLabel string) *figure {
	f := &figure{name: name, needs: needs, Figure: chart.Figure{
		Title: title, Cross: "includes runs stopped at a limit",
		X: chart.Axis{Label: xLabel}, Y: chart.Axis{Label: "mean time", Log: true, Format: console.Seconds},
	}}
	for _, run := range r.runs {
		label := run.label
		if solver := run.setup.Solver; solver != study.Ours && solver != study.OursProcess {
			label += " (with process start)"
		}
		f.Legend = append(f.Legend, label)
	}
	return f
}

// addPanel adds a panel with a curve for each series that has points, if any has.
func addPanel[S any](f *figure, title string, join chart.Join, series []S, pointsOf func(S) []chart.Point) {
	var curves []chart.Curve
	for at, s := range series {
		if points := pointsOf(s); len(points) > 0 {
			curves = append(curves, chart.Curve{Series: at, Join: join, Points: points})
		}
	}
	if curves != nil {
		f.Panels = append(f.Panels, chart.Panel{Title: title, Curves: curves})
	}
}

const sweep = "study --sweep"

func (r *Report) figures() []*figure {
	single := r.byLevel(6, "single-dimensional G-L-*", 1, "G-L-U", "G-L-W", "G-L-S")
	single.needs = sweep
	return []*figure{
		r.byLevel(1, "G-U-*", r.dims, "G-U-U", "G-U-W", "G-U-S"),
		r.byLevel(2, "G-L-*", r.dims, "G-L-U", "G-L-W", "G-L-S"),
		r.byLevel(3, "G-R-*", r.dims, "G-R-U", "G-R-W", "G-R-S"),
		r.byLevel(4, "G-R-D(*)", r.dims, "G-R-D(SU)", "G-R-D(SI)"),
		r.byLevel(5, "G-L-D(*)", r.dims, "G-L-D(SU)", "G-L-D(SI)", "G-L-D(SUI)"),
		single, r.infeasible(), r.byDimensions(), r.symmetry(), r.performance(),
	}
}

func (r *Report) byLevel(number int, family string, dims int, groups ...string) *figure {
	title := fmt.Sprintf("Figure %d. Solution times of %s instances", number, family)
	f := r.newFigure(fmt.Sprint("figure-", number), title, fmt.Sprint("a study of ", groups), "capacity level")
	for _, group := range groups {
		curve := func(run *run) []chart.Point { return run.of(group, dims).points(level) }
		addPanel(f, group, chart.Lines, r.runs, curve)
	}
	return f
}

func (r *Report) infeasible() *figure {
	f := r.newFigure("figure-7", "Figure 7. Time to prove each infeasible instance of G-C(U)-D(*)",
		"a study of G-C(U)-D(U) at low levels", "capacity level")
	f.Legend, f.Y.Label = []string{"G-C(U)-D(U)", "G-C(U)-D(W)", "G-C(U)-D(S)"}, "time"
	for _, run := range r.runs {
		addPanel(f, run.label, chart.Dots, f.Legend, func(group string) (points []chart.Point) {
			for _, record := range run.of(group, r.dims) {
				if record.Status == kernel.Infeasible {
					points = append(points, records{record}.points(level)...)
				}
			}
			return points
		})
	}
	return f
}

func (r *Report) byDimensions() *figure {
	f := r.newFigure("figure-8", "Figure 8. Solution time against the number of dimensions", sweep, "dimensions")
	for _, group := range []string{"G-L-U", "G-L-D(SU)"} {
		addPanel(f, group, chart.Lines, r.runs, func(run *run) []chart.Point {
			if points := run.of(group, 0).points(func(r study.Record) int { return r.Dims }); len(points) > 1 {
				return points
			}
			return nil
		})
	}
	return f
}

// symmetry shows each pair of runs that differ only in symmetry breaking.
func (r *Report) symmetry() *figure {
	f := r.newFigure("symmetry", "Symmetry breaking off and on", "two studies that differ only in --symmetry", "")
	f.X.Categories = r.groups
	breaks := func(s study.Settings) bool {
		return s.Symmetry == kernel.On || s.Symmetry == kernel.Default && s.Method != kernel.MethodPaper
	}
	addPanel(f, "", chart.Dots, r.runs, func(one *run) (points []chart.Point) {
		isTwin := func(other *run) bool {
			like := other.setup
			like.Symmetry = one.setup.Symmetry
			return breaks(other.setup) != breaks(one.setup) && like.Differences(one.setup) == nil
		}
		if !slices.ContainsFunc(r.runs, isTwin) {
			return nil
		}
		for x, group := range r.groups {
			points = append(points, one.of(group, r.dims).points(func(study.Record) int { return x })...)
		}
		return points
	})
	return f
}

// performance is Dolan and Moré's profile. A run that was stopped never counts, so its curve ends below 1.
func (r *Report) performance() *figure {
	runs, shared := r.comparable()
	f := r.newFigure("performance-profile", fmt.Sprintf("Performance profile on %d instances", len(shared)),
		"two or more studies of the same instances", "times slower than the fastest run")
	f.X.Log = true
	f.Y = chart.Axis{Label: "share proved", Include: []float64{0, 1}}

	ratios, worst := map[*run][]float64{}, 2.0
	for _, key := range shared {
		proofs, fastest := map[*run]float64{}, math.Inf(1)
		for _, run := range runs {
			if record := run.records[key]; record.Proved() {
				proofs[run] = max(record.Seconds, minSeconds)
				fastest = min(fastest, proofs[run])
			}
		}
		for run, seconds := range proofs {
			ratios[run] = append(ratios[run], seconds/fastest)
			worst = max(worst, seconds/fastest)
		}
	}
	addPanel(f, "", chart.Steps, r.runs, func(run *run) (points []chart.Point) {
		if len(runs) < 2 || len(shared) == 0 || !slices.Contains(runs, run) {
			return nil
		}
		const samples = 200
		slices.Sort(ratios[run])
		for sample := range samples + 1 {
			x := math.Pow(1.5*worst, float64(sample)/samples)
			within, _ := slices.BinarySearch(ratios[run], math.Nextafter(x, math.Inf(1)))
			points = append(points, chart.Point{X: x, Y: float64(within) / float64(len(shared))})
		}
		return points
	})
	return f
}

// comparable returns the runs that have an instance in common with the first, and the instances that they all have.
func (r *Report) comparable() (runs []*run, shared []instance) {
	first := r.runs[0]
	all := slices.Collect(maps.Keys(first.records))
	shared = slices.Clone(all)
	for _, other := range r.runs {
		has := func(key instance) bool { return other.records[key].Group != "" }
		if reflect.DeepEqual(other.setup.Design, first.setup.Design) && slices.ContainsFunc(all, has) {
			runs = append(runs, other)
			shared = slices.DeleteFunc(shared, func(key instance) bool { return !has(key) })
		}
	}
	return runs, shared
}

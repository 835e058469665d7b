package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/kernel"
)

// figure is panels side by side that share their vertical axis, and a legend.
type figure struct {
	name, title    string
	needs          string // what to run, if there are no data for it
	xLabel, yLabel string
	logX, linearY  bool
	categories     []string // names for x = 0, 1, 2 and so on
	legend         []string
	panels         []panel
}

type panel struct {
	title  string
	curves []curve
}

type curve struct {
	legend          int
	points, stopped plotter.XYs
	dots, steps     bool
}

// leastSeconds keeps a time that the clock did not resolve on a log axis.
const leastSeconds = 1e-7

func newCurve(legend int, points []point) curve {
	c := curve{legend: legend}
	for _, p := range points {
		c.add(p.x, max(p.seconds, leastSeconds), p.stopped > 0)
	}
	return c
}

func (c *curve) add(x, y float64, stopped bool) {
	if c.points = append(c.points, plotter.XY{X: x, Y: y}); stopped {
		c.stopped = append(c.stopped, plotter.XY{X: x, Y: y})
	}
}

// addPanel keeps the curves that have points, and the panel if any has.
func (f *figure) addPanel(title string, curves []curve) {
	if curves = slices.DeleteFunc(curves, func(c curve) bool { return len(c.points) == 0 }); len(curves) > 0 {
		f.panels = append(f.panels, panel{title, curves})
	}
}

func (r *Report) labels() (labels []string) {
	for _, run := range r.runs {
		label := run.label
		if solver := run.settings.Solver; solver != study.Ours && solver != study.OursProcess {
			label += " (with process start)"
		}
		labels = append(labels, label)
	}
	return labels
}

func (r *Report) figures() []*figure {
	const sweep = "study --sweep"
	single := r.byLevel(6, "single-dimensional G-L-*", 1, "G-L-U", "G-L-W", "G-L-S")
	single.needs = sweep
	dimensions := r.byDimensions()
	dimensions.needs = sweep
	return []*figure{
		r.byLevel(1, "G-U-*", r.dims, "G-U-U", "G-U-W", "G-U-S"),
		r.byLevel(2, "G-L-*", r.dims, "G-L-U", "G-L-W", "G-L-S"),
		r.byLevel(3, "G-R-*", r.dims, "G-R-U", "G-R-W", "G-R-S"),
		r.byLevel(4, "G-R-D(*)", r.dims, "G-R-D(SU)", "G-R-D(SI)"),
		r.byLevel(5, "G-L-D(*)", r.dims, "G-L-D(SU)", "G-L-D(SI)", "G-L-D(SUI)"),
		single, r.infeasible(), dimensions, r.symmetry(), r.performance(),
	}
}

func (r *Report) byLevel(number int, family string, dims int, groups ...string) *figure {
	f := &figure{
		name: fmt.Sprint("figure-", number), title: fmt.Sprintf("Figure %d. Solution times of %s instances", number, family),
		needs: fmt.Sprint("a study of ", groups), xLabel: "capacity level", yLabel: "mean time", legend: r.labels(),
	}
	for _, group := range groups {
		var curves []curve
		for at, run := range r.runs {
			curves = append(curves, newCurve(at, run.points(group, withDims(dims), byLevel)))
		}
		f.addPanel(group, curves)
	}
	return f
}

func (r *Report) infeasible() *figure {
	f := &figure{
		name: "figure-7", title: "Figure 7. Time to prove each infeasible instance of G-C(U)-D(*)", needs: "a study of G-C(U)-D(U) at low levels",
		xLabel: "capacity level", yLabel: "time", legend: []string{"G-C(U)-D(U)", "G-C(U)-D(W)", "G-C(U)-D(S)"},
	}
	for _, run := range r.runs {
		var curves []curve
		for at, group := range f.legend {
			c := curve{legend: at, dots: true}
			for _, record := range run.records {
				if record.Group == group && record.Dims == r.dims && record.Status == kernel.Infeasible {
					c.add(float64(record.Level), max(record.Seconds, leastSeconds), false)
				}
			}
			slices.SortFunc(c.points, func(a, b plotter.XY) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
			curves = append(curves, c)
		}
		f.addPanel(run.label, curves)
	}
	return f
}

func (r *Report) byDimensions() *figure {
	f := &figure{name: "figure-8", title: "Figure 8. Solution time against the number of dimensions", xLabel: "dimensions", yLabel: "mean time", legend: r.labels()}
	for _, group := range []string{"G-L-U", "G-L-D(SU)"} {
		var curves []curve
		for at, run := range r.runs {
			if points := run.points(group, func(study.Record) bool { return true }, func(r study.Record) int { return r.Dims }); len(points) > 1 {
				curves = append(curves, newCurve(at, points))
			}
		}
		f.addPanel(group, curves)
	}
	return f
}

// symmetry shows each pair of runs that differ only in symmetry breaking.
func (r *Report) symmetry() *figure {
	f := &figure{
		name: "symmetry", title: "Symmetry breaking off and on", needs: "two studies that differ only in --symmetry",
		yLabel: "mean time", categories: r.groups, legend: r.labels(),
	}
	breaks := func(s study.Settings) bool {
		return s.Symmetry == kernel.On || s.Symmetry == kernel.Default && s.Method != kernel.MethodPaper
	}
	var curves []curve
	for at, one := range r.runs {
		if !slices.ContainsFunc(r.runs, func(other *run) bool {
			like := setup(other.settings)
			like.Symmetry = one.settings.Symmetry
			return breaks(other.settings) != breaks(one.settings) && like.Differences(setup(one.settings)) == nil
		}) {
			continue
		}
		c := curve{legend: at, dots: true}
		for x, group := range r.groups {
			if p, ok := one.overall(group, r.dims); ok {
				c.add(float64(x), max(p.seconds, leastSeconds), p.stopped > 0)
			}
		}
		curves = append(curves, c)
	}
	f.addPanel("", curves)
	return f
}

// performance is Dolan and Moré's profile, over the instances that all rival runs have. A run that
// was stopped never counts, so its curve ends below 1.
func (r *Report) performance() *figure {
	f := &figure{
		name: "performance-profile", needs: "two or more studies of the same instances", legend: r.labels(),
		xLabel: "times slower than the fastest run", yLabel: "share proved", logX: true, linearY: true,
	}
	runs := r.rivals()
	ratios, shared, worst := map[*run][]float64{}, 0, 2.0
	for key := range r.runs[0].records {
		if len(runs) < 2 || slices.ContainsFunc(runs, func(other *run) bool { return !other.has(key) }) {
			continue
		}
		shared++
		fastest := math.Inf(1)
		for _, run := range runs {
			if record := run.records[key]; record.Proved() {
				fastest = min(fastest, max(record.Seconds, leastSeconds))
			}
		}
		for _, run := range runs {
			if record := run.records[key]; record.Proved() {
				ratio := max(record.Seconds, leastSeconds) / fastest
				ratios[run], worst = append(ratios[run], ratio), max(worst, ratio)
			}
		}
	}
	f.title = fmt.Sprintf("Performance profile on %d instances", shared)
	var curves []curve
	for at, run := range r.runs {
		if shared == 0 || !slices.Contains(runs, run) {
			continue
		}
		const samples = 200
		c := curve{legend: at, steps: true}
		slices.Sort(ratios[run])
		for sample := range samples + 1 {
			x := math.Pow(1.5*worst, float64(sample)/samples)
			within, _ := slices.BinarySearch(ratios[run], math.Nextafter(x, math.Inf(1)))
			c.add(x, float64(within)/float64(shared), false)
		}
		curves = append(curves, c)
	}
	f.addPanel("", curves)
	return f
}

// rivals returns the runs that have an instance in common with the first.
func (r *Report) rivals() (runs []*run) {
	for _, other := range r.runs {
		a, b := other.settings, r.runs[0].settings
		for key := range r.runs[0].records {
			if other.has(key) && a.Classes == b.Classes && a.Items == b.Items && a.Levels == b.Levels && a.Decimals == b.Decimals {
				runs = append(runs, other)
				break
			}
		}
	}
	return runs
}

func (r *run) has(key instance) bool {
	_, ok := r.records[key]
	return ok
}

package display

import (
	"bufio"
	"encoding/csv"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/chart"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// maxColumns is about as many as a spreadsheet opens.
const maxColumns = 16_000

// CanSave reports whether a file's name says how a list is to be written to it.
func CanSave(path string) bool {
	ext, to := strings.ToLower(filepath.Ext(path)), format.ForPath(path)
	return ext == ".svg" || ext == ".png" || to == format.CSV || to == format.JSON
}

// Save writes the list as the file of a name would hold it: as a plot, as a table, or else as solutions, which
// verify and --start read.
func (l *List) Save(w io.Writer, path string) error {
	switch ext := strings.ToLower(filepath.Ext(path)); {
	case ext == ".svg":
		return store.Text(l.figure().SVG())(w)
	case ext == ".png":
		return l.figure().WritePNG(w)
	case format.ForPath(path) == format.CSV:
		return l.writeCSV(w)
	}
	out := bufio.NewWriter(w)
	for _, a := range l.lines() {
		_ = format.WriteSolution(out, a.Solution()) // Flush reports any fault
	}
	return out.Flush()
}

// writeCSV writes a row for each answer: its rank or use, its objective, its use of the other
// dimensions, whether it is proved, and a column for each class, row or variable that any takes.
func (l *List) writeCSV(w io.Writer) error {
	const maxDimensions = 256
	var decisions []string
	column := map[string]int{}
	for at := range l.Answers {
		for _, s := range l.Answers[at].settings() {
			if _, known := column[s.name]; !known {
				column[s.name] = len(decisions)
				decisions = append(decisions, s.name)
			}
		}
	}
	if len(decisions) > maxColumns {
		decisions = nil // JSON has them
	}
	header, row := l.columns(maxDimensions)
	header = slices.Concat(header, []string{"proved"}, decisions)
	for at, name := range header {
		header[at] = format.AsText(name)
	}
	out := csv.NewWriter(w)
	_ = out.Write(header) // Error reports any fault
	for at := range l.Answers {
		a, values := &l.Answers[at], make([]string, len(decisions))
		for _, s := range a.settings() {
			if decisions != nil {
				values[column[s.name]] = asCell(s.value)
			}
		}
		_ = out.Write(slices.Concat(row(a), []string{strconv.FormatBool(a.proved())}, values))
	}
	out.Flush()
	return out.Error()
}

// asCell keeps a name from being taken for a formula, and a negative number a number.
func asCell(value string) string {
	if _, err := kernel.ParseNumber(value); err == nil {
		return value
	}
	return format.AsText(value)
}

// figure plots the objective against the use, or against the rank.
func (l *List) figure() *chart.Figure {
	var curve chart.Curve
	if l.over >= 0 && !l.sampled {
		curve.Join = chart.Dots
		if len(l.Answers) > 0 && *l.Answers[0].Complete {
			curve.Join = chart.Steps // as nothing between two points can be had
		}
	}
	for at := range l.Answers {
		a, x := &l.Answers[at], float64(at+1)
		if a.Use != nil {
			x = a.Use.Float64()
		}
		curve.Points = append(curve.Points, chart.Point{X: x, Y: a.Objective.Float64(), Crossed: !a.proved()})
	}
	if l.over >= 0 && l.whole.Problem.Dimensions[l.over].Max == nil && l.whole.Problem.Dimensions[l.over].Min != nil {
		slices.Reverse(curve.Points) // more use is better, so each point holds for all less
	}
	labels, _ := l.columns(0)
	return &chart.Figure{
		Title: console.Safe(l.whole.Problem.Name + ": " + l.outcome), Cross: "not proved",
		X: chart.Axis{Label: console.Safe(labels[0])}, Y: chart.Axis{Label: console.Safe(labels[1])},
		Panels: []chart.Panel{{Curves: []chart.Curve{curve}}},
	}
}

// Package contrast solves the same instances with symmetry breaking off and on.
package contrast

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// Row is one instance both ways, or the sum of a group's.
type Row struct {
	Name   string `json:"name"`
	Group  string `json:"group,omitempty"`
	Orbits []int  `json:"orbits"`
	// DimensionOrbits are the sets of interchangeable dimensions, such as equal bins.
	DimensionOrbits []int `json:"dimension_orbits,omitempty"`
	Off             Side  `json:"off"`
	On              Side  `json:"on"`
}

// Side is the solve with symmetry breaking off, or the one with it on.
type Side struct {
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Nodes     int64          `json:"nodes"`
	Seconds   float64        `json:"seconds"`
	Stop      kernel.Stop    `json:"stop"`
	stopped   int            // solves in a sum
}

// Run solves a problem both ways. If a proof of one is refuted by the other, it returns the
// row with an error.
func Run(ctx context.Context, solver *kernel.Solver, p kernel.Problem, options kernel.Options) (Row, error) {
	row := Row{Name: p.Name}
	solve := func(symmetry kernel.Switch, side *Side) (peer.Result, error) {
		options.Symmetry = symmetry
		r, err := solver.Solve(ctx, p, options)
		*side = Side{r.Status, r.Objective, r.Stats.Nodes, r.Stats.Elapsed.Seconds(), r.Stop, 0}
		row.Orbits, row.DimensionOrbits = r.Orbits, r.DimensionOrbits
		return peer.Result{Solver: "symmetry " + symmetry.String(), Status: r.Status, Objective: r.Objective}, err
	}
	off, offErr := solve(kernel.Off, &row.Off)
	on, onErr := solve(kernel.On, &row.On)
	return row, cmp.Or(offErr, onErr, peer.Disagreement(p, off, on))
}

// Rows are the instances, with those of a group adjacent.
type Rows []Row

// totals adds up the rows of each group. Its orbits are those of the group's first row that has any.
func (rows Rows) totals() (totals Rows) {
	for _, row := range rows {
		if len(totals) == 0 || totals[len(totals)-1].Group != row.Group {
			totals = append(totals, Row{Name: strings.TrimSpace(row.Group + " total"), Group: row.Group})
		}
		total := &totals[len(totals)-1]
		if len(total.Orbits) == 0 {
			total.Orbits = row.Orbits
		}
		if len(total.DimensionOrbits) == 0 {
			total.DimensionOrbits = row.DimensionOrbits
		}
		total.Off.add(row.Off)
		total.On.add(row.On)
	}
	return totals
}

func (s *Side) add(other Side) {
	s.Nodes += other.Nodes
	s.Seconds += other.Seconds
	if other.Stop != kernel.StopNone {
		s.stopped++
	}
}

// cells returns a side's nodes and time, and what stopped it.
func (s Side) cells(name string) (nodes, seconds, limit string) {
	nodes, seconds = console.Count(s.Nodes), console.Seconds(s.Seconds)
	switch {
	case s.Stop != kernel.StopNone:
		return ">" + nodes, ">" + seconds, name + ": " + s.Stop.String()
	case s.stopped > 0:
		return ">" + nodes, ">" + seconds, fmt.Sprintf("%s: %d stopped", name, s.stopped)
	}
	return nodes, seconds, ""
}

func (r Row) cells(answer string) []string {
	const maxOrbits = 6
	orbits := console.Some(r.Orbits, maxOrbits, "+")
	if len(r.DimensionOrbits) > 0 {
		orbits = strings.TrimPrefix(orbits+", dimensions "+console.Some(r.DimensionOrbits, maxOrbits, "+"), ", ")
	}
	offNodes, offSeconds, offLimit := r.Off.cells("off")
	onNodes, onSeconds, onLimit := r.On.cells("on")
	return []string{
		r.Name, cmp.Or(orbits, "none"), answer,
		offNodes, onNodes, console.Ratio(float64(r.Off.Nodes), float64(r.On.Nodes)),
		offSeconds, onSeconds, console.Ratio(r.Off.Seconds, r.On.Seconds),
		strings.Trim(offLimit+", "+onLimit, ", "),
	}
}

func (s Side) objective() string {
	if s.Objective == nil {
		return ""
	}
	return s.Objective.String()
}

// Text returns a table of the rows, unless only totals are wanted, and of each group's total.
func (rows Rows) Text(totalsOnly bool) string {
	const header = "instance,orbits,answer,nodes off,nodes on,ratio,time off,time on,ratio,limits reached"
	table := [][]string{strings.Split(header, ",")}
	for _, row := range rows {
		if !totalsOnly {
			table = append(table, row.cells(strings.TrimSpace(row.On.Status.String()+" "+row.On.objective())))
		}
	}
	for _, total := range rows.totals() {
		table = append(table, total.cells("-"))
	}
	return console.Table("", table)
}

// version is that of the CSV and JSON forms.
const version = 1

// JSON returns one object for each row.
func (rows Rows) JSON() string {
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(console.JSON(struct {
			Format  string `json:"format"`
			Version int    `json:"version"`
			Row
		}{"mmkp-symmetry", version, row}))
	}
	return text.String()
}

// CSV returns one line for each row.
func (rows Rows) CSV() string {
	table := [][]string{strings.Fields(`name group orbits off_status off_objective off_nodes off_seconds off_stop
		on_status on_objective on_nodes on_seconds on_stop version dimension_orbits`)}
	for _, row := range rows {
		line := []string{format.AsText(row.Name), row.Group, strings.Trim(fmt.Sprint(row.Orbits), "[]")}
		for _, s := range []Side{row.Off, row.On} {
			line = append(line, s.Status.String(), s.objective(), strconv.FormatInt(s.Nodes, 10),
				strconv.FormatFloat(s.Seconds, 'f', -1, 64), s.Stop.String())
		}
		table = append(table, append(line, strconv.Itoa(version), console.Some(row.DimensionOrbits, math.MaxInt, " ")))
	}
	return console.CSV(table)
}

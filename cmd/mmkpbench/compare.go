package main

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

type compareCommand struct {
	*app
	options kernel.Options
	input   *format.Options
	names   []string
	json    bool
	solvers []peer.Solver
}

// compareLine is the JSON of one solver on one instance.
type compareLine struct {
	Name      string         `json:"name"`
	Solver    string         `json:"solver"`
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Seconds   float64        `json:"seconds"`
	Killed    bool           `json:"killed"`
}

func (a *app) compareCommand() *cobra.Command {
	c := &compareCommand{app: a, options: kernel.Options{Workers: 1}}
	cmd := &cobra.Command{
		Use:   "compare FILE...",
		Short: "Solve the same problems with the MIP solvers on PATH",
		Long: `Solve each problem with mmkp and with cbc, glpsol, highs and scip, one after another, at gap 0 and with
the same time limit. Every solver, mmkp too, runs as a process on one thread, and its time includes
starting that and reading the model. Each choice is checked exactly; a disagreement is a failure.`,
		Example: `  mmkpbench compare I03 I04
  mmkpbench compare hard/*.txt --solvers cbc --time-limit 10s --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(cmd *cobra.Command, files []string) error {
			if err := prepare(c.options); err != nil {
				return err
			}
			if err := c.findSolvers(cmd.Flags().Changed("solvers")); err != nil {
				return err
			}
			return c.run(cmd.Context(), files)
		}),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&c.names, "solvers", peer.Names(), "the MIP solvers to run")
	searchFlags(flags, &c.options, "60s")
	symmetryFlag(flags, &c.options)
	flags.BoolVar(&c.json, "json", false, "print one JSON object for each instance and solver")
	c.input = a.inputFlags(flags)
	return cmd
}

func (c *compareCommand) findSolvers(required bool) error {
	o := c.options
	self, err := peer.Self(append(peer.SearchFlags(o), "--workers="+strconv.Itoa(o.Workers), "--memory-limit="+strconv.FormatInt(o.MemoryLimit, 10))...)
	if err != nil {
		return err
	}
	c.solvers = []peer.Solver{self}
	for _, name := range c.names {
		switch solver, err := peer.Find(name); {
		case err == nil:
			c.solvers = append(c.solvers, solver)
		case !slices.Contains(peer.Names(), name):
			return usageError{err}
		case required:
			return err
		default:
			c.status.Warn(err.Error())
		}
	}
	return nil
}

func (c *compareCommand) run(ctx context.Context, files []string) error {
	rows, seconds, proved := [][]string{{"instance", "best"}}, make([]float64, len(c.solvers)), make([]int, len(c.solvers))
	for _, solver := range c.solvers {
		rows[0] = append(rows[0], solver.Name)
	}
	for p, err := range c.read(files, c.input) {
		if err != nil {
			c.fail(err)
			continue
		}
		results, err := c.race(ctx, p)
		if err != nil {
			break
		}
		rows = append(rows, compareRow(p, results))
		for at, r := range results {
			if seconds[at] += r.Seconds; r.Proved() {
				proved[at]++
			}
		}
	}
	if c.json {
		return nil
	}
	totals := [][]string{{"total", "-"}, {"times mmkp's", "-"}, {"proved", "-"}}
	for at := range c.solvers {
		totals[0], totals[1], totals[2] = append(totals[0], console.Seconds(seconds[at])), append(totals[1], console.Ratio(seconds[at], seconds[0])), append(totals[2], strconv.Itoa(proved[at]))
	}
	c.status.Aside(func() {})
	if err := console.Table(c.stdout, "", append(rows, totals...)); err != nil {
		return err
	}
	_, err := fmt.Fprintf(c.stdout, "\nTimes include process start, for every solver. A > marks a run without a proof (limit %s), with its best.\n", c.options.TimeLimit)
	return err
}

// race runs every solver on a problem. It fails only if it is interrupted, or cannot print.
func (c *compareCommand) race(ctx context.Context, p kernel.Problem) (results []peer.Result, err error) {
	for _, solver := range c.solvers {
		c.status.Show(func() string { return p.Name + ": " + solver.Name })
		r, err := solver.Solve(ctx, p, c.options.TimeLimit)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			c.fail(fmt.Errorf("%s: %w", p.Name, err))
		}
		for at, other := range results {
			if peer.Contradicts(p, r, other) || peer.Contradicts(p, other, r) {
				c.fail(fmt.Errorf("DISAGREEMENT on %s: %s says %s %v, but %s says %s %v", p.Name, c.solvers[at].Name, other.Status, other.Objective, solver.Name, r.Status, r.Objective))
			}
		}
		if results = append(results, r); c.json {
			c.status.Aside(func() {
				err = json.NewEncoder(c.stdout).Encode(compareLine{p.Name, solver.Name, r.Status, r.Objective, r.Seconds, r.Killed})
			})
			if err != nil {
				c.fail(err)
				return nil, err
			}
		}
	}
	return results, nil
}

func compareRow(p kernel.Problem, results []peer.Result) []string {
	row, best := []string{p.Name, "none"}, peer.Result{Status: kernel.Optimal}
	for _, r := range results {
		if peer.Contradicts(p, best, r) { // it is better
			best.Objective, row[1] = r.Objective, r.Objective.String()
		} else if r.Status == kernel.Infeasible && best.Objective == nil {
			row[1] = "infeasible"
		}
		switch time := console.Seconds(r.Seconds); {
		case r.Proved():
			row = append(row, time)
		case r.Killed:
			row = append(row, ">"+time+" (overran)")
		case r.Objective == nil:
			row = append(row, ">"+time+" (none)")
		default:
			row = append(row, fmt.Sprintf(">%s (%s)", time, r.Objective))
		}
	}
	return row
}

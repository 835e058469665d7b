package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/kernel"
)

type compareCommand struct {
	*command
	names   []string
	solvers []*peer.Solver // the first is our own
}

func defineCompare(base *command) action {
	c := &compareCommand{command: base}
	c.Use = "compare FILE..."
	c.Short = "Solve the same problems with the MIP solvers on PATH"
	c.Long = `Solve each problem with mmkp and with cbc, glpsol, highs and scip, one after another, at gap 0 and with
the same time limit. Every solver, mmkp too, runs as a process on one thread, and its time includes
starting that and reading the model. Each choice is checked exactly; a disagreement is a failure.`
	c.Example = `  mmkpbench gen Khan-C --classes 6 --series 2 -o two.txt
  mmkpbench compare two.txt
  mmkpbench compare two.txt --solvers cbc --time-limit 10s --json   # needs cbc`
	c.Args = cobra.MinimumNArgs(1)
	c.options.Workers = 1
	c.Flags().StringSliceVar(&c.names, "solvers", peer.Names(), "the MIP solvers to run")
	c.searchFlags("60s")
	c.symmetryFlag()
	c.Flags().BoolVar(&c.json, "json", false, "print one JSON object for each instance and solver")
	c.inputFlags()
	return c.run
}

func (c *compareCommand) run(ctx context.Context, files []string) error {
	if err := c.findSolvers(); err != nil {
		return err
	}
	var rows [][]string
	seconds, proved := make([]float64, len(c.solvers)), make([]int, len(c.solvers))
	for p, fault := range c.problems(files) {
		if fault != nil {
			c.fail(fault)
			continue
		}
		c.status.Show(func() string { return p.Name })
		results, err := c.race(ctx, p)
		if ctx.Err() != nil {
			break
		} else if err != nil {
			return err
		}
		rows = append(rows, raceRow(p, results))
		for at, r := range results {
			seconds[at] += r.Seconds
			if r.Proved() {
				proved[at]++
			}
		}
	}
	if c.json {
		return nil
	}

	header, total := []string{"instance", "best"}, []string{"total", "-"}
	ratio, proofs := []string{"times mmkp's", "-"}, []string{"proved", "-"}
	for at, solver := range c.solvers {
		header = append(header, solver.Name)
		total = append(total, console.Seconds(seconds[at]))
		ratio = append(ratio, console.Ratio(seconds[at], seconds[0]))
		proofs = append(proofs, strconv.Itoa(proved[at]))
	}
	table := console.Table("", append(slices.Insert(rows, 0, header), total, ratio, proofs))
	return c.print(fmt.Sprintf("%s\nTimes include process start, for every solver. A > marks a run without a proof "+
		"(limit %s), with its best.\n", table, c.options.TimeLimit))
}

func (c *compareCommand) findSolvers() error {
	self, err := peer.Self(c.options)
	c.solvers = []*peer.Solver{self}
	for _, name := range c.names {
		switch solver, err := peer.Find(name); {
		case err == nil:
			c.solvers = append(c.solvers, solver)
		case !slices.Contains(peer.Names(), name):
			return usageError{err}
		case c.Flags().Changed("solvers"):
			return err
		default:
			c.status.Warn(err.Error())
		}
	}
	return err
}

// race runs the solvers one after another, and reports each fault and each disagreement as it comes.
func (c *compareCommand) race(ctx context.Context, p kernel.Problem) (results []peer.Result, err error) {
	for _, solver := range c.solvers {
		result, fault := solver.Solve(ctx, p, c.options.TimeLimit)
		if ctx.Err() != nil {
			break
		} else if fault != nil {
			c.fail(fmt.Errorf("%s: %w", p.Name, fault))
		}
		for _, earlier := range results {
			if err := peer.Disagreement(p, earlier, result); err != nil {
				c.fail(err)
			}
		}
		results = append(results, result)
		if c.json {
			err = cmp.Or(err, c.print(console.JSON(result)))
		}
	}
	return results, err
}

// raceRow returns a problem's name, the best answer of any solver, and each solver's time.
func raceRow(p kernel.Problem, results []peer.Result) []string {
	row, leader := []string{p.Name, "none"}, peer.Result{}
	for _, r := range results {
		if r.Beats(p, leader) {
			leader, row[1] = r, r.Objective.String()
		} else if r.Status == kernel.Infeasible && leader.Objective == nil {
			row[1] = "infeasible"
		}
		switch took := console.Seconds(r.Seconds); {
		case r.Proved():
			row = append(row, took)
		case r.Killed:
			row = append(row, ">"+took+" (overran)")
		case r.Objective == nil:
			row = append(row, ">"+took+" (none)")
		default:
			row = append(row, fmt.Sprintf(">%s (%s)", took, r.Objective))
		}
	}
	return row
}

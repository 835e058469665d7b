package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

type solveCommand struct {
	*app
	options       kernel.Options
	input         *format.Options
	profile       profileFlags
	printer       printer
	output, start string
	log           bool

	saved   *store.File
	savings int
}

func (a *app) solveCommand() *cobra.Command {
	c := &solveCommand{app: a}
	cmd := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Solve problems to proven optimality",
		Long: `Solve the problems in some files ("-" is standard input), across the cores, with the results in
input order. The format is detected. Ctrl-C stops, and prints the best choice so far.

The status is optimal or infeasible (both proved), feasible (stopped with a choice), or unknown
(stopped with none). The exit status is 0 for all four, 1 for bad input, 2 for bad usage, and 130
after an interrupt.`,
		Example: `  mmkpbench solve examples/bitwidths/layers.csv --max bytes=60000
  mmkpbench solve examples/bitwidths/layers.csv --time-limit 10s --gap 1e-4 -o plan.csv
  mmkpbench gen G-U-W --level 1-100 --format json | mmkpbench solve - --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) }),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	searchFlags(flags, &c.options, "")
	symmetryFlag(flags, &c.options)
	flags.Float64Var(&c.options.Gap, "gap", 0, "stop once the bound is within this fraction of the best choice")
	startFlag(flags, &c.start)
	flags.BoolVar(&c.printer.json, "json", false, "print one JSON object for each instance")
	flags.BoolVar(&c.printer.stats, "stats", false, "print nodes, pivots, steals, what pruned, and time by phase")
	flags.BoolVar(&c.log, "log", false, "write a line to standard error for each better choice")
	flags.StringVarP(&c.output, "output", "o", "", "save the solutions in a `file`: JSON, or a table if it ends in .csv")
	c.profile.define(flags)
	c.input = a.inputFlags(flags)
	return cmd
}

func (c *solveCommand) run(ctx context.Context, files []string) (err error) {
	if err := prepare(c.options); err != nil {
		return err
	}
	if c.status.Live() || c.log {
		c.options.Progress = c.progress
	}
	problems := c.read(files, c.input)
	if c.start != "" {
		p, err := c.readOne(files, c.input, "--start")
		if err != nil {
			return err
		}
		if c.options.Start, err = c.readStart(c.start, p, c.input); err != nil {
			return err
		}
		problems = func(yield func(kernel.Problem, error) bool) { yield(p, nil) }
	}
	if c.output != "" { // before the work, so that a bad path does not waste it
		if err := store.Protect(c.output, files...); err != nil {
			return err
		}
		if c.saved, err = store.Create(c.output); err != nil {
			return err
		}
		defer c.saved.Discard()
	}
	stop, err := c.profile.start(c.app, &c.options)
	if err != nil {
		return err
	}
	defer stop()

	c.printer.out = bufio.NewWriter(c.stdout)
	index := 0
	for outcome := range kernel.SolveAll(ctx, problems, c.options) {
		if err = c.handle(ctx, index, outcome); err != nil {
			break
		}
		index++
	}
	if c.savings > 0 {
		err = errors.Join(err, c.saved.Commit())
	}
	return err
}

// handle reports one outcome. Only a fault in writing ends the command.
func (c *solveCommand) handle(ctx context.Context, index int, o kernel.Outcome) (err error) {
	solution := format.NewSolution(o.Problem.Name, o.Result)
	if part, ok := errors.AsType[*format.PartError](o.Err); ok {
		solution, o.Result, o.Err = c.solvePart(ctx, o.Problem, part.Part)
	}
	if o.Err != nil {
		if _, placed := errors.AsType[*format.Error](o.Err); !placed {
			o.Err = fmt.Errorf("%s: %w", o.Problem.Name, o.Err)
		}
		c.fail(o.Err)
		return nil
	}
	c.status.Aside(func() { err = c.printer.print(index, o.Problem, o.Result, solution.Part) })
	if err != nil || c.saved == nil {
		return err
	}
	switch {
	case format.ForPath(c.output) != format.CSV || solution.Part != nil:
		err = format.WriteSolution(c.saved, solution)
	case c.savings > 0 || solution.Choice == nil:
		c.fail(fmt.Errorf("%s is not saved: a table holds one choice; save as JSON", o.Problem.Name))
		return nil
	default:
		err = format.WriteChoice(c.saved, o.Problem, solution.Choice)
	}
	c.savings++
	return err
}

func (c *solveCommand) progress(p kernel.Progress) {
	if c.log && p.Improved {
		c.status.Say(describeProgress(p) + "  from " + p.Phase.String())
	}
	c.showProgress(p)
}

// showProgress draws the live line of a solve that has lasted long enough to need one.
func (a *app) showProgress(p kernel.Progress) {
	if p.Elapsed > 300*time.Millisecond {
		a.status.Show(func() string { return describeProgress(p) })
	}
}

func describeProgress(p kernel.Progress) string {
	best := "best none  bound " + p.Bound.String()
	if p.Objective != nil {
		best = fmt.Sprintf("best %s  bound %s  gap %s", p.Objective, p.Bound, gapText(*p.Objective, p.Bound))
	}
	return fmt.Sprintf("%s  %s  %s  %s nodes/s", p.Name, console.Seconds(p.Elapsed.Seconds()), best, console.Count(int64(float64(p.Nodes)/max(p.Elapsed.Seconds(), 1e-9))))
}

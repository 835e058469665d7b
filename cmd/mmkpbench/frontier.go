package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// mostSteps is the most that kernel.Frontier takes.
const mostSteps = 1 << 20

type frontierCommand struct {
	*command
	sweep   kernel.Sweep
	over    string
	outputs []string
	log     bool
}

func defineFrontier(base *command) action {
	c := &frontierCommand{command: base}
	c.Use = "frontier FILE --over NAME"
	c.Short = "List the trade-off between the objective and one dimension"
	c.Long = `List each choice that no other beats in both the objective and its use of one dimension, by rising
use: the Pareto frontier. Less use is better, unless the dimension has only a lower limit. All limits
still hold, that dimension's too.

A frontier can have millions of points; --steps N gives the best choice at N evenly spaced limits
instead. Ctrl-C, or a time limit, stops it and keeps the points found.`
	c.Example = `  mmkpbench frontier examples/bitwidths/layers.csv --over bytes
  mmkpbench frontier examples/bitwidths/layers.csv --over latency --steps 5 -o curve.csv -o curve.svg`
	c.Args = cobra.ExactArgs(1)
	flags := c.Flags()
	flags.StringVar(&c.over, "over", "", "the `name` of the dimension; it needs no limit")
	flags.IntVar(&c.sweep.Steps, "steps", 0, "give the best choice at this many even limits")
	flags.IntVar(&c.sweep.MostPoints, "most-points", 10_000, "without --steps, stop at a frontier longer than this")
	flags.StringArrayVarP(&c.outputs, "output", "o", nil,
		"save the points in a .csv or .json `file`, or plot them in an .svg or .png; may be repeated")
	flags.BoolVar(&c.json, "json", false, "print one JSON object for each point")
	flags.BoolVar(&c.log, "log", false, "write a line to standard error for each point as it is found")
	c.searchFlags("")
	c.symmetryFlag()
	flags.Lookup("time-limit").Usage = "stop after this long in all, such as 10s; 0 is never"
	flags.Float64Var(&c.options.Gap, "gap", 0,
		"with --steps, accept a point once its bound is within this fraction of it")
	c.explainFlag()
	c.inputFlags()
	c.check = func() error {
		switch {
		case c.over == "":
			return usagef("name the dimension to trade against the objective, with --over")
		case c.sweep.Steps > mostSteps:
			return usagef("--steps can be at most %d", mostSteps)
		case c.sweep.Steps < 1 && flags.Changed("steps") || c.sweep.MostPoints < 1:
			return usagef("--steps and --most-points must be at least 1")
		case slices.ContainsFunc(c.outputs, func(path string) bool { return !display.CanSave(path) }):
			return usagef("-o must end in .csv, .json, .jsonl, .svg or .png")
		}
		return nil
	}
	return c.run
}

func (c *frontierCommand) run(ctx context.Context, files []string) error {
	c.input.Table.Needed = append(c.input.Table.Needed, c.over)
	p, err := c.readOne(files, "frontier")
	if err != nil {
		return err
	}
	c.sweep.Over, err = format.FindDimension(p, c.over)
	for _, path := range c.outputs {
		err = cmp.Or(err, store.Try(path, files...))
	}
	if err != nil {
		return err
	}
	c.followProgress(p)
	curve, err := kernel.Frontier(ctx, p, c.sweep, c.options)
	var whole kernel.Result
	if err == nil && curve.Complete && len(curve.Points) == 0 { // nothing fits, and only a solve says why
		whole, err = kernel.Solve(ctx, p, c.options)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}

	list, printer := display.Swept(p, c.sweep, curve, whole), display.Printer{JSON: c.json}
	for _, path := range c.outputs { // first, as whoever reads the lines may not wait for them all
		err = errors.Join(err, store.Write(path, func(w io.Writer) error { return list.Save(w, path) }))
	}
	err = errors.Join(err, c.status.Aside(func() error { return printer.List(c.stdout, list) }))
	switch over := p.Dimensions[c.sweep.Over]; {
	case curve.TooLong:
		c.status.Warn(fmt.Sprintf("the frontier is too long to list, and these are only %s of it; --steps 100 "+
			"samples all of it evenly, or raise --most-points", console.Plural(len(curve.Points), "point")))
	case c.sweep.Steps == 0 && len(curve.Points) == 1 && curve.Complete && over.Min == nil && over.Max == nil:
		c.status.Warn(fmt.Sprintf("the best choice also uses the least %[1]s; if more of it is better, give it a "+
			"lower limit, as in --min %[1]s=0", c.over))
	}
	return err
}

// followProgress has the points logged, and counted on the live line.
func (c *frontierCommand) followProgress(p kernel.Problem) {
	var found atomic.Int64
	began := time.Now()
	elapsed := func() string { return p.Name + "  " + console.Seconds(time.Since(began).Seconds()) }
	line := func() string {
		done := int(found.Load())
		if c.sweep.Steps > 0 {
			return elapsed() + "  " + console.Bar(done, done, c.sweep.Steps, time.Since(began))
		}
		return elapsed() + "  " + console.Plural(done, "point") + "  (Ctrl-C keeps them; --steps 100 is quicker)"
	}
	c.status.Show(line)
	c.sweep.OnPoint = func(point kernel.Point) {
		found.Add(1)
		if c.log {
			c.status.Say(fmt.Sprintf("%s  %s %s  %s %s", elapsed(), format.DimensionName(p, c.sweep.Over), point.Use,
				format.ObjectiveName(p), point.Objective))
			c.status.Show(line)
		}
	}
}

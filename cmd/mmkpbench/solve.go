package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/serve"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

type solveCommand struct {
	*command
	best                   int
	stats, log, errorLines bool

	file  io.Writer // of -o, or nil. JSON takes any number of solutions, and a table those of one problem.
	table bool
	saved int

	unprinted, unsaved bytes.Buffer // answers that wait for one write
}

func defineSolve(base *command) action {
	c := &solveCommand{command: base}
	c.Use = "solve FILE..."
	c.Short = "Solve problems to proven optimality"
	c.Long = `Solve the problems in some files ("-" is standard input), across the cores, with the results in
input order. The format is detected. Ctrl-C stops, and prints the best choice so far.

The status is optimal or infeasible (both proved), feasible (stopped with a choice), or unknown
(stopped with none). The exit status is 0 for all four, 1 for bad input, 2 for bad usage, and 130
after an interrupt. An infeasible result names limits that conflict, and the nearest choice.`
	c.Example = `  mmkpbench solve examples/bitwidths/layers.csv --max bytes=60000
  mmkpbench solve examples/bitwidths/layers.csv --time-limit 10s --gap 1e-4 -o plan.csv
  mmkpbench solve examples/bitwidths/layers.csv --best 5
  mmkpbench gen G-U-W --level 1-100 --format json | mmkpbench solve - --json`
	c.Args = cobra.MinimumNArgs(1)
	flags := c.Flags()
	c.searchFlags("")
	c.symmetryFlag()
	flags.Float64Var(&c.options.Gap, "gap", 0, "stop once the bound is within this fraction of the best choice")
	c.startFlag()
	flags.IntVar(&c.best, "best", 0, "list the `K` best distinct choices, in order")
	flags.IntVar(&c.options.Differ, "differ", 0,
		"with --best, each choice is the best that takes at least `N` rows which each earlier one does not")
	c.explainFlag()
	flags.BoolVar(&c.json, "json", false, "print one JSON object for each instance, or for each choice of --best")
	flags.BoolVar(&c.errorLines, "error-lines", false,
		"with --json, print a bad instance as an object with its index and error")
	flags.BoolVar(&c.stats, "stats", false, "print the work done, what pruned, and time by phase")
	flags.BoolVar(&c.log, "log", false, "write a line to standard error for each better choice")
	c.outputFlag("save the solutions in a `file`: JSON, or the chosen rows if it ends in .csv or .xlsx")
	c.profileFlags()
	c.inputFlags()
	c.check = c.checkFlags
	return c.run
}

func (c *solveCommand) checkFlags() error {
	switch {
	case c.best < 1 && c.Flags().Changed("best"):
		return usagef("--best must be at least 1")
	case c.options.Differ < 1 && c.Flags().Changed("differ"):
		return usagef("--differ must be at least 1")
	case c.options.Differ > 0 && c.best == 0:
		return usagef("--differ goes with --best")
	case c.best > 0 && format.ForPath(c.output) == format.XLSX:
		return usagef("save the choices of --best as .csv or .json; a workbook holds one plan")
	case c.output == standard:
		return usagef("-o needs a file; --json prints the solutions on standard output")
	case c.errorLines && !c.json:
		return usagef("--error-lines goes with --json")
	}
	return nil
}

func (c *solveCommand) run(ctx context.Context, files []string) error {
	c.followProgress(c.log)
	c.table = format.ForPath(c.output).IsTable()
	c.input.KeepRows = c.table && c.best == 0
	if c.start != "" {
		p, err := c.readOne(files, "--start")
		if err != nil {
			return err
		}
		if err := c.readStart(p); err != nil {
			return err
		}
		c.supplied = func(yield func([]serve.Source, int64) bool) { yield(only(p, nil), 0) }
	}
	solve := func() error { return c.solveEach(ctx, files) }
	if c.output == "" {
		return c.profiled("", solve)
	}

	// The work is done within Write, so that a bad path does not waste it.
	signal.Ignore(syscall.SIGPIPE) // which would end the process with the file unsaved
	var fault error
	err := store.Write(c.output, func(w io.Writer) error {
		c.file = w
		fault = c.profiled("", solve)
		if c.saved == 0 {
			return store.ErrSkip
		}
		return nil
	}, files...)
	return cmp.Or(err, fault)
}

// followProgress has a solve shown on the live line, and each better choice logged if that is wanted.
func (c *command) followProgress(log bool) {
	if !c.status.Live && !log {
		return
	}
	c.options.Progress = func(p kernel.Progress) {
		if log && p.Improved {
			c.status.Say(display.Progress(p) + "  from " + p.Phase.String())
		}
		c.status.Show(func() string { return display.Progress(p) })
	}
}

// save adds a problem's solutions to the file of -o, if there is one.
func (c *solveCommand) save(name string, write func(io.Writer) error) error {
	switch {
	case c.file == nil:
		return nil
	case c.table && c.saved > 0:
		c.fail(fmt.Errorf("%s is not saved: a table is for one problem; save as JSON", name))
		return nil
	}
	c.saved++
	err := write(c.file)
	if err != nil {
		c.saved = 0 // what is there is torn
	}
	return err
}

// show prints. If the reader has gone, as head does, the work still goes on for the sake of -o.
func (c *solveCommand) show(write func(io.Writer) error) error {
	err := c.status.Aside(func() error { return write(c.stdout) })
	if errors.Is(err, syscall.EPIPE) && c.file != nil {
		return nil
	}
	return err
}

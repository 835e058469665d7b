// Command mmkpbench solves multidimensional multiple-choice knapsack problems exactly,
// generates them, and measures the solver. Run it without arguments for help.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/buildinfo"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/serve"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/spelling"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/internal/memory"
	"github.com/mmkp/mmkp/kernel"
)

// Exit statuses.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	memory.MayCollect.Store(true)
	a := &app{stdin: os.Stdin, stdout: os.Stdout, status: console.NewStatus(os.Stderr, spelling.Flags)}
	os.Exit(a.run(ctx, os.Args[1:]))
}

// app is one run of the program.
type app struct {
	stdin    io.Reader
	stdout   io.Writer
	status   *console.Status                  // standard error
	supplied iter.Seq2[[]serve.Source, int64] // if set, it stands in for the files

	begun  bool // the command's action has begun; any error before that is a fault in the command line
	failed bool // a fault has been reported
}

// usageError is a fault in the command line that only an action can find.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func (a *app) fail(err error) {
	a.failed = true
	a.status.Say("mmkpbench: " + err.Error())
}

// command is a command's definition, and the values of the flags that several commands take.
type command struct {
	*app
	cobra.Command
	check func() error // finds the faults in the flags that no parser can

	options kernel.Options
	input   format.Options
	output  string
	start   string
	json    bool
	profile struct{ kind, dir string }
	cluster
}

// action is what a command does with its arguments.
type action func(ctx context.Context, args []string) error

func defineVersion(c *command) action {
	c.Use = "version"
	c.Short = "Print the version"
	c.Args = cobra.NoArgs
	return func(context.Context, []string) error { return c.print("mmkpbench version " + c.Root().Version + "\n") }
}

// newCommand returns the command whose help and flags a function defines.
func (a *app) newCommand(define func(*command) action) *cobra.Command {
	c := &command{app: a, check: func() error { return nil }}
	c.Flags().SortFlags = false
	act := define(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		if err := cmp.Or(c.check(), c.options.Validate()); err != nil {
			return err
		}
		if c.options.MemoryLimit > 0 { // it holds for the collector's garbage too
			const runtimeBytes = 40 << 20 // for the runtime, and a problem of usual size
			debug.SetMemoryLimit(c.options.MemoryLimit + runtimeBytes)
		}
		c.input.SearchTime = c.options.TimeLimit
		a.begun = true
		return act(c.Context(), args)
	}
	return &c.Command
}

// root returns the program's commands. Defining them all takes longer than a small solve, so
// if the first argument names one, the others are left out.
func (a *app) root(args []string) *cobra.Command {
	build := buildinfo.Current()
	root := &cobra.Command{
		Use:   "mmkpbench",
		Short: "Solve multidimensional multiple-choice knapsack problems exactly",
		Long:  "mmkpbench takes one item from each class, for the best total, within several limits, and proves it.",
		Example: `  mmkpbench solve examples/bitwidths/layers.csv
  mmkpbench frontier examples/bitwidths/layers.csv --over bytes
  mmkpbench gen G-L-W --classes 15 --items 10 --dims 10 | mmkpbench solve -
  mmkpbench study && mmkpbench report study.jsonl --dir report   # takes a few seconds`,
		Version:       fmt.Sprintf("%s (%s, %s, %s)", build.Version, build.Go, build.Platform, build.Vector),
		SilenceErrors: true, SilenceUsage: true,
	}
	commands := map[string]func(*command) action{
		"solve": defineSolve, "frontier": defineFrontier, "verify": defineVerify, "convert": defineConvert,
		"gen": defineGen, "symmetry": defineSymmetry, "study": defineStudy, "report": defineReport,
		"compare": defineCompare, "profile": defineProfile, "split": defineSplit, "merge": defineMerge,
		"serve": defineServe, "version": defineVersion,
	}
	for name, define := range commands {
		if len(args) == 0 || name == args[0] || commands[args[0]] == nil {
			root.AddCommand(a.newCommand(define))
		}
	}
	root.SetArgs(args)
	root.SetOut(a.stdout)
	return root
}

// run runs a command line, and returns its exit status.
func (a *app) run(ctx context.Context, args []string) int {
	cmd, err := a.root(args).ExecuteContextC(ctx)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, context.Canceled)) {
		a.fail(err)
	}
	a.status.Say("")
	switch _, usage := errors.AsType[usageError](err); {
	case ctx.Err() != nil:
		return exitInterrupted
	case usage || err != nil && !a.begun:
		a.status.Say(fmt.Sprintf("Run '%s --help' for usage.", cmd.CommandPath()))
		return exitUsage
	case a.failed:
		return exitFailure
	}
	return 0
}

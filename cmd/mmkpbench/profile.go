package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/profiling"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// profileFlags profile a whole command.
func (c *command) profileFlags() {
	parsedVar(c.Flags(), &c.profile.kind, "profile", "kind", "",
		fmt.Sprintf("write a profile, one of %v", profiling.Kinds()), oneOf(profiling.Kinds()...))
	c.Flags().StringVar(&c.profile.dir, "profile-dir", ".", "the `folder` for the profile")
}

// profiled does some work, under the profiler if that was asked for. It then labels the phases of solves that
// use the options. An interrupt ends the work normally, so the profile is written then too.
func (c *command) profiled(prefix string, work func() error) (fault error) {
	if c.profile.kind == "" {
		return work()
	}
	c.options.OnPhase = profiling.LabelPhases()
	path, err := profiling.Write(c.profile.kind, c.profile.dir, prefix, func() { fault = work() })
	if err == nil {
		c.status.Say("wrote " + path)
	}
	return cmp.Or(err, fault)
}

func defineProfile(c *command) action {
	about := ""
	for _, w := range profiling.Workloads() {
		about += fmt.Sprintf("\n  %-10s %s", w.Name, w.About)
		c.ValidArgs = append(c.ValidArgs, w.Name)
	}
	c.Use = "profile [WORKLOAD...]"
	c.Short = "Write pprof profiles of the standard workloads"
	c.Long = `Run workloads under the profiler, by default all of them, and write WORKLOAD-KIND.pprof. Samples have the
label "phase". To profile your own problem, use solve --profile.
` + about
	c.Example = `  mmkpbench profile tree && go tool pprof -top tree-cpu.pprof   # takes 5 s
  mmkpbench profile meet --kind mutex --workers 8                # takes 5 s`
	c.Args = cobra.OnlyValidArgs
	flags := c.Flags()
	flags.SortFlags = true
	parsedVar(flags, &c.profile.kind, "kind", "kind", "cpu", fmt.Sprintf("one of %v", profiling.Kinds()),
		oneOf(profiling.Kinds()...))
	flags.StringVarP(&c.profile.dir, "dir", "o", ".", "the `folder` for the profiles")
	var least time.Duration
	parsedVar(flags, &least, "duration", "time", "5s", "repeat each workload for at least this long", parseDuration)
	flags.IntVar(&c.options.Workers, "workers", 0, "cores to use; 0 is all")
	c.vectorFlag()
	return func(ctx context.Context, names []string) (err error) {
		for _, w := range profiling.Workloads() {
			if err == nil && (len(names) == 0 || slices.Contains(names, w.Name)) {
				err = c.repeat(ctx, w, least)
			}
		}
		return err
	}
}

// repeat runs a workload under the profiler, for at least some time.
func (c *command) repeat(ctx context.Context, w profiling.Workload, least time.Duration) error {
	pass := c.passOf(ctx, w)
	defer runtime.KeepAlive(pass) // so that a heap profile shows what its solver holds
	return c.profiled(w.Name+"-", func() error {
		began, passes := time.Now(), 0
		for ; passes == 0 || time.Since(began) < least; passes++ {
			if err := pass(); err != nil {
				return err
			}
		}
		each := console.Seconds(time.Since(began).Seconds() / float64(passes))
		return c.print(fmt.Sprintf("%s: %s, each %s\n", w.Name, console.Plural(passes, "run"), each))
	})
}

// passOf generates a workload, and returns what runs it once.
func (c *command) passOf(ctx context.Context, w profiling.Workload) func() error {
	problems := w.Problems()
	if !w.Streamed {
		var solver kernel.Solver
		return func() error { return w.Run(ctx, &solver, problems, c.options) }
	}
	var text bytes.Buffer
	writer := format.NewWriter(&text, format.JSON)
	for _, p := range problems {
		_ = writer.Write(p) // JSON holds any problem
	}
	return func() error {
		piped := &app{stdin: bytes.NewReader(text.Bytes()), stdout: io.Discard, status: c.status}
		solve := solveCommand{command: &command{app: piped, options: c.options, json: true}}
		solve.options.Explain = true
		return cmp.Or(solve.run(ctx, []string{standard}), ctx.Err())
	}
}

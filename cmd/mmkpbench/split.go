package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/parts"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/slurm"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

type splitCommand struct {
	*app
	options    kernel.Options
	input      *format.Options
	cluster    clusterFlags
	parts      int
	dir, start string
}

func (a *app) splitCommand() *cobra.Command {
	c := &splitCommand{app: a}
	cmd := &cobra.Command{
		Use:   "split FILE --parts N",
		Short: "Cut one problem into parts for separate machines",
		Long: `Cut one problem into disjoint parts of similar work, part-1.json and so on. Solve each with
"solve part-1.json -o result-1.json", and join the results with "merge".

It first solves until --time-limit, and each part need only beat the choice that this finds, so
time spent here is repaid many times. A folder that already holds the same split is left as it is.`,
		Example: `  mmkpbench gen Khan-C --classes 16 --items 10 --dims 6 -o hard.txt
  mmkpbench split hard.txt --parts 2 --node-limit 50 -o hard.parts
  mmkpbench solve hard.parts/part-1.json -o hard.parts/result-1.json
  mmkpbench solve hard.parts/part-2.json -o hard.parts/result-2.json
  mmkpbench merge hard.parts -o solution.json
  mmkpbench split hard.txt --parts 64 --time-limit 1m --slurm --sbatch=--cpus-per-task=16   # needs Slurm`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(cmd *cobra.Command, files []string) error {
			if c.parts < 1 || c.parts > kernel.MaxParts {
				return usagef("--parts must be from 1 to %d", kernel.MaxParts)
			}
			if err := cmp.Or(c.cluster.check(cmd.Flags()), prepare(c.options)); err != nil {
				return err
			}
			return c.run(cmd.Context(), files)
		}),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&c.parts, "parts", 0, "the number of parts")
	flags.StringVarP(&c.dir, "output", "o", "", "the `folder` for the parts (default the file's name and .parts)")
	searchFlags(flags, &c.options, "5s")
	symmetryFlag(flags, &c.options)
	startFlag(flags, &c.start)
	c.cluster.define(flags)
	c.input = a.inputFlags(flags)
	return cmd
}

func (c *splitCommand) run(ctx context.Context, files []string) error {
	p, err := c.readOne(files, c.input, "split")
	if err != nil {
		return err
	}
	name := filepath.Base(files[0])
	if name == standard {
		name = "stdin"
	}
	c.dir = cmp.Or(c.dir, name+".parts")
	split, err := parts.Existing(c.dir, p, c.parts)
	switch {
	case err != nil:
	case split != "":
		c.status.Say(c.dir + " already holds this split")
	case !c.cluster.dryRun:
		err = c.cut(ctx, p)
	}
	if err != nil || !c.cluster.wanted() {
		return err
	}
	dir, err := filepath.Abs(c.dir)
	if err != nil {
		return err
	}
	const merged = "solution.json"
	job := slurm.Job{
		Dir: dir, Tasks: parts.Unfinished(dir, p, split, c.parts),
		Command: []string{"solve", parts.File(slurm.Task), "--output=" + parts.ResultFile(slurm.Task)},
		Merge:   []string{"merge", "--output=" + merged, "."},
	}
	return c.cluster.submit(ctx, c.app, job, filepath.Join(dir, merged))
}

func (c *splitCommand) cut(ctx context.Context, p kernel.Problem) error {
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return err
	}
	if err := c.readStart(c.start, p, c.input, &c.options); err != nil {
		return err
	}
	if c.status.Live() {
		c.options.Progress = c.showProgress
	}
	shares, known, err := kernel.Split(ctx, p, c.parts, c.options)
	if err != nil {
		return err
	}
	if err := parts.Write(c.dir, p, shares); err != nil {
		return err
	}
	c.status.Aside(func() {
		fmt.Fprintln(c.stdout, display.Headline(p.Name, known))
		if known.Status == kernel.Optimal || known.Status == kernel.Infeasible {
			fmt.Fprintln(c.stdout, "that is already a proof, so the parts have nothing left to do")
		}
		fmt.Fprintf(c.stdout, "wrote %s in %s\n", console.Plural(len(shares), "part"), console.Safe(c.dir))
	})
	return ctx.Err()
}

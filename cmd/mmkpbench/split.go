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
	"github.com/mmkp/mmkp/kernel"
)

func defineSplit(c *command) action {
	c.Use = "split FILE --parts N"
	c.Short = "Cut one problem into parts for separate machines"
	c.Long = `Cut one problem into disjoint parts of similar work, part-1.json and so on. Solve each with
"solve part-1.json -o result-1.json", and join the results with "merge".

It first solves until --time-limit, and each part need only beat the choice that this finds, so
time spent here is repaid many times. A folder that already holds the same split is left as it is.`
	c.Example = `  mmkpbench gen Khan-C --classes 16 --items 10 --dims 6 -o hard.txt
  mmkpbench split hard.txt --parts 2 --node-limit 50 -o hard.parts
  mmkpbench solve hard.parts/part-1.json -o hard.parts/result-1.json
  mmkpbench solve hard.parts/part-2.json -o hard.parts/result-2.json
  mmkpbench merge hard.parts -o solution.json
  mmkpbench split hard.txt --parts 64 --time-limit 1m --slurm --sbatch=--cpus-per-task=16   # needs Slurm`
	c.Args = cobra.ExactArgs(1)
	count := c.Flags().Int("parts", 0, "the number of parts")
	c.outputFlag("the `folder` for the parts (default the file's name and .parts)")
	c.searchFlags("5s")
	c.symmetryFlag()
	c.startFlag()
	c.clusterFlags()
	c.inputFlags()
	return func(ctx context.Context, files []string) error { return c.split(ctx, files, *count) }
}

func (c *command) split(ctx context.Context, files []string, count int) error {
	if count < 1 || count > kernel.MaxParts {
		return usagef("--parts must be from 1 to %d", kernel.MaxParts)
	}
	if err := c.checkCluster(); err != nil {
		return err
	}
	p, err := c.readOne(files, "split")
	if err != nil {
		return err
	}
	name := filepath.Base(files[0])
	if name == standard {
		name = "stdin"
	}
	c.output = cmp.Or(c.output, name+".parts")
	split, err := parts.Existing(c.output, p, count)
	switch {
	case err != nil:
	case split != "":
		c.status.Say(c.output + " already holds this split")
	case !c.dryRun:
		err = c.cut(ctx, p, count)
	}
	if err != nil || !c.forSlurm() {
		return err
	}
	dir, err := filepath.Abs(c.output)
	if err != nil {
		return err
	}
	const merged = "solution.json"
	job := slurm.Job{
		Dir: dir, Tasks: parts.Unfinished(dir, p, split, count),
		Command: []string{"solve", parts.File(slurm.Task), "--output=" + parts.ResultFile(slurm.Task)},
		Merge:   []string{"merge", "--output=" + merged, "."},
	}
	return c.submit(ctx, job, filepath.Join(dir, merged))
}

func (c *command) cut(ctx context.Context, p kernel.Problem, count int) error {
	if err := cmp.Or(os.MkdirAll(c.output, 0o777), c.readStart(p)); err != nil {
		return err
	}
	c.followProgress(false)
	shares, known, err := kernel.Split(ctx, p, count, c.options)
	if err != nil {
		return err
	}
	if err := parts.Write(c.output, p, shares); err != nil {
		return err
	}
	text := display.Headline(kernel.Problem{Name: p.Name}, known)
	if known.Status == kernel.Optimal || known.Status == kernel.Infeasible {
		text += "that is already a proof, so the parts have nothing left to do\n"
	}
	text += fmt.Sprintf("wrote %s in %s\n", console.Plural(len(shares), "part"), console.Safe(c.output))
	return cmp.Or(c.print(text), ctx.Err())
}

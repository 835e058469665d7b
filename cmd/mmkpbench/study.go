package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/peer"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/slurm"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/kernel"
)

// designFlags choose a set of generated instances; d holds the defaults that vary.
func (c *command) designFlags(d *study.Design, level string) {
	flags := c.Flags()
	flags.StringSliceVar(&d.Groups, "groups", d.Groups, "the groups, such as G-L-S,G-CL-DS; all is the study's 32")
	c.sizeFlags(d)
	parsedVar(flags, &d.Dims, "dims", "list", "5", "the number of dimensions, or several such as 1-10", parseRanges)
	parsedVar(flags, &d.Level, "level", "list", level, "the capacity levels to run, such as 40-60 or 10,48",
		parseRanges)
	flags.IntVar(&d.Series, "series", d.Series, "series of each group that has a random draw")
}

type studyCommand struct {
	*command
	settings study.Settings
	shard    study.Shard
	shards   int
	sweep    bool
}

func defineStudy(base *command) action {
	c := &studyCommand{command: base}
	c.Use = "study"
	c.Short = "Run the study's experiment, or any part of it"
	c.Long = `Solve the instances of Han, Leblet and Simon's study, by default all 54,500, each on one core, and
append the results to a file. After an interrupt or a kill, the same command goes on where it stopped.

` + groupHelp
	c.Example = `  mmkpbench study --groups G-L-S,G-U-W --series 2 -o two-groups.jsonl
  mmkpbench study                          # takes a few seconds
  mmkpbench study --sweep -o sweep.jsonl   # takes a few seconds
  mmkpbench study --solver glpsol --series 1 --level 10,50,90 --time-limit 2s -o glpk.jsonl   # needs glpsol
  mmkpbench study --classes 15 --items 10 --dims 10 --slurm --shards 64 --sbatch=--time=1:00:00   # needs Slurm`
	c.Args = cobra.NoArgs
	flags := c.Flags()
	c.outputFlag("the result `file` (default study.jsonl, sweep.jsonl, or study-I-of-N.jsonl)")
	c.settings.Groups, c.settings.Series = []string{"all"}, 20
	c.designFlags(&c.settings.Design, "")
	flags.BoolVar(&c.sweep, "sweep", false,
		"the sweep of Figures 6 and 8: G-L-U, G-L-W, G-L-S and G-L-D(SU) in 1 to 10 dimensions")
	solvers := append([]string{study.Ours, study.OursProcess}, peer.Names()...)
	parsedVar(flags, &c.settings.Solver, "solver", "name", study.Ours,
		fmt.Sprintf("one of %v; all but the first are timed as processes", solvers), oneOf(solvers...))
	c.searchFlags("600s")
	c.symmetryFlag()
	parsedVar(flags, &c.shard, "shard", "I/N", "", "run only part I, from 1, of N evenly mixed parts", study.ParseShard)
	flags.IntVar(&c.shards, "shards", 16, "with --slurm, the number of tasks")
	c.clusterFlags()
	c.profileFlags()
	c.check = c.completeSettings
	return c.run
}

// completeSettings fills in the defaults that depend on other flags, and checks the whole.
func (c *studyCommand) completeSettings() error {
	s, o := &c.settings, c.options
	name := "study"
	if c.sweep {
		name = "sweep"
		if !c.Flags().Changed("groups") {
			s.Groups = []string{"G-L-U", "G-L-W", "G-L-S", "G-L-D(SU)"}
		}
		if !c.Flags().Changed("dims") {
			s.Dims, _ = parseRanges("1-10")
		}
	}
	if c.shard.Count > 0 {
		name += fmt.Sprintf("-%d-of-%d", c.shard.Index, c.shard.Count)
	}
	c.output = cmp.Or(c.output, name+".jsonl")
	s.Method = o.Method
	s.Symmetry = o.Symmetry
	s.Presolve = o.Presolve
	s.Vector = o.Vector
	s.TimeLimit = o.TimeLimit
	s.NodeLimit = o.NodeLimit
	switch {
	case c.output == standard:
		return usagef("a study writes to a file, so that it can be resumed")
	case slices.Contains(peer.Names(), s.Solver) &&
		(o.Method != 0 || o.Symmetry != 0 || o.Presolve != 0 || o.Vector != 0 || o.NodeLimit != 0):
		return usagef("--method, --symmetry, --presolve, --vector and --node-limit do not apply to %s", s.Solver)
	case c.forSlurm() && (c.shard.Count > 0 || c.shards < 1 || c.shards > kernel.MaxParts):
		return usagef("--slurm runs every shard; give their number, from 1 to %d, with --shards", kernel.MaxParts)
	case !c.forSlurm() && c.Flags().Changed("shards"):
		return usagef("--shards goes with --slurm; to run one shard here, use --shard I/N")
	}
	return s.Normalize()
}

func (c *studyCommand) run(ctx context.Context, _ []string) error {
	if err := c.checkCluster(); err != nil {
		return err
	} else if c.forSlurm() {
		return c.submitShards(ctx)
	}
	journal, err := study.Open(c.output, c.settings, c.shard)
	if err != nil {
		return err
	}
	return errors.Join(c.profiled("", func() error { return c.solvePending(ctx, journal) }), journal.Close())
}

func (c *studyCommand) solvePending(ctx context.Context, j *study.Journal) error {
	before, began := j.Done, time.Now()
	if before > 0 {
		c.status.Say(fmt.Sprintf("%s has %s of %s results already", c.output,
			console.Count(j.Done), console.Count(j.Total)))
	}
	err := j.Run(ctx, c.options, func(t study.Tally) {
		c.status.Show(func() string { return console.Bar(t.Done, t.Done-before, t.Total, time.Since(began)) })
	})
	counts := fmt.Sprintf("%s of %s instances run, %s proved, %s stopped at a limit",
		console.Count(j.Done), console.Count(j.Total), console.Count(j.Proved), console.Count(j.Done-j.Proved))
	times := fmt.Sprintf("%s of solving, and this run took %s",
		console.Seconds(j.Seconds), console.Seconds(time.Since(began).Seconds()))
	return cmp.Or(err, c.print(fmt.Sprintf("%s: %s; %s\n", console.Safe(c.output), counts, times)))
}

// submitShards runs the shards that are not complete, in a folder beside the output.
func (c *studyCommand) submitShards(ctx context.Context) error {
	output, err := filepath.Abs(c.output)
	if err != nil {
		return err
	}
	shard := fmt.Sprintf("--shard=%s/%d", slurm.Task, c.shards)
	job := slurm.Job{
		Dir:     output + ".shards",
		Command: append([]string{"study", shard, "--output=" + study.ShardFile(slurm.Task)}, c.settings.Flags()...),
		Merge:   []string{"merge", "--output=" + output, "."},
	}
	job.Tasks, err = c.settings.Unfinished(job.Dir, c.shards, c.output)
	if err != nil {
		return err
	}
	return c.submit(ctx, job, output)
}

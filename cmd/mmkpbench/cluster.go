package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/slurm"
)

// cluster holds the flags that send a command's work to Slurm.
type cluster struct {
	slurm, dryRun bool
	sbatch        []string
}

func (c *command) clusterFlags() {
	c.Flags().BoolVar(&c.slurm, "slurm", false,
		"submit a job array, and its merge, with sbatch; run it again to submit only what is missing")
	c.Flags().StringArrayVar(&c.sbatch, "sbatch", nil,
		"an `option` to pass to sbatch, as in --sbatch=--partition=long; may be repeated")
	c.Flags().BoolVar(&c.dryRun, "dry-run", false, "print the Slurm scripts, and neither write nor submit anything")
}

func (c cluster) forSlurm() bool { return c.slurm || c.dryRun }

// checkCluster fails early, before any work that could not then be submitted.
func (c cluster) checkCluster() error {
	if !c.forSlurm() && c.sbatch != nil {
		return usagef("--sbatch goes with --slurm")
	}
	if _, err := exec.LookPath("sbatch"); err != nil && c.slurm && !c.dryRun {
		return errors.New("sbatch is not on PATH; run this on a cluster's login node, or use --dry-run")
	}
	return nil
}

// submit submits a job, or prints it.
func (c *command) submit(ctx context.Context, job slurm.Job, result string) error {
	job.Options = c.sbatch
	if c.dryRun {
		scripts, err := job.Describe(ctx)
		return cmp.Or(err, c.print(scripts))
	}
	if err := os.MkdirAll(job.Dir, 0o777); err != nil {
		return err
	}
	array, merge, err := job.Submit(ctx, slurm.Sbatch)
	if err != nil {
		return err
	}
	tasks := "every task is already done"
	if array != "" {
		tasks = fmt.Sprintf("job %s runs %s", array, console.Plural(len(job.Tasks), "task"))
	}
	merging := fmt.Sprintf("job %s merges into %s; the logs are in %s", merge, result, job.Dir)
	return c.print(tasks + "\n" + console.Safe(merging) + "\n")
}

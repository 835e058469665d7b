// Package slurm submits work as a Slurm job array, and a job that merges its results.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
)

// Task stands, within a word of a command, for the number of the array's task. No real
// argument can hold it.
const Task = "\x00"

// Job is an array, and its merge. Both run this program.
type Job struct {
	Dir     string   // absolute: where both run, and write their logs
	Tasks   []int    // those still to run, rising; if none, only the merge is submitted
	Command []string // the arguments of a task; it is also given --workers and --memory-limit
	Merge   []string
	Options []string // the user's own, for sbatch
}

// quote makes any texts words of a POSIX shell, with Task expanded.
func quote(words ...string) string {
	special := regexp.MustCompile(`[^\w@%+=:,./-]`) // what a shell may read as more than itself
	var quoted []string
	for _, word := range words {
		pieces := strings.Split(word, Task)
		for at, piece := range pieces {
			if word == "" || special.MatchString(piece) {
				pieces[at] = "'" + strings.ReplaceAll(piece, "'", `'\''`) + "'"
			}
		}
		quoted = append(quoted, strings.Join(pieces, `"$SLURM_ARRAY_TASK_ID"`))
	}
	return strings.Join(quoted, " ")
}

// taskScript gives the search three quarters of the allocation's memory; the rest is for the
// problem and the runtime. It ends in exec, so that Slurm's SIGTERM reaches the solver.
const taskScript = `workers=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}
mebibytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * workers))}
exec %s %s --workers="$workers" --memory-limit="$((mebibytes * 3 / 4))MiB"
`

// Submitter is given sbatch's arguments and a script, and returns the job's ID.
type Submitter func(ctx context.Context, arguments []string, script string) (id string, err error)

// Submit returns the IDs of the array, if there is one, and of the merge.
func (j Job) Submit(ctx context.Context, sbatch Submitter) (array, merge string, err error) {
	program, err := os.Executable()
	if err != nil {
		return "", "", err
	}
	// The user's options come after our defaults, which they may so override, and before those that the job
	// depends on. Paths are arguments and not #SBATCH lines, which have no safe quoting.
	submit := func(name, log, script string, own ...string) (string, error) {
		log = filepath.Join(strings.ReplaceAll(j.Dir, "%", "%%"), log)
		defaults := []string{"--job-name=" + name, "--output=" + log}
		return sbatch(ctx, slices.Concat(defaults, j.Options, []string{"--parsable"}, own),
			"#!/bin/sh\nset -eu\ncd "+quote(j.Dir)+"\n"+script)
	}
	var dependency []string
	if len(j.Tasks) > 0 {
		script := fmt.Sprintf(taskScript, quote(program), quote(j.Command...))
		array, err = submit("mmkp", "log-%a.txt", script, "--array="+console.Ranges(j.Tasks))
		if err != nil {
			return "", "", err
		}
		dependency = []string{"--dependency=afterany:" + array} // even a failure: the log names what is missing
	}
	merge, err = submit("mmkp-merge", "log-merge.txt", "exec "+quote(program)+" "+quote(j.Merge...)+"\n", dependency...)
	if err != nil && array != "" {
		err = fmt.Errorf("the array is job %s, but its merge was not submitted: %w", array, err)
	}
	return array, merge, err
}

// Describe returns the scripts, each after the sbatch command that would be given it.
func (j Job) Describe(ctx context.Context) (string, error) {
	var scripts []string
	_, _, err := j.Submit(ctx, func(_ context.Context, arguments []string, script string) (string, error) {
		scripts = append(scripts, "# sbatch "+strings.ReplaceAll(quote(arguments...), "\n", "\n# ")+"\n"+script)
		return "ARRAY", nil
	})
	return strings.Join(scripts, "\n"), err
}

// Sbatch is the Submitter that runs sbatch.
func Sbatch(ctx context.Context, arguments []string, script string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", arguments...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch: %w: %s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	lines := strings.Split(strings.TrimSpace(string(out)), "\n") // a site may print a notice first
	id, _, _ := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return "", fmt.Errorf("sbatch gave no job ID: %q", out)
	}
	return id, nil
}

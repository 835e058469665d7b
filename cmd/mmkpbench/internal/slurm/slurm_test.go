package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func needShell(t *testing.T) {
	if _, err := os.Stat("/bin/sh"); err != nil {
		t.Skip(err)
	}
}

func TestAShellReadsEachQuotedWordBack(t *testing.T) {
	needShell(t)
	words := []string{"", "plain", "it's", "a b\n$HOME", "*", "~", `"\`, "part-" + Task + " x"}
	cmd := exec.Command("/bin/sh", "-c", "printf '[%s]' "+quote(words...))
	cmd.Env = []string{"SLURM_ARRAY_TASK_ID=7"}
	want := strings.ReplaceAll("["+strings.Join(words, "][")+"]", Task, "7")
	if got, err := cmd.Output(); err != nil || string(got) != want {
		t.Errorf("%q, %v; want %q", got, err, want)
	}
}

// A script stands in for sbatch.
func TestTheMergeWaitsForTheArray(t *testing.T) {
	needShell(t)
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	if err := os.WriteFile(filepath.Join(dir, "sbatch"),
		[]byte("#!/bin/sh\necho \"$@\" >>\"$0.log\"\necho a notice\necho '41;cluster'\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	job := Job{
		Dir: "/runs", Tasks: []int{1, 2, 5}, Command: []string{"task"}, Merge: []string{"merge"},
		Options: []string{"--time=5"},
	}
	array, _, err := job.Submit(t.Context(), Sbatch)
	log, _ := os.ReadFile(filepath.Join(dir, "sbatch.log"))
	want := "--job-name=mmkp --output=/runs/log-%a.txt --time=5 --parsable --array=1-2,5\n" +
		"--job-name=mmkp-merge --output=/runs/log-merge.txt --time=5 --parsable --dependency=afterany:41\n"
	if array != "41" || err != nil || string(log) != want {
		t.Errorf("job %q, %v, after:\n%s", array, err, log)
	}
	job.Tasks = nil
	if array, merge, err := job.Submit(t.Context(), Sbatch); array != "" || merge != "41" || err != nil {
		t.Errorf("with no task left: jobs %q and %q, %v", array, merge, err)
	}
}

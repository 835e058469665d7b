package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/parts"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/study"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func defineMerge(c *command) action {
	c.Use = "merge RESULTS..."
	c.Short = "Join the results of a study's shards, or of a problem's parts"
	c.Long = `Join result files, or those in a folder (shard-*.jsonl and result-*.json). Repeats are dropped, results
of different studies or splits are refused, and what is missing is named on standard error.

A study is written to -o, keeping what that already has of it, or to standard output. For a split
problem the overall choice and bound are printed; the status is optimal or infeasible only when
every part is accounted for.`
	c.Example = `  mmkpbench study --groups G-L-S --shard 1/2
  mmkpbench study --groups G-L-S --shard 2/2
  mmkpbench merge study-*-of-2.jsonl -o study.jsonl`
	c.Args = cobra.MinimumNArgs(1)
	c.Flags().SortFlags = true
	c.outputFlag("the `file` for the joined study, or for the solution")
	c.Flags().BoolVar(&c.json, "json", false, "print a split problem's result as JSON")
	return c.merge
}

func (c *command) merge(_ context.Context, args []string) error {
	var files []string
	for _, arg := range args {
		found := append(store.Find(arg, parts.ResultFile("*")), store.Find(arg, study.ShardFile("*"))...)
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			found = []string{arg}
		} else if len(found) == 0 {
			return fmt.Errorf("%s has no shard-*.jsonl or result-*.json", arg)
		}
		files = append(files, found...)
	}
	if _, err := study.Load(files[0], nil); errors.Is(err, study.ErrNotAStudy) {
		return c.mergeParts(files)
	}
	return c.mergeStudy(files)
}

func (c *command) mergeStudy(files []string) error {
	all, err := study.Merge(files, c.output, c.status.Warn)
	if err != nil {
		return err
	}
	missing, repeats, err := all.Tidy()
	if err != nil {
		return err
	}
	if err := c.write(all.Write); err != nil {
		return err
	}
	c.status.Say(fmt.Sprintf("%s, %s dropped, %s missing", console.Plural(len(all.Records), "result"),
		console.Plural(repeats, "repeat"), console.Count(len(missing))))
	for _, line := range study.Describe(missing) {
		c.status.Say("missing: " + line)
	}
	return nil
}

func (c *command) mergeParts(files []string) error {
	results, name, err := c.readPartResults(files)
	if err != nil {
		return err
	}
	merged, open, err := kernel.Merge(results)
	if err != nil {
		return err
	}
	p, err := parts.Complete(filepath.Dir(files[0]), results[0].Split, &merged)
	if err != nil {
		return err
	}
	for at := range open {
		open[at]++ // files count from 1
	}
	if len(open) > 0 {
		c.status.Warn(fmt.Sprintf("missing or unfinished, of %d parts: %s", results[0].Count, console.Ranges(open)))
	}

	p.Name = cmp.Or(p.Name, name)
	answer := &display.Answer{Problem: p, Result: merged}
	if format.ForPath(c.output).IsTable() && p.Classes == nil {
		return fmt.Errorf("a plan needs %s beside the results, for the items' names; save as JSON", parts.File("1"))
	}
	if c.output != "" {
		if err := c.write(func(w io.Writer) error { return answer.Save(w, c.output) }, files...); err != nil {
			return err
		}
	}
	return c.print((&display.Printer{JSON: c.json}).Answer(answer))
}

// readPartResults also returns the name of the problem.
func (c *command) readPartResults(files []string) (results []kernel.PartResult, name string, err error) {
	for _, file := range files {
		solutions, err := c.readSolutions(file, kernel.Problem{})
		if _, unreadable := errors.AsType[*format.Error](err); unreadable {
			return nil, "", fmt.Errorf("%s cannot be read as a study's results or the result of a part: %w", file, err)
		} else if err != nil {
			return nil, "", err
		}
		for _, s := range solutions {
			if s.Part == nil {
				return nil, "", fmt.Errorf("%s is neither a study's results nor the result of a part", file)
			}
			results, name = append(results, *s.Part), s.Name
		}
	}
	return results, name, nil
}

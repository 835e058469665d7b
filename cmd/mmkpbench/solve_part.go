package main

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// solvePart solves one part of a split problem.
//
// A part that holds no good choice would search far deeper than the proof needs. So it starts
// from the best of the results beside its output, and stops once one of them reaches its bound.
// An earlier result of its own is kept in the output too: merge takes the better bound.
func (c *solveCommand) solvePart(ctx context.Context, p kernel.Problem, part kernel.Part) (format.Solution, kernel.Result, error) {
	others := neighbours{app: c.app, problem: p, split: part.Split, seen: map[string]bool{}}
	if info, err := os.Stat(c.output); err == nil && info.Mode().IsRegular() {
		for _, s := range others.read(c.output) {
			if s.Part.Index == part.Index {
				if err := format.WriteSolution(c.saved, s); err != nil {
					return format.Solution{}, kernel.Result{}, err
				}
			}
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	options := c.options
	if c.output != "" {
		others.scan(filepath.Dir(c.output))
		var next time.Duration
		options.Progress = func(now kernel.Progress) {
			if c.progress(now); now.Elapsed > next { // ever less often, to spare a shared file system
				next = now.Elapsed + now.Elapsed/10 + 250*time.Millisecond
				others.scan(filepath.Dir(c.output))
			}
			if others.reach(&now.Bound) {
				cancel()
			}
		}
	}
	options.Start = others.best.Choice
	found, err := kernel.SolvePart(ctx, p, part, options)
	found.Done = found.Done || others.reach(found.Bound)

	// What one part proves does not hold for the problem, so only the split's bound is shown.
	result := kernel.Result{Choice: found.Choice, Objective: found.Objective, Bound: found.SplitBound}
	result.Stats.Nodes, result.Stats.Elapsed = found.Nodes, time.Duration(found.Seconds*float64(time.Second))
	if found.Choice != nil {
		result.Status = kernel.Feasible
	}
	solution := format.NewSolution(p.Name, result)
	solution.Part = &found
	return solution, result, err
}

// neighbours follows the results that the parts of one split leave in a folder.
type neighbours struct {
	*app
	problem kernel.Problem
	split   string
	seen    map[string]bool
	best    format.Solution
}

func (n *neighbours) scan(dir string) {
	files, _ := resultFiles([]string{dir}) // there may be none yet
	for _, file := range files {
		if !n.seen[file] && filepath.Ext(file) == ".json" {
			n.read(file)
		}
	}
}

// read returns a file's results of this split. A file that is anything else is passed over.
func (n *neighbours) read(file string) (ours []format.Solution) {
	n.seen[file] = true
	solutions, _ := n.readSolutions(file, n.problem, &format.Options{})
	for _, s := range solutions {
		if s.Part == nil || s.Part.Split != n.split {
			continue
		}
		if ours = append(ours, s); s.Choice != nil && s.Objective != nil && !n.reach(s.Objective) {
			n.best = s
		}
	}
	return ours
}

// reach reports whether the best choice read is at least as good as a value.
func (n *neighbours) reach(value *kernel.Number) bool {
	if n.best.Objective == nil || value == nil {
		return false
	}
	order := n.best.Objective.Cmp(*value)
	return order == 0 || order < 0 == n.problem.Minimize
}

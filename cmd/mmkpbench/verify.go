package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/audit"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/display"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func defineVerify(c *command) action {
	c.Use = "verify INSTANCE SOLUTION"
	c.Short = "Check a solution against its problem, in exact arithmetic"
	c.Long = `Check that a solution's choice is within every limit and has the objective that it states. This
does not check that it is optimal. The solution is what solve -o or solve --json wrote, or a list of
item indices. Give the same limits and counts, such as --max and --take, as when solving. The exit
status is 1 if a check fails.`
	c.Example = `  mmkpbench solve examples/bitwidths/layers.csv -o plan.json
  mmkpbench verify examples/bitwidths/layers.csv plan.json
  echo 1 1 2 1 | mmkpbench verify examples/bitwidths/layers.csv -`
	c.Args = cobra.ExactArgs(2)
	c.Flags().SortFlags = true
	c.inputFlags()
	return c.verify
}

func (c *command) verify(_ context.Context, args []string) error {
	problems, err := c.readAll(args[:1])
	if err != nil {
		return err
	}
	solutions, err := c.readSolutions(args[1], problems[0])
	if err != nil {
		return err
	}
	for at, s := range solutions {
		p, found := audit.Match(problems, solutions, at)
		if !found {
			return fmt.Errorf("%s has %d instances, and none is called %q", args[0], len(problems), s.Name)
		}
		text, fault := verdict(p, s)
		if err := c.print(text); err != nil {
			return err
		}
		if fault != nil {
			c.fail(fmt.Errorf("%s: %w", p.Name, fault))
		}
	}
	return nil
}

// verdict returns what a solution comes to, and its faults.
func verdict(p kernel.Problem, s format.Solution) (string, error) {
	totals, fault := audit.Check(p, s)
	name, word := console.Safe(p.Name), "valid"
	switch {
	case totals == nil && fault != nil:
		return "", fault
	case totals == nil:
		return fmt.Sprintf("%s: nothing to check: the solution says %s, and has no choice\n", name, s.Status), nil
	case fault != nil:
		word = "INVALID"
	}
	objective := format.ObjectiveText(p, totals.Objective)
	return fmt.Sprintf("%s: %s, objective %s\n%s", name, word, objective, display.Usage(p, totals.Usage)), fault
}

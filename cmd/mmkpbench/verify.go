package main

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func (a *app) verifyCommand() *cobra.Command {
	var input *format.Options
	cmd := &cobra.Command{
		Use:   "verify INSTANCE SOLUTION",
		Short: "Check a solution against its problem, in exact arithmetic",
		Long: `Check that a solution's choice is within every limit and has the objective that it states. This
does not check that it is optimal. The solution is what solve -o or solve --json wrote, or a list of
item indices. Give the same --max, --min and --optional as when solving. The exit status is 1 if a
check fails.`,
		Example: `  mmkpbench solve examples/bitwidths/layers.csv -o plan.json
  mmkpbench verify examples/bitwidths/layers.csv plan.json
  echo 1 1 2 1 | mmkpbench verify examples/bitwidths/layers.csv -`,
		Args: cobra.ExactArgs(2),
		RunE: action(func(_ *cobra.Command, args []string) error {
			problems, err := a.readAll(args[:1], input)
			if err != nil {
				return err
			}
			solutions, err := a.readSolutions(args[1], problems[0], input)
			if err != nil {
				return err
			}
			out := bufio.NewWriter(a.stdout)
			for index, solution := range solutions {
				if len(solutions) != len(problems) {
					index = slices.IndexFunc(problems, func(p kernel.Problem) bool { return p.Name == solution.Name || len(problems) == 1 })
				}
				if index < 0 {
					return fmt.Errorf("%s has %d instances, and none is called %q", args[0], len(problems), solution.Name)
				}
				err := verify(out, problems[index], solution)
				if err := out.Flush(); err != nil {
					return err
				}
				if err != nil {
					a.fail(fmt.Errorf("%s: %w", problems[index].Name, err))
				}
			}
			return nil
		}),
	}
	input = a.inputFlags(cmd.Flags())
	return cmd
}

func verify(out *bufio.Writer, p kernel.Problem, s format.Solution) error {
	name := console.Safe(p.Name)
	if s.Choice == nil {
		if s.Status == kernel.Optimal || s.Status == kernel.Feasible || s.Name == "" {
			return errors.New("the solution has no choice")
		}
		fmt.Fprintf(out, "%s: nothing to check: the solution says %s, and has no choice\n", name, s.Status)
		return nil
	}
	e, err := kernel.Check(p, s.Choice)
	if err != nil {
		return err
	}
	var faults []error
	for k, usage := range e.Usage {
		if usage.Slack != nil && usage.Slack.Sign() < 0 {
			faults = append(faults, fmt.Errorf("%q totals %s, which misses its limit by %s", format.DimensionName(p, k), usage.Used, usage.Slack.Neg()))
		}
	}
	for i, item := range s.Items[:min(len(s.Items), len(s.Choice))] {
		if j := s.Choice[i]; j >= 0 && item != "" && p.Classes[i].Items[j].Name != "" && p.Classes[i].Items[j].Name != item {
			faults = append(faults, fmt.Errorf("item %d of class %q is %q, but the solution calls it %q", j, format.ClassName(p, i), p.Classes[i].Items[j].Name, item))
		}
	}
	if s.Objective != nil && s.Objective.Cmp(e.Objective) != 0 {
		faults = append(faults, fmt.Errorf("the solution states the objective %s, but its choice has %s", s.Objective, e.Objective))
	}
	if s.Bound != nil && s.Bound.Cmp(e.Objective) == map[bool]int{false: -1, true: 1}[p.Minimize] {
		faults = append(faults, fmt.Errorf("the choice has %s, which is past the stated bound %s", e.Objective, s.Bound))
	}
	fmt.Fprintf(out, "%s: %s, objective %s\n", name, map[bool]string{true: "valid", false: "INVALID"}[faults == nil], e.Objective)
	printUsage(out, p, e.Usage)
	return errors.Join(faults...)
}

package profiling

import (
	"context"
	"fmt"

	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

// Workload is a fixed set of generated problems.
type Workload struct {
	Name, About string
	groups      []string
	size        gen.Size
	series      uint64
	allLevels   bool
	method      kernel.Method
}

// Workloads returns the three that stand for how the solver is used.
func Workloads() []Workload {
	return []Workload{
		{"small", "8,000 P(10,5,5) instances through one reused solver", []string{"G-U-U", "G-U-W", "G-C(L)-D(U)", "G-R-S"}, gen.Size{Classes: 10, Items: 5, Dims: 5, Decimals: 2}, 20, true, kernel.MethodAuto},
		{"tree", "the tree on 60 Khan-C instances of 16 classes", []string{"Khan-C"}, gen.Size{Classes: 16, Items: 10, Dims: 5}, 60, false, kernel.MethodBBLP},
		{"meet", "the meet on four Khan-C instances of 100 classes", []string{"Khan-C"}, gen.Size{Classes: 100, Items: 10, Dims: 9}, 4, false, kernel.MethodMeet},
	}
}

// Problems generates the workload.
func (w Workload) Problems() (problems []kernel.Problem, err error) {
	for _, name := range w.groups {
		group, err := gen.Parse(name)
		for seed := uint64(1); err == nil && seed <= w.series; seed++ {
			var series *gen.Series
			if series, err = group.Series(w.size, seed); err == nil && !w.allLevels {
				problems = append(problems, series.Usual())
			}
			for level := 1; err == nil && w.allLevels && level <= 100; level++ {
				var p kernel.Problem
				p, err = series.Level(level, 100)
				problems = append(problems, p)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return problems, nil
}

// Run solves the workload's problems once, and fails unless each ends in a proof.
func (w Workload) Run(ctx context.Context, solver *kernel.Solver, problems []kernel.Problem, options kernel.Options) error {
	options.Method = w.method
	for _, p := range problems {
		r, err := solver.Solve(ctx, p, options)
		switch {
		case err != nil:
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case r.Stop != kernel.StopNone:
			return fmt.Errorf("%s was not proved", p.Name)
		}
	}
	return nil
}

package profiling

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

// Workload is a fixed set of generated problems.
type Workload struct {
	Name, About string
	Streamed    bool // it is for the command to run, from JSON to JSON

	draw   drawing
	seeds  uint64
	method kernel.Method
	nodes  int64 // a limit, where no proof is in reach
}

// drawing returns the problems of one seed.
type drawing func(seed uint64) []kernel.Problem

// Workloads returns two of many small problems, and one for each technique.
func Workloads() []Workload {
	wide := gen.Compose("wide", gen.Uniform(1, 10000), gen.Weak(2))
	khan := must(gen.Parse("Khan-C"))
	small := gen.Size{Classes: 10, Items: 5, Dims: 5, Decimals: 2}
	return []Workload{{
		Name: "small", About: "8,000 P(10,5,5) instances through one reused solver",
		seeds: 20, draw: everyLevel(small, "G-U-U", "G-U-W", "G-C(L)-D(U)", "G-R-S"),
	}, {
		Name: "stream", About: "30,000 P(10,5,5) instances as JSON, through solve --json", Streamed: true,
		seeds: 300, draw: everyLevel(small, "G-U-U"),
	}, {
		Name: "tree", About: "branch and bound on 60 Khan-C instances of 16 classes",
		seeds: 60, draw: usual(khan, gen.Size{Classes: 16, Items: 10, Dims: 5}), method: kernel.MethodBBLP,
	}, {
		Name: "meet", About: "meet in the middle on 4 Khan-C instances of 100 classes",
		seeds: 4, draw: usual(khan, gen.Size{Classes: 100, Items: 10, Dims: 9}), method: kernel.MethodMeet,
	}, {
		Name: "grid", About: "meet in the middle on 4 instances with weights up to 15,000",
		seeds: 4, draw: usual(wide, gen.Size{Classes: 60, Items: 10, Dims: 8}), method: kernel.MethodMeet,
	}, {
		Name: "sieve", About: "the heuristics, beside 20,000 nodes, on 2 Khan-C instances of 18 dimensions",
		seeds: 2, draw: usual(khan, gen.Size{Classes: 300, Items: 10, Dims: 18}),
		method: kernel.MethodBBLP, nodes: 20000,
	}, {
		Name: "tabu", About: "the heuristics, beside 1,000 nodes, on a Khan-C instance of 80 dimensions",
		seeds: 1, draw: usual(khan, gen.Size{Classes: 200, Items: 10, Dims: 80}),
		method: kernel.MethodBBLP, nodes: 1000,
	}, {
		Name: "programme", About: "the dynamic programme on 4 knapsacks of 1,000 items",
		seeds: 4, draw: shaped("knapsack-circle", gen.Recipe{Classes: 1000, Range: 10000}),
	}, {
		Name: "cuts", About: "branch and cut on 6 assignments of 100 jobs to 20 machines",
		seeds: 6, draw: shaped("assign-C", gen.Recipe{Classes: 100, Items: 20}), method: kernel.MethodBBLP, nodes: 1000,
	}, {
		Name: "knapsacks", About: "the knapsack bound on 4 assignments of 100 jobs to 10 machines",
		seeds: 4, draw: shaped("assign-E", gen.Recipe{Classes: 100, Items: 10}),
	}, {
		Name: "bins", About: "30 exact packings of 40 parcels in 10 equal bins",
		seeds: 30, draw: shaped("packing", gen.Recipe{Classes: 40, Items: 10}),
	}}
}

// must is for the generator's results: the names and sizes here are fixed, and valid.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func usual(group gen.Group, size gen.Size) drawing {
	return func(seed uint64) []kernel.Problem { return []kernel.Problem{must(group.Series(size, seed)).Usual()} }
}

func everyLevel(size gen.Size, groups ...string) drawing {
	const levels = 100
	return func(seed uint64) (problems []kernel.Problem) {
		for _, name := range groups {
			series := must(must(gen.Parse(name)).Series(size, seed))
			for level := range levels {
				problems = append(problems, must(series.Level(level+1, levels)))
			}
		}
		return problems
	}
}

func shaped(name string, recipe gen.Recipe) drawing {
	shape := must(gen.ParseShape(name))
	return func(seed uint64) []kernel.Problem { return []kernel.Problem{must(shape.Problem(recipe, seed))} }
}

// Problems generates the workload.
func (w Workload) Problems() (problems []kernel.Problem) {
	for seed := range w.seeds {
		problems = append(problems, w.draw(seed+1)...)
	}
	return problems
}

// Run solves the workload's problems once, and fails unless each ends in a proof or at its limit.
func (w Workload) Run(ctx context.Context, solver *kernel.Solver, problems []kernel.Problem, o kernel.Options) error {
	o.Method, o.NodeLimit = w.method, w.nodes
	for _, p := range problems {
		r, err := solver.Solve(ctx, p, o)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if r.Stop != kernel.StopNone && r.Stop != kernel.StopNodes {
			return fmt.Errorf("%s was not proved", p.Name)
		}
	}
	return nil
}

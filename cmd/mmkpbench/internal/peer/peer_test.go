package peer

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

// stock has x1 or x2, and up to three of x3. The best is x2 and two of x3, for 13.
func stock() kernel.Problem {
	nails := kernel.NewItem("nails", 4, 2)
	nails.Copies = 3
	return kernel.Problem{Dimensions: []kernel.Dimension{kernel.AtMost("kg", 7)}, Classes: []kernel.Class{
		{Items: []kernel.Item{kernel.NewItem("saw", 1, 2), kernel.NewItem("axe", 5, 3)}},
		{Items: []kernel.Item{nails}, Take: &kernel.Range{Max: 3}},
	}}
}

func TestSolutionFilesAreReadAndChecked(t *testing.T) {
	const cbc, glpk, highs, scip = "cbc", "glpsol", "highs", "scip"
	for _, c := range []struct {
		solver, solution, want string
	}{
		{cbc, "Optimal - objective value 13\n 1 x2 1 -5\n 2 x3 2 -4\n", "optimal 13"},
		{cbc, "Stopped on time - objective value 1\n 0 x1 1 -1\n", "feasible 1"},
		{cbc, "Stopped on time (no integer solution - continuous used)\n 0 x1 0.5 0\n", "unknown"},
		{cbc, "Integer infeasible - objective value 0\n", "infeasible"},
		{cbc, "Optimal\n 1 x2 1 0\n 2 x3 3 0\n", "breaks a limit"},
		{cbc, "Optimal\n 1 x2 1 0\n 2 x3 1.5 0\n", "gives x3 the value 1.5"},
		{cbc, "Optimal\n 0 x1 1 0\n 1 x2 1 0\n", "takes 2"},
		{cbc, "Unbounded\n", "not understood"},
		{glpk, "c Problem:\ns mip 2 3 o 13\ni 1 1\nj 1 0\nj 2 1\nj 3 2\ne o f\n", "optimal 13"},
		{glpk, "s mip 2 3 u 0\n", "unknown"},
		{
			highs, "Model status\nOptimal\n\n# Primal solution values\nFeasible\nx2 0.9999999\nx3 2\n# Rows 2\nx1 1\n",
			"optimal 13",
		},
		{scip, "solution status: time limit reached\nno solution available\n", "unknown"},
	} {
		var r Result
		err := mipSolvers()[c.solver].check(stock(), c.solution, &r)
		got := fmt.Sprint(r.Status, r.Objective)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.solution, got, c.want)
		}
	}
}

func TestOnlyAProofCanBeRefuted(t *testing.T) {
	result := func(status kernel.Status, objective int64) Result {
		return Result{Status: status, Objective: new(kernel.Int(objective))}
	}
	for _, c := range []struct {
		a, b         Result
		asMax, asMin bool
	}{
		{result(kernel.Optimal, 5), result(kernel.Optimal, 5), false, false},
		{result(kernel.Optimal, 5), result(kernel.Optimal, 6), true, true},
		{result(kernel.Optimal, 5), result(kernel.Feasible, 6), true, false},
		{result(kernel.Feasible, 4), result(kernel.Optimal, 5), false, true},
		{result(kernel.Feasible, 4), result(kernel.Feasible, 5), false, false},
		{Result{Status: kernel.Infeasible}, result(kernel.Feasible, 5), true, true},
		{Result{Status: kernel.Infeasible}, Result{}, false, false},
	} {
		if (Disagreement(kernel.Problem{}, c.a, c.b) != nil) != c.asMax ||
			(Disagreement(kernel.Problem{Minimize: true}, c.a, c.b) != nil) != c.asMin {
			t.Errorf("%+v", c)
		}
	}
}

func TestTheInstalledSolversAgreeOnCounts(t *testing.T) {
	for _, name := range []string{"cbc", "glpsol"} {
		solver, err := Find(name)
		if err != nil {
			t.Skip(err)
		}
		r, err := solver.Solve(t.Context(), stock(), 0)
		if err != nil || fmt.Sprint(r.Status, r.Objective) != "optimal 13" {
			t.Errorf("%+v, %v", r, err)
		}
	}
}

// Whatever a solver writes, a choice that is taken from it has been added up.
func FuzzSolutionFiles(f *testing.F) {
	f.Add("Optimal - objective value 1\n 0 x1 1 1\n")
	f.Add("s mip 1 2 o 1\nj 1 0\nj 2 1\n")
	f.Add("Time limit\n# Primal solution values\nFeasible\nx2 1e0\n# Rows")
	p := kernel.Problem{Classes: []kernel.Class{{Items: []kernel.Item{kernel.NewItem("", 1), kernel.NewItem("", 2)}}}}
	f.Fuzz(func(t *testing.T, solution string) {
		for name, solver := range mipSolvers() {
			var result Result
			err := solver.check(p, solution, &result)
			found := result.Status == kernel.Optimal || result.Status == kernel.Feasible
			if err == nil && found != (result.Objective != nil) {
				t.Errorf("%s: %+v", name, result)
			}
		}
	})
}

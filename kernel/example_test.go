package kernel_test

import (
	"context"
	"fmt"

	"github.com/mmkp/mmkp/kernel"
)

func ExampleSolve() {
	problem := kernel.Problem{
		Dimensions: []kernel.Dimension{kernel.AtMost("kg", 10), kernel.AtMost("litres", 8)},
		Classes: []kernel.Class{
			{Name: "tent", Items: []kernel.Item{kernel.NewItem("light", 6, 2, 3), kernel.NewItem("roomy", 9, 7, 5)}},
			{Name: "stove", Items: []kernel.Item{kernel.NewItem("gas", 4, 3, 2), kernel.NewItem("wood", 6.5, 6, 4)}},
		},
	}
	result, err := kernel.Solve(context.Background(), problem, kernel.Options{})
	fmt.Println(result.Status, result.Objective, result.Items, err)
	// Output: optimal 13 [roomy gas] <nil>
}

func ExampleSolver() {
	problem := kernel.Problem{Minimize: true, Classes: []kernel.Class{
		{Items: []kernel.Item{kernel.NewItem("slow", 0.1, 40), kernel.NewItem("fast", 0.7, 15)}},
		{Items: []kernel.Item{kernel.NewItem("slow", 0.2, 30), kernel.NewItem("fast", 0.4, 20)}},
	}}
	var solver kernel.Solver // keeps its buffers from one deadline to the next
	for _, deadline := range []float64{70, 60, 30} {
		problem.Dimensions = []kernel.Dimension{kernel.AtMost("ms", deadline)}
		result, _ := solver.Solve(context.Background(), problem, kernel.Options{})
		fmt.Println(result.Status, result.Objective, result.Notes)
	}
	// Output:
	// optimal 0.3 []
	// optimal 0.5 []
	// infeasible <nil> [dimension "ms" cannot be met: the least possible total is 35, above its upper limit 30]
}

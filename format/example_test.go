package format_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func ExampleRead() {
	const table = `class,item,cost,bytes
conv1,int8,0.0021,9408
conv1,int4,0.0340,4704
@max,,,8000`
	problems := format.Read(strings.NewReader(table), "layers.csv", format.Options{})
	for outcome := range kernel.SolveAll(context.Background(), problems, kernel.Options{}) {
		fmt.Println(outcome.Problem.Name, outcome.Result.Objective, outcome.Result.Items, outcome.Err)
	}
	// Output: layers 0.034 [int4] <nil>
}

func ExampleReadProblem() {
	options := format.Options{Max: []format.Limit{{Name: "bytes", Value: kernel.Int(100_000)}}}
	problem, err := format.ReadProblem("../examples/bitwidths/layers.csv", options)
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := kernel.Solve(context.Background(), problem, kernel.Options{})
	fmt.Println(result.Objective, result.Items, err)
	// Output: 0.0119 [int8 int8 int4 int8] <nil>
}

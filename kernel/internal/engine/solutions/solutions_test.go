package solutions

import (
	"fmt"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// costs has one class, whose item j costs j ÷ 2, rounded down. The first does not fit.
func costs() *model.Problem {
	p := &model.Problem{
		Minimize: true, Dimensions: []model.Dimension{{Min: new(decimal.Int(1))}}, Classes: make([]model.Class, 1),
	}
	for j := range int64(8) {
		p.Classes[0].Items = append(p.Classes[0].Items,
			model.Item{Value: decimal.Int(j / 2), Weights: []decimal.Number{decimal.Int(j)}})
	}
	return p
}

func TestOnlyAChoiceThatFitsEntersAndTheBoundOnlyFalls(t *testing.T) {
	pool := Pool{Request: Request{Problem: costs()}}
	if pool.Proved() || pool.Infeasible() {
		t.Fatal("an empty pool proves something")
	}
	if !pool.Consider([]int{4}) || pool.CurrentCutoff().String() != "-2" || !pool.Improved {
		t.Fatal(pool.CurrentCutoff(), pool.Improved)
	}
	if pool.Consider([]int{0}) || pool.CurrentCutoff().String() != "-2" {
		t.Fatal(pool.CurrentCutoff())
	}
	for _, step := range []struct {
		bound *decimal.Number
		want  string
	}{{new(decimal.Int(-1)), "-1 false"}, {new(decimal.Int(0)), "-1 false"}, {nil, "-2 true"}} {
		pool.TightenBound(step.bound)
		if fmt.Sprint(pool.DualBound(), pool.Proved()) != step.want {
			t.Fatal(pool.DualBound(), pool.Proved(), "want", step.want)
		}
	}
}

func TestAListKeepsTheBestDistinctChoices(t *testing.T) {
	pool := Pool{Request: Request{Problem: costs()}}
	pool.Consider([]int{3})
	pool.KeepBest(3, 1, nil)
	var beats []string
	for _, j := range []int{7, 3, 5, 2, 5, 1, 3} {
		pool.Consider([]int{j})
		beats = append(beats, fmt.Sprint(pool.CurrentCutoff()))
	}
	ranked := pool.Ranked()
	got := fmt.Sprint(beats, ranked[0].Choice, ranked[1].Choice, ranked[2].Choice)
	if len(ranked) != 3 || got != "[<nil> <nil> -3 -2 -2 -1 -1] [1] [3] [2]" {
		t.Fatal(got)
	}
}

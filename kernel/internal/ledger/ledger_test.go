package ledger

import (
	"fmt"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/model"
)

// costs has one class, whose item j costs j ÷ 2, rounded down. The first does not fit.
func costs() *model.Problem {
	p := &model.Problem{Minimize: true, Dimensions: []model.Dimension{{Min: new(decimal.Int(1))}}, Classes: make([]model.Class, 1)}
	for j := range int64(8) {
		p.Classes[0].Items = append(p.Classes[0].Items, model.Item{Value: decimal.Int(j / 2), Weights: []decimal.Number{decimal.Int(j)}})
	}
	return p
}

func TestOnlyAChoiceThatFitsEntersAndTheBoundOnlyFalls(t *testing.T) {
	var l Ledger
	l.Open(Terms{Problem: costs()})
	if l.Proved() || l.Infeasible() {
		t.Fatal("an empty ledger proves something")
	}
	check := l.Request().Check
	if beat, news := check([]int{4}); beat.String() != "-2" || !news || l.Err != nil {
		t.Fatal(beat, news, l.Err)
	}
	if beat, _ := check([]int{0}); beat.String() != "-2" || l.Err == nil {
		t.Fatal(beat, l.Err)
	}
	for _, step := range []struct {
		bound *decimal.Number
		want  string
	}{{new(decimal.Int(-1)), "-1 false"}, {new(decimal.Int(0)), "-1 false"}, {nil, "-2 true"}} {
		if l.Tighten(step.bound); fmt.Sprint(l.Ceiling(), l.Proved()) != step.want {
			t.Fatal(l.Ceiling(), l.Proved(), "want", step.want)
		}
	}
}

func TestAListKeepsTheBestDistinctChoices(t *testing.T) {
	var l Ledger
	l.Open(Terms{Problem: costs()})
	l.Consider([]int{3})
	l.KeepBest(3, func(choice []int) string { return fmt.Sprint(choice) })
	var beats []string
	for _, j := range []int{7, 3, 5, 2, 5, 1, 3} {
		l.Consider([]int{j})
		beats = append(beats, fmt.Sprint(l.ToBeat()))
	}
	if got := fmt.Sprint(beats, l.Entries[0].Choice, l.Entries[1].Choice, l.Entries[2].Choice); got != "[<nil> <nil> -3 -2 -2 -1 -1] [1] [3] [2]" {
		t.Fatal(got)
	}
}

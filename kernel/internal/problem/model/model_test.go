package model

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

func sample() *Problem {
	n := decimal.Float
	return &Problem{
		Dimensions: []Dimension{{Name: "kg", Max: new(n(0.3))}, {Min: new(n(1)), Max: new(n(9))}},
		Classes: []Class{
			{
				Items: []Item{
					{Value: n(2), Weights: []decimal.Number{n(0.1), n(4)}},
					{Value: n(-1), Weights: []decimal.Number{n(0.25), n(-2)}},
				},
			},
			{
				Optional: true, Items: []Item{
					{Value: n(5), Sparse: &Sparse{[]int32{0}, []decimal.Number{n(0.2)}}, Copies: 3},
				},
			},
		},
	}
}

func TestTheExactCheckReadsDenseAndSparseItems(t *testing.T) {
	p := sample()
	e := p.Evaluate([]int{0, 0})
	if got := fmt.Sprint(e.Feasible, e.Objective, e.Usage[0].Slack, e.Usage[1].Slack,
		e.Usage[1].Min); got != "true 7 0 3 1" {
		t.Error(got)
	}
	e = p.EvaluateTaken([]Taken{{0, 0, 1}, {1, 0, 3}})
	if got := p.FirstBrokenLimit(e); e.Feasible || e.Objective.String() != "17" ||
		got != `its total of 0.7 in dimension "kg" misses the limit by 0.4` {
		t.Error(got)
	}
	if got := fmt.Sprint(p.Spans(), p.GreatestGain()); got != "[{0.1 0.45 -2} {-2 4 0}] 7" {
		t.Error(got)
	}
}

func TestAListThatBreaksACountSaysWhich(t *testing.T) {
	p := sample()
	p.Classes[1].Take = &Range{2, 5}
	for want, taken := range map[string][]Taken{
		"<nil>":                 {{0, 1, 1}},
		"must give at least 1":  {{1, 0, 2}},
		"must give at least 2":  {{0, 1, 1}, {1, 0, 1}},
		"may give at most 1":    {{0, 0, 1}, {0, 1, 1}},
		"may be taken at most":  {{0, 1, 1}, {1, 0, 4}},
		"twice":                 {{0, 1, 1}, {0, 1, 0}},
		"which has 2 items":     {{0, 2, 1}},
		"but the problem has 2": {{2, 0, 1}},
	} {
		if err := p.ValidateTaken(taken); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: %v, want %q", taken, err, want)
		}
	}
}

func TestLowerLimitsThatWouldFillTheMemoryAreRefused(t *testing.T) {
	const size = 30_000
	p := &Problem{Dimensions: make([]Dimension, size), Classes: []Class{{Items: make([]Item, size)}}}
	for k := range size {
		p.Dimensions[k].Max, p.Classes[0].Items[k].Sparse = new(decimal.Int(1)), &Sparse{
			[]int32{int32(k)}, []decimal.Number{decimal.Int(1)},
		}
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	for k := range size {
		p.Dimensions[k].Min = new(decimal.Int(0))
	}
	if err := p.Validate(); !strings.Contains(fmt.Sprint(err), "a lower limit counts") {
		t.Fatal(err)
	}
}

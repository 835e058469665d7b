package pipeline

import (
	"errors"
	"fmt"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
)

func TestAPassSpeaksInTheProblemsOwnItemsAndDecimals(t *testing.T) {
	item := func(cost, weight float64) model.Item {
		return model.Item{Value: decimal.Float(cost), Weights: []decimal.Number{decimal.Float(weight)}}
	}
	problem := &model.Problem{Minimize: true, Dimensions: []model.Dimension{{Min: new(decimal.Float(1.5))}},
		Classes: []model.Class{
			{Items: []model.Item{item(0.25, 1), item(0.75, 2)}}, {Optional: true, Items: []model.Item{item(1, 0.5)}},
		}}
	long := &model.Problem{Classes: []model.Class{{Items: []model.Item{{Value: decimal.New(1, 30)}}}}}
	p := newPipeline(t)
	for want, request := range map[string]solutions.Request{
		"true [1 -1] -0.75 true": {Problem: problem},
		"true [] -0.5 true":      {Problem: problem, Cutoff: new(decimal.Float(-0.5))},
		"false [] <nil> false":   {Problem: long},
	} {
		pool := solutions.Pool{Request: request}
		searched := p.Run(Pass{Pool: &pool, EnumerateAll: request.Cutoff != nil})
		if got := fmt.Sprint(searched, pool.Start(), pool.Bound, pool.Closed); got != want || pool.Err != nil {
			t.Errorf("%s, want %s; %v", got, want, pool.Err)
		}
	}
}

func newPipeline(t *testing.T) *Pipeline {
	control := new(monitor.Control)
	control.Reset(t.Context(), 0, 0)
	techniques := debugcheck.Techniques(new(bblp.Tree))
	return &Pipeline{Settings: search.Settings{Control: control, Techniques: techniques, Presolve: true}}
}

func TestAChoiceThatFailsTheExactCheckIsAnError(t *testing.T) {
	limit := decimal.Int(1)
	pool := new(solutions.Pool)
	pool.Problem = &model.Problem{
		Dimensions: []model.Dimension{{Max: &limit}},
		Classes:    []model.Class{{Items: []model.Item{{Weights: []decimal.Number{limit}}}}},
	}
	p := newPipeline(t)
	s := p.Begin(Pass{Pool: pool}, p.Settings)
	limit = decimal.Int(0) // the search still has the old one
	s.Prepare()
	p.End()
	if pool.Best() != nil || !errors.Is(pool.Err, solutions.ErrRefused) {
		t.Fatal(pool.Best(), pool.Err)
	}
}

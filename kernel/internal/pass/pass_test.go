package pass

import (
	"fmt"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/model"
	"github.com/mmkp/mmkp/kernel/internal/search"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/trial/drill"
)

func TestAPassSpeaksInTheProblemsOwnItemsAndDecimals(t *testing.T) {
	item := func(cost, weight float64) model.Item {
		return model.Item{Value: decimal.Float(cost), Weights: []decimal.Number{decimal.Float(weight)}}
	}
	problem := &model.Problem{Minimize: true, Dimensions: []model.Dimension{{Min: new(decimal.Float(1.5))}}, Classes: []model.Class{
		{Items: []model.Item{item(0.25, 1), item(0.75, 2)}}, {Optional: true, Items: []model.Item{item(1, 0.5)}},
	}}
	var p Pass
	for want, request := range map[string]Request{
		"[[1 -1]] -0.75 true": {},
		"[] -0.5 true":        {Beat: new(decimal.Float(-0.5)), Every: true},
		"[] <nil> false":      {Problem: &model.Problem{Classes: []model.Class{{Items: []model.Item{{Value: decimal.New(1, 30)}}}}}},
	} {
		var control board.Control
		var shown [][]int
		if control.Reset(t.Context(), 0, 0); request.Problem == nil {
			request.Problem = problem
		}
		request.Check = func(choice []int) (*decimal.Number, bool) {
			shown = append(shown, choice)
			return nil, true
		}
		if p.Scale(request, &control) {
			s := p.Begin(search.Settings{Techniques: drill.Techniques(new(bblp.Tree)), Presolve: true})
			s.Prepare()
			s.Run(technique.Slice{Workers: 1, Work: board.Unlimited, Memory: 1 << 20})
		}
		answer := p.Finish()
		if got := fmt.Sprint(shown, decimal.Greater(answer.Bound, request.Beat), answer.Closed); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

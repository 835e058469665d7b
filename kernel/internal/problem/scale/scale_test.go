package scale

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
)

func running() *monitor.Control {
	control := new(monitor.Control)
	control.Reset(context.Background(), 0, 0)
	return control
}

// draw returns a small problem. A plain one has whole numbers and upper limits only.
func draw(random *rand.Rand, dims int, plain bool) *model.Problem {
	number := func(size int64) decimal.Number {
		if plain {
			return decimal.Int(random.Int64N(size) - size/4)
		}
		return decimal.New(random.Int64N(size)-size/4, -random.IntN(2))
	}
	p := &model.Problem{
		Minimize: random.IntN(2) == 0, Dimensions: make([]model.Dimension, dims),
		Classes: make([]model.Class, 1+random.IntN(4)),
	}
	for k := range p.Dimensions {
		if plain || random.IntN(3) > 0 {
			p.Dimensions[k].Max = new(number(40).Add(decimal.New(105, -1)))
		}
		if !plain && random.IntN(3) == 0 {
			p.Dimensions[k].Min = new(number(4).Sub(decimal.New(325, -2)))
		}
	}
	for i := range p.Classes {
		p.Classes[i].Optional = random.IntN(3) == 0
		for range 1 + random.IntN(3) {
			item := model.Item{Value: number(100), Weights: make([]decimal.Number, dims)}
			for range min(dims, 2) {
				item.Weights[random.IntN(dims)] = number(30)
			}
			if !plain && random.IntN(4) == 0 {
				item = item.SparseCopy()
			}
			p.Classes[i].Items = append(p.Classes[i].Items, item)
		}
	}
	return p
}

func TestEachChoiceKeepsItsGainAndItsFit(t *testing.T) {
	random, control := rand.New(rand.NewPCG(1, 0)), running()
	var scaler Scaler
	var in flat.Instance
	seen := map[[2]bool]int{} // by layout and fit
	for round := range 1000 {
		p := draw(random, []int{0, 1, 3, 20}[round%4], round%3 == 0)
		if !scaler.Flatten(p, nil, &in, control) {
			t.Fatalf("round %d was refused", round)
		}
		generators.Each(&in, func(choice []int32, profit int64, fits bool) {
			var given []int
			for _, label := range in.ToOriginal(choice, nil) {
				given = append(given, int(label))
			}
			e, built := p.Evaluate(given), in.Original(profit)
			if gain := p.Gain(e.Objective); e.Feasible != fits || scaler.Gain(built).Cmp(gain) != 0 ||
				scaler.Profit(gain) != built {
				t.Fatalf("round %d: %v gains %v and fits: %v; want %v and %v", round, given, scaler.Gain(built), fits,
					gain, e.Feasible)
			}
			seen[[2]bool{in.Sparse(), fits}]++
		})
	}
	if len(seen) != 4 {
		t.Fatalf("by layout and fit: %v", seen)
	}
}

func TestRowsThatAreTooLongAreNamed(t *testing.T) {
	one, half := decimal.Int(1), decimal.Int(1<<(flat.SumBits-1))
	for _, c := range []struct {
		value, weight decimal.Number
		fits          bool
		long          []int
	}{
		{one, half.Sub(one), true, nil},
		{one, half, false, []int{1}},
		{one, half.Neg(), false, []int{1}},
		{one, decimal.Int(-1 << 63), false, []int{1}},
		{one, decimal.New(1, 30), false, []int{1}},
		{half, one, false, nil},
	} {
		class := model.Class{
			Optional: true, Items: []model.Item{{Value: c.value, Weights: []decimal.Number{one, c.weight}}},
		}
		p := &model.Problem{
			Dimensions: []model.Dimension{{Max: &one}, {Max: &one}}, Classes: []model.Class{class, class},
		}
		var scaler Scaler
		if fits := scaler.Flatten(p, nil, new(flat.Instance), running()); fits != c.fits ||
			!slices.EqualFunc(scaler.Long, c.long, func(l model.Limit, k int) bool { return l.Dimension == k }) {
			t.Errorf("value %v, weight %v: fits: %v, long %v", c.value, c.weight, fits, scaler.Long)
		}
	}
}

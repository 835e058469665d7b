package generators

import (
	"context"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Each calls visit with every choice, its profit and whether it fits.
func Each(in *flat.Instance, visit func(choice []int32, profit int64, fits bool)) {
	choice, spare := make([]int32, in.Classes()), make([]int64, in.Dims())
	var chooseBelow func(class int)
	chooseBelow = func(class int) {
		if class == 0 {
			profit, fits := in.Evaluate(choice, spare)
			visit(choice, profit, fits)
			return
		}
		for item := in.Start[class-1]; item < in.Start[class]; item++ {
			choice[class-1] = item
			chooseBelow(class - 1)
		}
	}
	chooseBelow(in.Classes())
}

// Best returns the first of the best choices and its profit, or nil and incumbent.NoProfit.
func Best(in *flat.Instance) (best []int32, optimum int64) {
	optimum = incumbent.NoProfit
	Each(in, func(choice []int32, profit int64, fits bool) {
		if fits && profit > optimum {
			best, optimum = append(best[:0], choice...), profit
		}
	})
	return best, optimum
}

// Optimum returns the best profit, or incumbent.NoProfit.
func Optimum(in *flat.Instance) int64 {
	_, optimum := Best(in)
	return optimum
}

// Rig is an instance with its solved root, ready for a technique under test.
type Rig struct {
	Model     lp.Model
	Workspace lp.Workspace
	Root      lp.Simplex
	Status    lp.Status
	Incumbent incumbent.Incumbent
	Control   monitor.Control
	Orbits    symmetry.Orbits // empty
	Job       technique.Job
}

// NewRig solves the root, and fails the test if a choice that does not fit, or a wrong
// profit, is ever offered to the incumbent.
func NewRig(t testing.TB, in *flat.Instance, tier lp.Tier) *Rig {
	r := new(Rig)
	r.Model.Set(&in.Problem, tier)
	r.Workspace.Set(&r.Model)
	r.Root.Load(&r.Workspace, nil)
	r.Status = r.Root.Solve(-1)
	r.Incumbent.Reset(0, in.Total(in.ProfitRow()), incumbent.Gap{})
	r.Incumbent.OnImprove = func(choice []int32, claimed int64) {
		if profit, fits := in.Evaluate(choice, make([]int64, in.Dims())); !fits || profit != claimed {
			t.Errorf("offered %v as %d; it is worth %d, fits: %v", choice, claimed, profit, fits)
		}
	}
	r.Control.Reset(context.Background(), 0, 0)
	r.Job = technique.Job{
		Instance: in, Orbits: &r.Orbits, Model: &r.Model, Root: &r.Root, Incumbent: &r.Incumbent, Control: &r.Control,
		Tier: tier, Enter: r.Control.Enter, Presolve: true, Tighten: true, Symmetry: true,
	}
	for k := range in.Dims() {
		r.Job.Prices = append(r.Job.Prices, r.Root.Price(k))
	}
	return r
}

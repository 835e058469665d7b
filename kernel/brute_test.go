package kernel_test

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel"
)

// The property tests are seeded; -rapid.seed and -rapid.checks explore further.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "1500")
	_ = flag.Set("rapid.nofailfile", "true")
	goleak.VerifyTestMain(m)
}

// fatalist is what testing.T and rapid.T share.
type fatalist interface {
	Helper()
	Fatalf(format string, args ...any)
}

func number(text string) kernel.Number {
	n, err := kernel.ParseNumber(text)
	if err != nil {
		panic(err)
	}
	return n
}

// The oracle counts in units of 1e-60 in math/big, apart from the kernel's arithmetic.
var oracleUnit, _ = new(big.Rat).SetString("1e60")

func exact(n kernel.Number) *big.Int {
	r, _ := new(big.Rat).SetString(n.String())
	return r.Mul(r, oracleUnit).Num()
}

// oracle is a problem as exact rows: the gain, then each dimension.
type oracle struct {
	problem  kernel.Problem
	items    [][][]*big.Int
	min, max []*big.Int
	optimum  func() *big.Int // the greatest gain, or nil
}

func newOracle(p kernel.Problem) *oracle {
	o := &oracle{problem: p}
	limit := func(n *kernel.Number) *big.Int {
		if n == nil {
			return nil
		}
		return exact(*n)
	}
	for _, d := range p.Dimensions {
		o.min, o.max = append(o.min, limit(d.Min)), append(o.max, limit(d.Max))
	}
	for _, class := range p.Classes {
		var items [][]*big.Int
		for _, item := range class.Items {
			row := []*big.Int{o.gain(item.Value)}
			for k := range p.Dimensions {
				row = append(row, exact(item.Weight(k)))
			}
			items = append(items, row)
		}
		o.items = append(o.items, items)
	}
	o.optimum = sync.OnceValue(func() *big.Int { return o.best(nil) })
	return o
}

func (o *oracle) gain(value kernel.Number) *big.Int {
	v := exact(value)
	if o.problem.Minimize {
		v.Neg(v)
	}
	return v
}

// best returns the greatest gain of the choices that begin with prefix, or nil.
func (o *oracle) best(prefix []int) (best *big.Int) {
	totals := make([]big.Int, 1+len(o.min))
	var visit func(class int)
	visit = func(class int) {
		if class == len(o.items) {
			for k := range o.min {
				if o.min[k] != nil && totals[k+1].Cmp(o.min[k]) < 0 ||
					o.max[k] != nil && totals[k+1].Cmp(o.max[k]) > 0 {
					return
				}
			}
			if best == nil || totals[0].Cmp(best) > 0 {
				best = new(big.Int).Set(&totals[0])
			}
			return
		}
		if o.problem.Classes[class].Optional && (prefix == nil || prefix[class] == -1) {
			visit(class + 1)
		}
		for j, item := range o.items[class] {
			if prefix != nil && prefix[class] != j {
				continue
			}
			for k, v := range item {
				totals[k].Add(&totals[k], v)
			}
			visit(class + 1)
			for k, v := range item {
				totals[k].Sub(&totals[k], v)
			}
		}
	}
	visit(0)
	return best
}

// check fails unless everything that a result claims is true, and, if asked, unless it
// is a proof.
func (o *oracle) check(t fatalist, r kernel.Result, mustProve bool) {
	t.Helper()
	want := o.optimum()
	fail := func(why string) {
		t.Helper()
		t.Fatalf("%s: %v %v, bound %v, choice %v, stop %v; brute force has the gain %ve-60\n%+v", why, r.Status,
			r.Objective, r.Bound, r.Choice, r.Stop, want, o.problem)
	}
	hasChoice := r.Status == kernel.Optimal || r.Status == kernel.Feasible
	proved := r.Status == kernel.Optimal || r.Status == kernel.Infeasible
	switch {
	case hasChoice != (r.Choice != nil) || hasChoice != (r.Objective != nil):
		fail("status and choice disagree")
	case mustProve && !proved:
		fail("no proof")
	case r.Status == kernel.Infeasible && (want != nil || r.Bound != nil):
		fail("wrongly infeasible")
	case want != nil && (r.Bound == nil || o.gain(*r.Bound).Cmp(want) < 0):
		fail("the bound does not hold")
	case !hasChoice:
	case len(r.Choice) != len(o.items) || o.best(r.Choice) == nil || o.best(r.Choice).Cmp(o.gain(*r.Objective)) != 0:
		fail("the choice does not fit, or has another value")
	case r.Status == kernel.Optimal && r.Bound.Cmp(*r.Objective) != 0:
		fail("wrongly optimal")
	}
}

// numberKinds are the ways that a row's numbers are drawn. The last few are too long
// for int64 sums.
var numberKinds = []func(*rand.Rand) kernel.Number{
	func(r *rand.Rand) kernel.Number { return kernel.Int(r.Int64N(10)) },
	func(r *rand.Rand) kernel.Number { return kernel.Int(r.Int64N(3)) },
	func(r *rand.Rand) kernel.Number { return kernel.Int(r.Int64N(60) - 30) },
	func(r *rand.Rand) kernel.Number { return kernel.Decimal(25*r.Int64N(40), -2) },
	func(r *rand.Rand) kernel.Number { return kernel.Decimal((4900*r.Int64N(10)+4)/9, -2) },
	func(r *rand.Rand) kernel.Number { return kernel.Int(1 + r.Int64N(1<<r.IntN(31))) },
	func(r *rand.Rand) kernel.Number { return kernel.Int(r.Int64N(3)<<53 + r.Int64N(4)) },
	func(r *rand.Rand) kernel.Number { return kernel.Int(r.Int64N(2)<<62 + r.Int64N(4) - 2) },
	func(r *rand.Rand) kernel.Number { return number(fmt.Sprintf("%.16fe%d", r.Float64(), r.IntN(16)-12)) },
	func(r *rand.Rand) kernel.Number { return number(fmt.Sprintf("%d.%045d", r.IntN(4), r.IntN(3))) },
}

const shortKinds = 7

// randomProblem has planted symmetry, and limits at, or one last digit off, the totals
// of some choice.
func randomProblem(r *rand.Rand, classes, kinds int) kernel.Problem {
	p := kernel.Problem{Minimize: r.IntN(2) == 0, Dimensions: make([]kernel.Dimension, r.IntN(5))}
	draw := make([]func(*rand.Rand) kernel.Number, 1+len(p.Dimensions))
	for k := range draw {
		draw[k] = numberKinds[r.IntN(kinds)]
	}
	copying, correlated := []float64{0, 0, 0.5, 0.9}[r.IntN(4)], r.IntN(2) == 0
	for range classes {
		if len(p.Classes) > 0 && r.Float64() < copying {
			p.Classes = append(p.Classes, disguised(r, p.Classes[r.IntN(len(p.Classes))]))
			continue
		}
		class := kernel.Class{Optional: r.IntN(8) == 0, Items: make([]kernel.Item, 1+r.IntN(4))}
		for j := range class.Items {
			item := &class.Items[j]
			item.Value = draw[0](r)
			for k := range p.Dimensions {
				item.Weights = append(item.Weights, draw[k+1](r))
				if correlated && k == 0 {
					item.Weights[0] = item.Value
				}
			}
			if p.Minimize {
				item.Value = item.Value.Neg()
			}
		}
		p.Classes = append(p.Classes, class)
	}
	choice := randomChoice(r, p)
	for k := range p.Dimensions {
		var total kernel.Number
		for i, j := range choice {
			total = total.Add(p.Classes[i].Items[j].Weights[k])
		}
		margin := func() kernel.Number {
			return []kernel.Number{{}, {}, number("-1e-45"), number("0.5"), draw[k+1](r), draw[k+1](r)}[r.IntN(6)]
		}
		kind := r.IntN(10)
		if kind < 8 {
			p.Dimensions[k].Max = new(total.Add(margin()))
		}
		if kind > 5 && kind < 9 {
			p.Dimensions[k].Min = new(total.Sub(margin()))
		}
	}
	return p
}

func randomChoice(r *rand.Rand, p kernel.Problem) []int {
	choice := make([]int, len(p.Classes))
	for i, class := range p.Classes {
		choice[i] = r.IntN(len(class.Items))
	}
	return choice
}

// disguised returns a shuffled, shifted copy of a class, at times one unit off.
func disguised(r *rand.Rand, class kernel.Class) kernel.Class {
	copied, shift := kernel.Class{Optional: class.Optional}, kernel.Int(r.Int64N(3))
	for _, j := range r.Perm(len(class.Items)) {
		item := kernel.Item{Value: class.Items[j].Value.Sub(shift), Weights: slices.Clone(class.Items[j].Weights)}
		for k := range item.Weights {
			item.Weights[k] = item.Weights[k].Add(shift)
		}
		copied.Items = append(copied.Items, item)
	}
	if weights := copied.Items[0].Weights; len(weights) > 0 && r.IntN(6) == 0 {
		k := r.IntN(len(weights))
		weights[k] = weights[k].Add(kernel.Int(1))
	}
	return copied
}

func drawProblem(t *rapid.T, kinds int) (kernel.Problem, *rand.Rand) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return randomProblem(r, 8-rapid.IntRange(0, 8).Draw(t, "fewer classes"), kinds), r
}

func drawOptions(t *rapid.T) kernel.Options {
	return kernel.Options{
		Method:      kernel.Method(rapid.IntRange(0, 3).Draw(t, "method")),
		Workers:     rapid.SampledFrom([]int{1, 2, 64}).Draw(t, "workers"),
		Symmetry:    kernel.Switch(rapid.IntRange(0, 2).Draw(t, "symmetry")),
		Presolve:    rapid.SampledFrom([]kernel.Switch{kernel.Default, kernel.Off}).Draw(t, "presolve"),
		Vector:      kernel.Vector(rapid.IntRange(0, len(simd.Available())).Draw(t, "vector")),
		MemoryLimit: rapid.SampledFrom([]int64{0, 0, 1, 4096}).Draw(t, "memory"),
	}
}

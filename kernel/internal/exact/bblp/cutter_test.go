package bblp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func rounds(full int) int {
	if testing.Short() {
		return full / 5
	}
	return full
}

// branchAndCut closes a rig in random slices, checking the bound after each. It skips the opening, which would process
// instances this small, and may take the search for a long one.
func branchAndCut(t *testing.T, random *rand.Rand, c *Cutter, rig *generators.Rig, optimum int64) {
	t.Helper()
	c.Start(&rig.Job)
	c.CutFirst = true
	for long := random.IntN(2) == 0; !rig.Incumbent.Closed(); {
		if long && c.stage == branching {
			c.tree.forecast.spent = float64(monitor.Second)
		}
		c.Run(technique.Budget{
			Workers: []int{1, 1, 2, 5}[random.IntN(4)], Work: 1 << (11 + random.IntN(10)),
			Memory: 1 << (12 + random.IntN(16)),
		})
		if rig.Incumbent.OnCandidate == nil && rig.Incumbent.Bound() < optimum {
			t.Fatalf("bound %d, optimum %d", rig.Incumbent.Bound(), optimum)
		}
	}
}

func TestCutterAgreesWithBruteForce(t *testing.T) {
	random, c := rand.New(rand.NewPCG(2, 0)), new(Cutter)
	var cuts, twins int64
	for round := range rounds(900) {
		in := generators.Structured(random, 8)
		if round%3 == 0 {
			fleet := generators.RandomFleet(random)
			fleet.Classes--
			in = fleet.Instance(random)
		}
		want, rig := generators.Optimum(in), generators.NewRig(t, in, simd.Best())
		rig.Orbits.Find(in)
		if rig.Status == lp.Infeasible {
			continue
		}
		branchAndCut(t, random, c, rig, want)
		if rig.Incumbent.Profit() != want {
			t.Fatalf("round %d: found %d, want %d", round, rig.Incumbent.Profit(), want)
		}
		cuts, twins = cuts+rig.Control.Counters().Cuts, twins+rig.Control.Counters().FixedBySymmetry
	}
	if min(cuts, twins) < 10 {
		t.Fatalf("%d cuts, %d twins", cuts, twins)
	}
}

func TestCutterCanListEveryChoice(t *testing.T) {
	random, c := rand.New(rand.NewPCG(3, 0)), new(Cutter)
	for round := range rounds(300) {
		in := generators.Structured(random, 7)
		cutoff, rig := max(0, generators.Optimum(in))/8*7, generators.NewRig(t, in, simd.Best())
		if rig.Status == lp.Infeasible {
			continue
		}
		shown := map[[7]int32]bool{}
		key := func(choice []int32) [7]int32 { return [7]int32(append(slices.Clone(choice), make([]int32, 7)...)) }
		rig.Job.EnumerateAll, rig.Job.Symmetry = true, false
		rig.Incumbent.OnCandidate = func(choice []int32) {
			shown[key(choice)] = true
		}
		rig.Incumbent.RaiseCutoff(cutoff)
		branchAndCut(t, random, c, rig, 0)
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && profit >= cutoff && !shown[key(choice)] {
				t.Fatalf("round %d: %v was not shown", round, choice)
			}
		})
	}
}

// loads draws classes of items that each load a run of dimensions, as jobs do time slots.
func loads(random *rand.Rand, classes, items, dims int) *flat.Instance {
	in := new(flat.Instance)
	in.BeginSized(flat.Size{Sparse: true}, slices.Repeat([]int64{int64(11 * classes / dims)}, dims))
	for range classes {
		weight, length := 2+random.Int64N(8), 1+random.IntN(4)
		for range items {
			var run []int32
			for first := random.IntN(dims - length + 1); len(run) < length; {
				run = append(run, int32(first+len(run)))
			}
			in.AddColumn(0, weight*int64(length)*(20+random.Int64N(5)), run, slices.Repeat([]int64{weight}, length))
		}
		in.AddColumn(0, 0, nil, nil)
		in.EndClass()
	}
	in.Finish()
	return in
}

// These are too large for brute force, and large enough for cuts in the tree. The plain tree in
// the dense form shares none of that.
func TestCutterAgreesWithThePlainTree(t *testing.T) {
	random, c := rand.New(rand.NewPCG(4, 0)), new(Cutter)
	var reinforced int64
	for round := range rounds(40) {
		in := loads(random, 12, 2+7*(round%2), 9)
		plain, tree := generators.NewRig(t, in.Dense(new(flat.Instance)), simd.Best()), new(Tree)
		tree.Start(&plain.Job)
		tree.Run(technique.Budget{Workers: 1, Work: monitor.Unlimited, Memory: 1 << 30})
		want, rig := plain.Incumbent.Profit(), generators.NewRig(t, in, simd.Best())
		branchAndCut(t, random, c, rig, want)
		if rig.Incumbent.Profit() != want {
			t.Fatalf("round %d: found %d, want %d", round, rig.Incumbent.Profit(), want)
		}
		if c.stage == branching {
			reinforced += int64(c.relaxation.Problem.Dims() - c.maxDims/2)
		}
	}
	if !testing.Short() && reinforced == 0 {
		t.Fatalf("there were %d cuts in the tree", reinforced)
	}
}

func TestEqualBinsShortenTheTree(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	var nodes [2]int64
	for round := range rounds(100) {
		fleet := generators.Fleet{
			Classes: 6, Machines: 4, Resources: 1, Weights: 300, Profits: 50, Room: 0.8, Uniform: true, Equal: true,
			Optional: 1, Sparse: round%2 == 0,
		}
		in := fleet.Instance(random)
		want := generators.Optimum(in)
		for orbital := range nodes {
			tree, rig := new(Tree), generators.NewRig(t, in, simd.Best())
			restart(tree, in, rig, orbital == 1, false)
			tree.Run(technique.Budget{Workers: 1, Work: monitor.Unlimited, Memory: 1 << 30})
			nodes[orbital] += rig.Control.Nodes()
			if rig.Incumbent.Profit() != want {
				t.Fatalf("round %d: found %d, want %d", round, rig.Incumbent.Profit(), want)
			}
		}
	}
	if 2*nodes[1] > nodes[0] {
		t.Fatalf("%d nodes with the orbits, %d without", nodes[1], nodes[0])
	}
}

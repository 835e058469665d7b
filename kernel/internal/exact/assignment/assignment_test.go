package assignment

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func rounds(full int) int {
	if testing.Short() {
		return full / 4
	}
	return full
}

// finish runs the search in short slices, and reports whether it took the job. After each, the
// bound must cover the given profit.
func finish(t testing.TB, rig *generators.Rig, workers int, reachable int64) bool {
	var s Search
	if rig.Job.Instance.Overfull() || !s.Start(&rig.Job) {
		return false
	}
	for !rig.Incumbent.Closed() {
		if s.Run(technique.Budget{Workers: workers, Work: 200 * monitor.Microsecond, Memory: 1 << 28}).Done {
			return false
		}
		if rig.Incumbent.Bound() < reachable {
			t.Fatalf("the bound is %d, but %d is reachable", rig.Incumbent.Bound(), reachable)
		}
	}
	return true
}

func TestFindsTheOptimum(t *testing.T) {
	var counts monitor.Counters
	for seed := range uint64(rounds(500)) {
		random := rand.New(rand.NewPCG(seed, 1))
		in := generators.RandomFleet(random).Instance(random)
		rig := generators.NewRig(t, in, simd.Available()[random.IntN(len(simd.Available()))])
		optimum := generators.Optimum(in)
		if seed%4 > 0 {
			rig.Orbits.Find(in)
		}
		if finish(t, rig, 1+random.IntN(3), optimum) && rig.Incumbent.Profit() != optimum {
			t.Fatalf("seed %d: proved %d, but the optimum is %d", seed, rig.Incumbent.Profit(), optimum)
		}
		more := rig.Control.Counters()
		counts.PrunedByBound += more.PrunedByBound
		counts.FixedByReducedCost += more.FixedByReducedCost
		counts.FixedBySymmetry += more.FixedBySymmetry
	}
	if min(counts.PrunedByBound, counts.FixedByReducedCost, counts.FixedBySymmetry) < 10 {
		t.Errorf("a rule hardly fired: %+v", counts)
	}
}

func TestListsEveryChoice(t *testing.T) {
	listed := 0
	for seed := range uint64(rounds(120)) {
		random := rand.New(rand.NewPCG(seed, 2))
		fleet := generators.RandomFleet(random)
		fleet.Classes--
		in := fleet.Instance(random)
		optimum := generators.Optimum(in)
		target, missing := max(0, optimum-optimum/8), map[string]bool{}
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && profit >= target {
				missing[fmt.Sprint(choice)] = true
			}
		})
		rig, count := generators.NewRig(t, in, lp.BestTier()), len(missing)
		rig.Orbits.Find(in)
		rig.Job.EnumerateAll, rig.Incumbent.OnCandidate = true, func(choice []int32) {
			delete(missing, fmt.Sprint(choice))
		}
		rig.Incumbent.RaiseCutoff(target)
		if finish(t, rig, 1+random.IntN(2), incumbent.NoProfit) {
			listed += count
			if len(missing) > 0 {
				t.Fatalf("seed %d: passed over %v", seed, missing)
			}
		}
	}
	if listed < 100 {
		t.Errorf("only %d choices were listed", listed)
	}
}

// At any prices, an item must stay if the best choice with it is all that is needed.
func TestFixingKeepsWhatIsNeeded(t *testing.T) {
	removed := 0
	for seed := range uint64(rounds(200)) {
		random := rand.New(rand.NewPCG(seed, 3))
		fleet := generators.RandomFleet(random)
		fleet.Cut = false
		in := fleet.Instance(random)
		bestWith := slices.Repeat([]int64{incumbent.NoProfit}, in.Items())
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			for _, item := range choice {
				if fits {
					bestWith[item] = max(bestWith[item], profit)
				}
			}
		})
		rig, s := generators.NewRig(t, in, lp.BestTier()), new(Search)
		if in.Overfull() || !s.Start(&rig.Job) || !s.prepare(1<<28) || rig.Incumbent.Closed() {
			continue
		}
		w := s.workers[0]
		for range random.IntN(100) {
			s.priceRoot()
		}
		for _, item := range s.root.live {
			n := s.root.clone()
			w.load(n)
			removed += w.fix(w.volume.centre, w.scaled(bestWith[item]-w.settled))
			if bestWith[item] != incumbent.NoProfit && !slices.Contains(n.live, item) {
				t.Fatalf("seed %d: item %d went, though it is in a choice worth %d", seed, item, bestWith[item])
			}
		}
	}
	if removed < 100 {
		t.Errorf("only %d items were removed", removed)
	}
}

// A cut that keeps only one of two mirrored choices must not cost the search both.
func TestCutThatTellsEqualBinsApart(t *testing.T) {
	for seed := range uint64(rounds(60)) {
		random := rand.New(rand.NewPCG(seed, 4))
		in := generators.Fleet{
			Classes: 7, Machines: 2, Resources: 1, Weights: 30, Profits: 50, Room: 0.7, Uniform: true, Equal: true,
			Optional: 1,
		}.Instance(random)
		optimum, banned := generators.Optimum(in), make([]int64, in.Items())
		banned[in.Start[random.IntN(in.Classes())]] = 1
		in.AddCut(banned, 0)
		rig := generators.NewRig(t, in, lp.BestTier())
		rig.Orbits.Find(in)
		if finish(t, rig, 1, optimum) && rig.Incumbent.Profit() != optimum {
			t.Fatalf("seed %d: proved %d, but the optimum is %d", seed, rig.Incumbent.Profit(), optimum)
		}
	}
}

func assignment(classes, machines int) *flat.Instance {
	return generators.Fleet{
		Classes: classes, Machines: machines, Resources: 1, Weights: 100, Profits: 50, Room: 0.5, Sparse: true,
	}.Instance(rand.New(rand.NewPCG(1, 5)))
}

func TestWorkersAgreeAndOneRepeatsItself(t *testing.T) {
	in := assignment(80, 8)
	solve := func(workers int) (profit, nodes int64) {
		rig := generators.NewRig(t, in, lp.BestTier())
		if !finish(t, rig, workers, 0) {
			t.Fatal("an assignment problem was declined")
		}
		return rig.Incumbent.Profit(), rig.Control.Nodes()
	}
	profit, nodes := solve(1)
	if again, nodesAgain := solve(1); again != profit || nodesAgain != nodes || nodes < 5 {
		t.Errorf("%d in %d nodes, and then %d in %d", profit, nodes, again, nodesAgain)
	}
	if together, _ := solve(4); together != profit {
		t.Errorf("four workers proved %d, and one %d", together, profit)
	}
}

func TestKeepsToItsLimits(t *testing.T) {
	rig, s := generators.NewRig(t, assignment(80, 8), lp.BestTier()), new(Search)
	s.Start(&rig.Job)
	if !s.Run(technique.Budget{Workers: 1, Work: monitor.Second, Memory: 1 << 10}).Done {
		t.Error("it ran without the memory")
	}
	rig.Control.Reset(context.Background(), 0, 2)
	s.Start(&rig.Job)
	s.Run(technique.Budget{Workers: 3, Work: monitor.Unlimited, Memory: 1 << 28})
	if rig.Control.Reason() != monitor.OutOfNodes || rig.Incumbent.Closed() {
		t.Errorf("the node limit left reason %v, closed %v", rig.Control.Reason(), rig.Incumbent.Closed())
	}
	if s.Start(&generators.NewRig(t, generators.Correlated(1, 10, 5), lp.BestTier()).Job) {
		t.Error("it took a dense instance")
	}
}

func BenchmarkAssignment(b *testing.B) {
	in := assignment(200, 10)
	for b.Loop() {
		finish(b, generators.NewRig(b, in, lp.BestTier()), 1, 0)
	}
}

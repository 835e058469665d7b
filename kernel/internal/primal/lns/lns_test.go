package lns

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func tree() []schedule.Entry { return debugcheck.Techniques(new(bblp.Tree)) }

// improve searches related neighbourhoods from a choice, and returns the best profit, or false if the job was declined.
func improve(t *testing.T, in *flat.Instance, start []int32, budget technique.Budget) (int64, bool) {
	rig, spare := generators.NewRig(t, in, lp.BestTier()), make([]int64, in.Dims())
	s := Search{Techniques: tree}
	if !s.Start(&rig.Job) {
		return 0, false
	}
	s.Run(budget)
	if rig.Incumbent.Profit() != incumbent.NoProfit {
		t.Fatal("it made a choice out of none")
	}
	profit, _ := in.Evaluate(start, spare)
	rig.Incumbent.Offer(start, profit)
	s.Run(budget)
	for _, w := range s.workers {
		in.Evaluate(w.choice, spare)
		if !slices.Equal(spare, w.spare) || slices.Contains(w.isFree, true) {
			t.Fatalf("a worker has the spare capacity %v, not %v, with free classes %v", w.spare, spare, w.isFree)
		}
	}
	return rig.Incumbent.Profit(), true
}

func TestClimbsFromTheWorstChoice(t *testing.T) {
	tried, optimal := 0, 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		fleet := generators.RandomFleet(random)
		fleet.Machines, fleet.Classes = 4, 6
		in := fleet.Instance(random)
		if seed%2 == 0 {
			in = generators.Sparse(random, 8)
		}
		var worst []int32
		var least int64
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && (worst == nil || profit < least) {
				worst, least = slices.Clone(choice), profit
			}
		})
		if worst == nil {
			continue
		}
		if profit, took := improve(t, in, worst,
			technique.Budget{Workers: 1 + random.IntN(2), Work: 400 * monitor.Microsecond, Memory: 1 << 24}); took {
			tried++
			if profit == generators.Optimum(in) {
				optimal++
			}
		}
	}
	if tried < 30 || 4*optimal < 3*tried {
		t.Errorf("%d of %d instances reached the optimum", optimal, tried)
	}
}

func TestFillsManyMachinesAFewAtATime(t *testing.T) {
	in := generators.Fleet{
		Classes: 200, Machines: 40, Resources: 1, Weights: 30, Profits: 100, Room: 0.3, Optional: 1, Sparse: true,
	}.Instance(rand.New(rand.NewPCG(1, 2)))
	empty := make([]int32, in.Classes())
	for i := range empty {
		empty[i] = in.Start[i+1] - 1
	}
	budget := technique.Budget{Workers: 1, Work: 100 * monitor.Millisecond, Memory: 1 << 24}
	profit, _ := improve(t, in, empty, budget)
	if bound := generators.NewRig(t, in, lp.BestTier()).Root.Value(); float64(profit) < 0.7*bound {
		t.Errorf("%d, under a bound of %.0f", profit, bound)
	}
	if again, _ := improve(t, in, empty, budget); again != profit {
		t.Errorf("one worker did not repeat itself: %d and then %d", profit, again)
	}
}

// The rig checks every choice offered.
func TestAnExpandingCoreMostlyReachesTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	e := Expanding{Techniques: tree, FirstCore: 2}
	tried, optimal := 0, 0
	for round := range 1000 {
		in := generators.Sparse(random, 9)
		rig := generators.NewRig(t, in, lp.BestTier())
		if rig.Status == lp.Infeasible || rig.Root.Groups() == 0 || !e.Start(&rig.Job) {
			continue
		}
		e.Run(technique.Budget{Workers: 1, Work: 100 * monitor.Microsecond, Memory: 1 << 24})
		got, want := rig.Incumbent.Profit(), generators.Optimum(in)
		if got > want {
			t.Fatalf("round %d: reached %d of %d", round, got, want)
		}
		if want != incumbent.NoProfit {
			tried++
			if got == want {
				optimal++
			}
		}
	}
	if tried < 50 || 2*optimal < tried {
		t.Errorf("%d of %d instances reached the optimum", optimal, tried)
	}
}

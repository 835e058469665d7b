package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/reach"
	"github.com/mmkp/mmkp/kernel/internal/trial"
)

func never() bool { return false }

func TestReductionsKeepTheOptimumAndLeadBackToIt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	var reducer Reducer
	var reduced flat.Instance
	for round := range 4000 {
		in := trial.Instance(random, 7)
		if round%10 == 0 {
			in = twoLargeClasses(random)
		}
		want := trial.Optimum(in)
		reduced.CopyFrom(in, in.Profit, false)
		got := int64(board.NoProfit)
		if reducer.Reduce(&reduced, never) {
			if reduced.Classes() > 0 && CapacityWork(&reduced) < 1e5 {
				LowerCapacities(&reduced, new(reach.Set), never)
			}
			trial.Each(&reduced, func(choice []int32, profit int64, fits bool) {
				if !fits {
					return
				}
				got = max(got, reduced.Built(profit))
				if was, fitted := in.Evaluate(reduced.Pick(choice, nil), make([]int64, in.Dims())); !fitted || was != reduced.Built(profit) {
					t.Fatalf("round %d: a choice worth %d leads back to %d, fits: %v", round, reduced.Built(profit), was, fitted)
				}
			})
		}
		if got != want {
			t.Fatalf("round %d: optimum %d, want %d", round, got, want)
		}
	}
}

// twoLargeClasses has a third dimension that is a multiple of the first.
func twoLargeClasses(random *rand.Rand) *flat.Instance {
	in := new(flat.Instance)
	in.Begin(2, 120, []int64{random.Int64N(30), random.Int64N(30), random.Int64N(90)})
	for range 2 {
		for range 60 {
			a, b := random.Int64N(20), random.Int64N(20)
			copy(in.Add(0, 2*(a+b+random.Int64N(5))), []int64{a, b, 3 * a})
		}
		in.EndClass()
	}
	in.Finish()
	return in
}

func TestParallelDimensionsAreMerged(t *testing.T) {
	in := twoLargeClasses(rand.New(rand.NewPCG(1, 0)))
	copy(in.Capacity, []int64{20, 1000, 59})
	if !new(Reducer).Reduce(in, never) || in.Dims() != 1 || in.Capacity[0] != 19 {
		t.Fatalf("capacities %v, want [19]", in.Capacity)
	}
}

func TestLevelsOfRoundedSteps(t *testing.T) {
	in := new(flat.Instance)
	in.Begin(2, 10, []int64{0})
	for range 2 {
		for _, profit := range []int64{0, 1089, 1633, 3267, 4900} { // ninths of 49.00
			in.Add(0, profit)[0] = 0
		}
		in.EndClass()
	}
	in.Finish()
	var levels Levels
	if !levels.Find(in) || levels.Of[1] != 2 || levels.Of[4] != 9 {
		t.Fatalf("levels %v", levels.Of)
	}
	trial.Each(in, func(choice []int32, profit int64, _ bool) {
		if bound := levels.ProfitBound(levels.Of[choice[0]] + levels.Of[choice[1]]); bound < profit {
			t.Fatalf("bound %d, profit %d", bound, profit)
		}
	})
}

package sieve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/trial"
	"github.com/mmkp/mmkp/lp"
)

// The rig checks every choice offered.
func TestMostSmallInstancesReachTheirOptimum(t *testing.T) {
	random, tiers := rand.New(rand.NewPCG(6, 0)), simd.Available()
	var s Sieve
	tried, reached := 0, 0
	for round := range 400 {
		in := trial.Instance(random, 7)
		rig := trial.NewRig(t, in, tiers[round%len(tiers)])
		if rig.Status == lp.Infeasible || !s.Start(&rig.Job) {
			continue
		}
		if report := s.Run(technique.Slice{Workers: 1, Work: 200 * board.Microsecond, Memory: 1 << 20}); !report.Done {
			if tried++; rig.Board.Profit() == trial.Optimum(in) {
				reached++
			}
		}
	}
	if tried < 100 || reached < tried*9/10 {
		t.Fatalf("reached the optimum of %d of %d", reached, tried)
	}
}

func TestLongerListsCloseInOnTheBound(t *testing.T) {
	in := trial.Correlated(1, 400, 10)
	var s Sieve
	solve := func(workers int) int64 {
		rig := trial.NewRig(t, in, lp.BestTier())
		s.Start(&rig.Job)
		for range 10 {
			s.Run(technique.Slice{Workers: workers, Work: 6 * board.Millisecond, Memory: 1 << 26})
		}
		return rig.Root.Bound() - rig.Board.Profit()
	}
	one, again, three := solve(1), solve(1), solve(3)
	if one != again || max(one, three) > 25 {
		t.Fatalf("%d short of the bound, then %d, and %d with three workers", one, again, three)
	}
}

func TestKeepBest(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	for _, values := range []int{1, 5, 200} { // no two share a bin
		pairs, scores := make([]pair, 1000), make([]float32, 1000)
		for at := range pairs {
			pairs[at].score = float32(random.IntN(values) - 3)
			scores[at] = pairs[at].score
		}
		slices.Sort(scores)
		kept, limit := keepBest(pairs, 300, 1e9)
		var got []float32
		for _, p := range kept {
			got = append(got, p.score)
		}
		if slices.Sort(got); !slices.Equal(got, scores[:300]) || limit < got[299] || limit > got[299]+1 {
			t.Fatalf("%d values: kept %v below %v", values, got, limit)
		}
	}
}

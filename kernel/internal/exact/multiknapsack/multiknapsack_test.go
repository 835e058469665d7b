package multiknapsack

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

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

// finish runs the search in short slices, and returns it unless it declined the job. After each,
// the bound must cover the given profit.
func finish(t testing.TB, rig *generators.Rig, budget technique.Budget, reachable int64) *Search {
	s := new(Search)
	if rig.Job.Instance.Overfull() || !s.Start(&rig.Job) {
		return nil
	}
	budget.Work = 20 * monitor.Microsecond
	for !rig.Incumbent.Closed() {
		if s.Run(budget).Done && !rig.Incumbent.Closed() {
			return nil
		}
		if rig.Incumbent.Bound() < reachable {
			t.Fatalf("the bound is %d, but %d is reachable", rig.Incumbent.Bound(), reachable)
		}
	}
	return s
}

func TestFindsTheOptimum(t *testing.T) {
	var refuted, skipped, infeasible int64
	for seed := range uint64(rounds(1200)) {
		random := rand.New(rand.NewPCG(seed, 1))
		fleet := generators.RandomFleet(random)
		fleet.Uniform = fleet.Uniform || seed%8 > 0
		in := fleet.Instance(random)
		rig, optimum := generators.NewRig(t, in, lp.BestTier()), generators.Optimum(in)
		if seed%4 > 0 {
			rig.Orbits.Find(in)
		}
		// Little memory makes the tables and the subset sums coarse.
		s := finish(t, rig, technique.Budget{Workers: 1 + random.IntN(3), Memory: 1 << (8 + 4*random.IntN(4))}, optimum)
		if s == nil {
			continue
		}
		if rig.Incumbent.Profit() != optimum {
			t.Fatalf("seed %d: proved %d, but the optimum is %d", seed, rig.Incumbent.Profit(), optimum)
		}
		refuted, skipped = refuted+max(0, s.tried-1), skipped+rig.Control.Counters().FixedBySymmetry
		if optimum == incumbent.NoProfit {
			infeasible++
		}
	}
	if min(refuted, skipped, infeasible) < 10 {
		t.Errorf("%d subsets refuted, %d equal bins skipped, %d instances infeasible", refuted, skipped, infeasible)
	}
}

// binPacking returns the instance in which every size must go in one of some equal bins.
func binPacking(bins int, capacity int64, sizes []int64) *flat.Instance {
	in := new(flat.Instance)
	in.BeginSized(flat.Size{Classes: len(sizes), Items: len(sizes) * bins, Sparse: true},
		slices.Repeat([]int64{capacity}, bins))
	for _, size := range sizes {
		for bin := range int32(bins) {
			in.AddColumn(int32(in.Items()), 0, []int32{bin}, []int64{size})
		}
		in.EndClass()
	}
	in.Finish()
	return in
}

// planted cuts each bin into pieces, which then fill the bins exactly.
func planted(random *rand.Rand, bins, pieces int, capacity int64) *flat.Instance {
	var sizes []int64
	for range bins {
		cuts := []int64{0, capacity}
		for range pieces - 1 {
			cuts = append(cuts, 1+random.Int64N(capacity-1))
		}
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		for at, cut := range cuts[1:] {
			sizes = append(sizes, cut-cuts[at])
		}
	}
	return binPacking(bins, capacity, sizes)
}

func TestFindsPlantedPackings(t *testing.T) {
	retried := 0
	for seed := range uint64(rounds(80)) {
		random := rand.New(rand.NewPCG(seed, 2))
		in := planted(random, 3+random.IntN(6), 2+random.IntN(3), []int64{20, 1000, 1e5, 1e12}[seed%4])
		if seed%16 == 0 {
			in = planted(random, 12, 5, 3e4)
		}
		rig := generators.NewRig(t, in, lp.BestTier())
		rig.Orbits.Find(in)
		s := finish(t, rig, technique.Budget{Workers: 1 + random.IntN(3), Memory: 1 << 24}, 0)
		if s == nil || rig.Incumbent.Profit() != 0 {
			t.Fatalf("seed %d: no packing", seed)
		}
		retried += s.passes
	}
	if retried == 0 {
		t.Error("no subset needed a second pass")
	}
}

func TestUndecidedLoadHoldsTheBound(t *testing.T) {
	in := planted(rand.New(rand.NewPCG(1, 3)), 20, 6, 1e12)
	rig, s := generators.NewRig(t, in, lp.BestTier()), new(Search)
	rig.Orbits.Find(in)
	rig.Control.Reset(context.Background(), 0, 3)
	s.Start(&rig.Job)
	s.Run(technique.Budget{Workers: 1, Work: monitor.Unlimited, Memory: 1 << 24})
	if rig.Incumbent.Closed() || s.passes == 0 || rig.Control.Reason() != monitor.OutOfNodes {
		t.Errorf("closed %v after %d passes, with reason %v", rig.Incumbent.Closed(), s.passes, rig.Control.Reason())
	}
	rig.Job.EnumerateAll = true
	if s.Start(&rig.Job) {
		t.Error("it took a job that lists every choice")
	}
}

func TestSumsNeverDenyOneThatExists(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	var s sums
	for range rounds(2000) {
		room, all := 1+random.Int64N(600), []int64{0}
		s.begin(room, 1+random.IntN(12))
		for count := 1; count <= 4; count++ {
			size, copies := random.Int64N(room+1), 1+random.Int64N(2)
			s.prepend(size, copies)
			for _, sum := range slices.Clone(all) {
				all = append(all, sum+size, sum+copies*size)
			}
			most := random.Int64N(room + 1)
			least := most - random.Int64N(1<<random.IntN(8))
			exists := slices.ContainsFunc(all, func(sum int64) bool { return least <= sum && sum <= most })
			if got := s.reaches(count, least, most); got != exists && (exists || s.droppedBits == 0) {
				t.Fatalf("sums %v from %d to %d: got %v", all, least, most, got)
			}
		}
	}
}

func BenchmarkPlanted(b *testing.B) {
	in := planted(rand.New(rand.NewPCG(1, 5)), 10, 4, 1e5)
	for b.Loop() {
		rig := generators.NewRig(b, in, lp.BestTier())
		rig.Orbits.Find(in)
		finish(b, rig, technique.Budget{Workers: 1, Memory: 1 << 26}, 0)
	}
}

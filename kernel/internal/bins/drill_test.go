package bins_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/bins"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/knapsacks"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/trial"
	"github.com/mmkp/mmkp/kernel/internal/trial/drill"
	"github.com/mmkp/mmkp/lp"
)

func TestInsideASearch(t *testing.T) {
	skipped := int64(0)
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 6))
		fleet := trial.RandomFleet(random)
		fleet.Uniform, fleet.Doubled, fleet.Budget, fleet.Cut = true, 0, false, false
		_, counts := drill.Run(t, random, fleet.Instance(random), drill.Techniques(new(bins.Search)))
		skipped += counts.FixedBySymmetry
	}
	if skipped == 0 {
		t.Error("no equal bins were found after presolve")
	}
}

// Beyond brute force, two searches that share no rule must prove the same.
func TestAgreesWithTheKnapsackBound(t *testing.T) {
	compared := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 7))
		fleet := trial.RandomFleet(random)
		fleet.Classes, fleet.Machines, fleet.Uniform, fleet.Doubled, fleet.Budget = 14+random.IntN(8), 3+random.IntN(3), true, 0, false
		fleet.Weights, fleet.Profits, fleet.Cut = min(fleet.Weights, 100), min(fleet.Profits, 1000), false
		in := fleet.Instance(random)
		var proved []int64
		for _, s := range []technique.Technique{new(bins.Search), new(knapsacks.Search)} {
			rig := trial.NewRig(t, in, lp.BestTier())
			if rig.Orbits.Find(in); !in.Overfull() && s.Start(&rig.Job) {
				s.Run(technique.Slice{Workers: 1, Work: 20 * board.Millisecond, Memory: 1 << 26})
			}
			if rig.Board.Closed() {
				proved = append(proved, rig.Board.Profit())
			}
		}
		if len(proved) == 2 {
			if compared++; proved[0] != proved[1] {
				t.Fatalf("seed %d: proved %v", seed, proved)
			}
		}
	}
	if compared < 15 {
		t.Errorf("only %d instances were proved twice", compared)
	}
}

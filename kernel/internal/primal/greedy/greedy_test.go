package greedy

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

// The rig checks every choice offered.
func TestGreedyFindsAChoiceWithoutARoot(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 0))
	feasible := 0
	found := 0
	for range 500 {
		in := generators.Either(random, 6)
		rig, greedy := generators.NewRig(t, in, lp.BestTier()), new(Search)
		rig.Job.Root, rig.Job.Prices = nil, nil
		if greedy.Start(&rig.Job) {
			greedy.Run(technique.Budget{})
		}
		if generators.Optimum(in) != incumbent.NoProfit {
			feasible++
		}
		if rig.Incumbent.Profit() != incumbent.NoProfit {
			found++
		}
	}
	if 3*found < 2*feasible {
		t.Fatalf("a choice in only %d of %d", found, feasible)
	}
}

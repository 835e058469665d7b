package tabu

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

// The rig checks every choice offered.
func TestABriefWalkFindsAChoiceOfMostSmallInstances(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	r := Search{Brief: true}
	feasible, found := 0, 0
	for range 600 {
		in := generators.Either(random, 7)
		rig := generators.NewRig(t, in, lp.BestTier())
		if generators.Optimum(in) == incumbent.NoProfit || !r.Start(&rig.Job) {
			continue
		}
		r.Run(technique.Budget{})
		feasible++
		if rig.Incumbent.Profit() != incumbent.NoProfit {
			found++
		}
	}
	if feasible < 200 || 10*found < 9*feasible {
		t.Fatalf("a choice in only %d of %d", found, feasible)
	}
}

func TestABriefWalkComesCloseOnALargeInstance(t *testing.T) {
	rig := generators.NewRig(t, generators.Correlated(1, 3000, 5), lp.BestTier())
	r := Search{Brief: true}
	r.Start(&rig.Job)
	r.Run(technique.Budget{})
	if gap := rig.Root.Bound() - rig.Incumbent.Profit(); gap > 100 {
		t.Fatalf("%d short of the bound %d", gap, rig.Root.Bound())
	}
}

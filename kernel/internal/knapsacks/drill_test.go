package knapsacks_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/knapsacks"
	"github.com/mmkp/mmkp/kernel/internal/trial"
	"github.com/mmkp/mmkp/kernel/internal/trial/drill"
)

// Presolve shifts classes and drops items, and lower limits make items load other machines.
func TestInsideASearch(t *testing.T) {
	searched := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 6))
		in := trial.Sparse(random, 9)
		if seed%4 == 0 {
			in = trial.RandomFleet(random).Instance(random)
		}
		if closed, counts := drill.Run(t, random, in, drill.Techniques(new(knapsacks.Search))); closed && counts.FixedByReducedCost > 0 {
			searched++
		}
	}
	if searched < 10 {
		t.Errorf("only %d instances needed the search", searched)
	}
}

package heuristics

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/trial"
	"github.com/mmkp/mmkp/lp"
)

// The rig checks every choice offered.
func TestGreedyFindsAChoiceWithoutARoot(t *testing.T) {
	random, feasible, found := rand.New(rand.NewPCG(6, 0)), 0, 0
	for range 500 {
		in := trial.Either(random, 6)
		rig, greedy := trial.NewRig(t, in, lp.BestTier()), new(Greedy)
		if rig.Job.Root, rig.Job.Prices = nil, nil; greedy.Start(&rig.Job) {
			greedy.Run(technique.Slice{})
		}
		if trial.Optimum(in) != board.NoProfit {
			feasible++
		}
		if rig.Board.Profit() != board.NoProfit {
			found++
		}
	}
	if 3*found < 2*feasible {
		t.Fatalf("a choice in only %d of %d", found, feasible)
	}
}

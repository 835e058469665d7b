package tighten

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func TestFixingKeepsTheIncumbentAndEveryBetterChoice(t *testing.T) {
	random, f := rand.New(rand.NewPCG(5, 0)), new(Fixing)
	edits := 0
	for round := range 1500 {
		in := generators.Sparse(random, 7)
		best, optimum := generators.Best(in)
		if best == nil {
			continue
		}
		rig := generators.NewRig(t, in, lp.BestTier())
		cutoff := optimum - random.Int64N(1+optimum/8)
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && profit < cutoff && round%2 == 0 {
				rig.Incumbent.Offer(choice, profit)
			}
		})
		rig.Incumbent.RaiseCutoff(cutoff)
		cutoff, kept := in.Original(cutoff), in.Original(rig.Incumbent.Profit())
		census := func() (reaching int, hasIncumbent bool) {
			generators.Each(in, func(_ []int32, profit int64, fits bool) {
				if fits && in.Original(profit) >= cutoff {
					reaching++
				}
				hasIncumbent = hasIncumbent || fits && in.Original(profit) == kept
			})
			return reaching, hasIncumbent
		}
		reaching, hasIncumbent := census()
		if !f.Start(&rig.Job) || !f.Run(technique.Budget{}).Edited {
			continue
		}
		edits++
		if after, has := census(); after != reaching || hasIncumbent && !has {
			t.Fatalf("round %d: %d of %d choices are left; the incumbent: %v", round, after, reaching, has)
		}
	}
	if edits < 100 {
		t.Fatalf("only %d edits", edits)
	}
}

package bblp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

// The search starts from the worst choice, so that there are rounds. Some are abandoned, as in a long search.
func TestRoundsAgreeWithBruteForce(t *testing.T) {
	random, c := rand.New(rand.NewPCG(9, 0)), new(Cutter)
	var ended, abandoned, pauses int
	for round := range 1200 {
		in := generators.Structured(random, 8)
		if round%2 == 0 {
			in = generators.Counted(random)
		}
		var worst []int32
		var least, optimum int64
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && (worst == nil || profit < least) {
				worst, least = slices.Clone(choice), profit
			}
			if fits {
				optimum = max(optimum, profit)
			}
		})
		rig := generators.NewRig(t, in, simd.Best())
		if rig.Status == lp.Infeasible || worst == nil {
			continue
		}
		rig.Orbits.FindClasses(in)
		rig.Incumbent.Offer(worst, least)
		c.Start(&rig.Job)
		c.CutFirst = random.IntN(3) == 0
		if !c.CutFirst && random.IntN(2) == 0 { // an opening would close so small an instance
			c.begin()
			c.relaxation.Start(c.job)
			c.stage = cutting
		}
		for !rig.Incumbent.Closed() {
			before := c.tree.rounds.target
			long := before > 0 && random.IntN(8) == 0
			if long {
				c.tree.forecast.spent = 2 * abandonRoundWork
			}
			c.Run(technique.Budget{
				Workers: 1 + random.IntN(3), Work: 1 << (8 + random.IntN(8)), Memory: 1 << (12 + random.IntN(16)),
			})
			if rig.Incumbent.Bound() < optimum {
				t.Fatalf("round %d: bound %d, optimum %d", round, rig.Incumbent.Bound(), optimum)
			}
			switch after := c.tree.rounds.target; {
			case c.stage == paused:
				pauses++
			case long && after == 0:
				abandoned++
			case after > 0 && after < before:
				ended++
			}
		}
		if rig.Incumbent.Profit() != optimum {
			t.Fatalf("round %d: found %d, want %d", round, rig.Incumbent.Profit(), optimum)
		}
	}
	if min(ended, abandoned, pauses) < 10 {
		t.Fatalf("%d rounds ended and %d were abandoned; cuts paused for %d slices", ended, abandoned, pauses)
	}
}

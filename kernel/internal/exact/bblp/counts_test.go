package bblp

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func TestCountsAgreeWithBruteForce(t *testing.T) {
	random, c := rand.New(rand.NewPCG(6, 0)), new(Cutter)
	var condensed, cuts int64
	for round := range rounds(600) {
		in := generators.Counted(random)
		want, rig := generators.Optimum(in), generators.NewRig(t, in, simd.Best())
		if rig.Status == lp.Infeasible {
			continue
		}
		rig.Orbits.FindClasses(in)
		branchAndCut(t, random, c, rig, want)
		if rig.Incumbent.Profit() != want {
			t.Fatalf("round %d: found %d, want %d", round, rig.Incumbent.Profit(), want)
		}
		if c.tree.condensed != nil {
			condensed++
			cuts += rig.Control.Counters().Cuts
		}
	}
	if min(condensed, cuts) < 50 {
		t.Fatalf("%d instances were condensed, and got %d cuts", condensed, cuts)
	}
}

func TestCountsSurvivePresolve(t *testing.T) {
	random, c := rand.New(rand.NewPCG(7, 0)), new(Cutter)
	condensed := 0
	for round := range 300 {
		c.tree.condensed = nil
		if closed, _ := debugcheck.Run(t, random, generators.Counted(random), debugcheck.Techniques(c)); !closed {
			t.Fatalf("round %d was not closed", round)
		}
		if c.tree.condensed != nil {
			condensed++
		}
	}
	if condensed < 20 {
		t.Fatalf("only %d instances were condensed", condensed)
	}
}

func TestEverySpellingOfACountIsListed(t *testing.T) {
	random, c := rand.New(rand.NewPCG(8, 0)), new(Cutter)
	for round := range rounds(200) {
		in := generators.Counted(random)
		cutoff, rig := max(0, generators.Optimum(in))/16*15, generators.NewRig(t, in, simd.Best())
		if rig.Status == lp.Infeasible {
			continue
		}
		shown := map[string]bool{}
		rig.Job.EnumerateAll, rig.Job.Symmetry = true, false
		rig.Incumbent.OnCandidate = func(choice []int32) { shown[fmt.Sprint(choice)] = true }
		rig.Incumbent.RaiseCutoff(cutoff)
		branchAndCut(t, random, c, rig, 0)
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && profit >= cutoff && !shown[fmt.Sprint(choice)] {
				t.Fatalf("round %d: %v was not shown", round, choice)
			}
		})
	}
}

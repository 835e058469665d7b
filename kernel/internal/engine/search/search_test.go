package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
)

// pruner offers some choice, then removes an item that is in no better one. If reckless, it removes any.
type pruner struct {
	job      *technique.Job
	reckless bool
}

func (p *pruner) Start(job *technique.Job) bool   { p.job = job; return true }
func (p *pruner) Expect(int64) technique.Forecast { return technique.Forecast{} }

func (p *pruner) Run(technique.Budget) technique.Report {
	in, inc := p.job.Instance, p.job.Incumbent
	needed, offered := make([]bool, in.Items()), false
	generators.Each(in, func(choice []int32, profit int64, fits bool) {
		if fits && profit >= inc.Cutoff() && !offered {
			inc.Offer(choice, profit)
			offered = true
		}
		for _, item := range choice {
			needed[item] = needed[item] || fits && profit >= inc.Cutoff() && !p.reckless
		}
	})
	for i := range in.Classes() {
		if j := slices.Index(needed[in.Start[i]:in.Start[i+1]], false); j >= 0 && in.Start[i+1] > in.Start[i]+1 {
			keep := slices.Repeat([]bool{true}, in.Items())
			keep[in.Start[i]+int32(j)] = false
			in.KeepItems(keep)
			return technique.Report{Edited: true}
		}
	}
	return technique.Report{Done: true}
}

func TestTheBestChoiceAndTheBoundOutliveRestarts(t *testing.T) {
	random, restarts := rand.New(rand.NewPCG(1, 0)), int64(0)
	for range 1000 {
		closed, counts := debugcheck.Run(t, random, generators.Either(random, 6),
			debugcheck.Techniques(new(pruner), new(bblp.Tree)))
		restarts += counts.Restarts
		if !closed {
			t.Fatal("not closed")
		}
	}
	if restarts < 200 {
		t.Fatalf("only %d restarts", restarts)
	}
}

type complaints struct{ first string }

func (c *complaints) Helper() {}
func (c *complaints) Fatalf(format string, args ...any) {
	if c.first == "" {
		c.first = fmt.Sprintf(format, args...)
	}
}

func TestTheDebugCheckNamesTheStepThatLosesTheOptimum(t *testing.T) {
	random, caught := rand.New(rand.NewPCG(2, 0)), 0
	for range 300 {
		var c complaints
		debugcheck.Run(&c, random, generators.Either(random, 6),
			debugcheck.Techniques(&pruner{reckless: true}, new(bblp.Tree)))
		if c.first == "" {
			continue
		}
		caught++
		if !strings.HasPrefix(c.first, "*search_test.pruner lost the optimum") {
			t.Fatal(c.first)
		}
	}
	if caught == 0 {
		t.Fatal("no fault was caught")
	}
}

func TestEveryChoiceAboveTheTargetIsShownWithItsTwins(t *testing.T) {
	random, orbits := rand.New(rand.NewPCG(3, 0)), 0
	var s search.Search
	for round := range 600 {
		in := generators.Instance(random, 6)
		beat, unseen := generators.Optimum(in)-random.Int64N(6), map[string]bool{}
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			if fits && profit > beat {
				unseen[fmt.Sprint(choice)] = true
			}
		})
		var control monitor.Control
		control.Reset(t.Context(), 0, 0)
		s.Instance.CopyFrom(in, in.Profit, false)
		s.Begin(search.Settings{
			Control: &control, Techniques: debugcheck.Techniques(new(bblp.Tree)), Symmetry: true, EnumerateAll: true,
			SymmetricCopies: 1000,
			OnSolution:      func(pick []int32) { delete(unseen, fmt.Sprint(pick)) },
		})
		s.SetCutoffAbove(beat)
		s.Prepare()
		s.Run(technique.Budget{Workers: 1, Work: monitor.Unlimited, Memory: 1 << 24})
		orbits += len(s.Orbits().Sizes)
		if len(unseen) > 0 {
			t.Fatalf("round %d: not shown: %v", round, unseen)
		}
	}
	if orbits < 50 {
		t.Fatalf("only %d orbits", orbits)
	}
}

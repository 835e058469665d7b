package tighten_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/reduce/tighten"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
)

// eager runs a technique at once, where the schedule would let the tree close a small instance
// first, and counts the runs that edit the instance or lower the bound.
type eager struct {
	technique.Technique
	job   *technique.Job
	fired int
}

func (e *eager) Start(job *technique.Job) bool {
	e.job = job
	return e.Technique.Start(job)
}

func (e *eager) Expect(goal int64) technique.Forecast {
	expected := e.Technique.Expect(goal)
	if expected.SetupWork < 1e6 {
		expected.SetupWork = 0
	}
	return expected
}

func (e *eager) Run(budget technique.Budget) technique.Report {
	bound := e.job.Incumbent.Bound()
	report := e.Technique.Run(budget)
	if report.Edited || e.job.Incumbent.Bound() < bound {
		e.fired++
	}
	return report
}

// coarse draws yes-or-no classes with few different weights, and profits near multiples of 100.
func coarse(random *rand.Rand) *flat.Instance {
	in, classes := new(flat.Instance), 4+random.IntN(6)
	in.BeginSized(flat.Size{Classes: classes, Items: 2 * classes, Sparse: random.IntN(2) == 0},
		[]int64{20 + random.Int64N(30), 20 + random.Int64N(30)})
	for range classes {
		weights := [][]int64{{7, 11}, {12, 5}, {10, 10}, {0, 13}}[random.IntN(4)]
		in.AddColumn(0, 0, nil, nil)
		in.AddColumn(1, 100*(1+random.Int64N(3))+random.Int64N(2), []int32{0, 1}, weights)
		in.EndClass()
	}
	in.Finish()
	return in
}

func TestEachStepKeepsTheOptimum(t *testing.T) {
	tree := func() []schedule.Entry { return debugcheck.Techniques(new(bblp.Tree)) }
	for name, step := range map[string]technique.Technique{
		"capacities": new(tighten.Capacities),
		"merging":    new(tighten.Merging), "levels": &tighten.Levels{Techniques: tree},
	} {
		t.Run(name, func(t *testing.T) {
			random, step := rand.New(rand.NewPCG(1, 0)), &eager{Technique: step}
			techniques := append(debugcheck.Techniques(step), tree()...)
			for round := range 600 {
				in := coarse(random)
				if round%2 == 0 {
					in = generators.Either(random, 6)
				}
				if closed, _ := debugcheck.Run(t, random, in, techniques); !closed {
					t.Fatalf("round %d was left open", round)
				}
			}
			if step.fired < 30 {
				t.Fatalf("it fired %d times", step.fired)
			}
		})
	}
}

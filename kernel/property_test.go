package kernel_test

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mmkp/mmkp/kernel"
)

func TestSolveAgreesWithBruteForce(t *testing.T) {
	var reused kernel.Solver
	rapid.Check(t, func(rt *rapid.T) {
		problem, random := drawProblem(rt, len(numberKinds))
		options := drawOptions(rt)
		if random.IntN(4) == 0 {
			options.Start = randomChoice(random, problem)
		}
		result, err := reused.Solve(t.Context(), problem, options)
		if err != nil {
			rt.Fatal(err)
		}
		o := newOracle(problem)
		o.check(rt, result, result.Stop != kernel.StopRounding)
		if result.Stop == kernel.StopRounding &&
			o.gain(*result.Objective).Cmp(new(big.Int).Sub(o.optimum(), exact(*result.RoundingLoss))) < 0 {
			rt.Fatalf("more than the stated %v was lost", result.RoundingLoss)
		}
	})
}

func TestAStoppedSolveClaimsOnlyWhatHolds(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		problem, random := drawProblem(rt, len(numberKinds))
		options, o := drawOptions(rt), newOracle(problem)
		if random.IntN(2) == 0 {
			options.NodeLimit = 1 + random.Int64N(10)
		} else {
			options.Gap = []float64{1e-3, 0.05, 0.5, 3}[random.IntN(4)]
		}
		want := o.optimum()
		options.Progress = func(p kernel.Progress) {
			if want != nil && (o.gain(p.Bound).Cmp(want) < 0 ||
				p.Objective != nil && o.gain(*p.Objective).Cmp(want) > 0) {
				rt.Errorf("progress %v to %v, but the best gain is %ve-60", p.Objective, p.Bound, want)
			}
		}
		r, err := kernel.Solve(t.Context(), problem, options)
		if err != nil {
			rt.Fatal(err)
		}
		o.check(rt, r, false)
		if options.NodeLimit > 0 && r.Stats.Nodes > options.NodeLimit {
			rt.Fatalf("%d nodes with a limit of %d", r.Stats.Nodes, options.NodeLimit)
		}
		if r.Stop == kernel.StopGap {
			open, size := r.Bound.Sub(*r.Objective).Float64(), r.Objective.Float64()
			if lost := r.RoundingLoss; max(open, -open) > options.Gap*max(size, -size) &&
				(lost == nil || lost.Sign() == 0) {
				rt.Fatalf("stopped at %v to %v with a gap of %v", r.Objective, r.Bound, options.Gap)
			}
		}
	})
}

func throughJSON[T any](t fatalist, value T) (back T) {
	t.Helper()
	text, err := json.MarshalIndent(value, "", " ")
	if err == nil {
		err = json.Unmarshal(text, &back)
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	return back
}

func solveParts(
	t fatalist, tb testing.TB, problem kernel.Problem, parts []kernel.Part, options func() kernel.Options,
) (results []kernel.PartResult) {
	t.Helper()
	for _, part := range parts {
		result, err := kernel.SolvePart(tb.Context(), problem, throughJSON(t, part), options())
		if err != nil {
			t.Fatalf("%v", err)
		}
		results = append(results, throughJSON(t, result))
	}
	return results
}

func TestMergedPartsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		problem, random := drawProblem(rt,
			[]int{shortKinds, shortKinds, len(numberKinds)}[rapid.IntRange(0, 2).Draw(rt, "kinds")])
		options, o := drawOptions(rt), newOracle(problem)
		options.TimeLimit = 1 // so that the split itself finds next to nothing
		parts, _, err := kernel.Split(t.Context(), problem, 1+random.IntN(5), options)
		if err != nil {
			rt.Fatal(err)
		}
		stopping := random.IntN(4) == 0
		results := solveParts(rt, t, problem, parts, func() kernel.Options {
			options := kernel.Options{Workers: 1 + random.IntN(2), MemoryLimit: 1 << (12 + random.IntN(16))}
			if stopping {
				options.NodeLimit = random.Int64N(4)
			}
			return options
		})
		random.Shuffle(len(results), func(i, j int) { results[i], results[j] = results[j], results[i] })
		merged, open, err := kernel.Merge(append(results, results[0]))
		if err != nil {
			rt.Fatal(err)
		}
		o.check(rt, merged, len(open) == 0)
		if whole, _ := kernel.Solve(t.Context(), problem, kernel.Options{}); len(open) > 0 && !stopping &&
			whole.RoundingLoss == nil {
			rt.Fatalf("parts %v are not done", open)
		}
		if len(results) == 1 {
			return
		}
		merged, open, _ = kernel.Merge(results[1:])
		o.check(rt, merged, false)
		if merged.Status == kernel.Optimal || merged.Status == kernel.Infeasible ||
			!slices.Contains(open, results[0].Index) {
			rt.Fatalf("%v with part %d missing; open: %v", merged.Status, results[0].Index, open)
		}
	})
}

func TestAPartRefusesAnotherProblemAndAnotherSplit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	problem, other := randomProblem(random, 6, 1), randomProblem(random, 6, 1)
	two, _, _ := kernel.Split(t.Context(), problem, 2, kernel.Options{})
	three, _, _ := kernel.Split(t.Context(), problem, 3, kernel.Options{})
	two[0].Start = nil
	for _, part := range two {
		if _, err := kernel.SolvePart(t.Context(), []kernel.Problem{problem, other}[part.Index], part,
			kernel.Options{}); err == nil {
			t.Errorf("part %d was accepted", part.Index)
		}
	}
	results := solveParts(t, t, problem, []kernel.Part{two[1], three[0]}, func() kernel.Options {
		return kernel.Options{}
	})
	if _, _, err := kernel.Merge(results); err == nil {
		t.Error("two splits were merged")
	}
}

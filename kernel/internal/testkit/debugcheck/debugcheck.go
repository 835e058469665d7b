// Package debugcheck tests techniques inside a whole search, under a debug check that follows a known
// optimum and fails at the step that loses it.
package debugcheck

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

// TB is the part of a test that the debug check needs.
type TB interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Follow is the debug check. Given an optimal choice of a search's instance in the original space, it returns the
// function for Settings.Watch. After each step the bound must admit the optimum. Until that is found,
// the instance must also still hold the choice as edits have carried it, or, where it is small enough
// to enumerate, another as good.
func Follow(t TB, s *search.Search, optimum []int32) func(step string) {
	in, at := &s.Instance, len(s.Instance.Followed)
	profit, _ := in.Evaluate(optimum, make([]int64, in.Dims()))
	want := in.Original(profit)
	in.Followed = append(in.Followed, slices.Clone(optimum))
	return func(step string) {
		t.Helper()
		if bound, open := s.Bound(); !open || bound < want {
			t.Fatalf("%s lost the optimum %d: the bound is %d (anything fits: %v)", step, want, bound, open)
		}
		if _, best, found := s.Best(); found && best >= want {
			return
		}
		if profit, fits := in.Evaluate(in.Followed[at], make([]int64, in.Dims())); fits && in.Original(profit) == want {
			return
		}
		if choices(in) <= 1e7 {
			if profit := generators.Optimum(in); profit != incumbent.NoProfit && in.Original(profit) == want {
				return
			}
		}
		t.Fatalf("%s lost the optimum %d: the instance no longer holds it", step, want)
	}
}

func choices(in *flat.Instance) float64 {
	count := 1.0
	for i := range in.Classes() {
		count *= float64(in.Start[i+1] - in.Start[i])
	}
	return count
}

// Techniques puts some in a list for a search.
func Techniques(techniques ...technique.Technique) (entries []schedule.Entry) {
	for _, t := range techniques {
		_, holds := t.(technique.Releaser)
		entries = append(entries, schedule.Entry{Technique: t, Name: fmt.Sprintf("%T", t), HoldsMemory: holds})
	}
	return entries
}

// Run searches a small instance with some techniques, under the debug check, with random switches,
// workers, memory and slices. If they close the search, its best must be brute force's. It returns
// whether they did within a tenth of a second of work, and what they counted.
func Run(
	t TB, random *rand.Rand, in *flat.Instance, techniques []schedule.Entry,
) (closed bool, counts monitor.Counters) {
	t.Helper()
	optimum, want := generators.Best(in)
	s := new(search.Search)
	control := new(monitor.Control)
	spare := make([]int64, in.Dims())
	control.Reset(context.Background(), 0, 0)
	s.Instance.CopyFrom(in, in.Profit, in.Sparse())
	settings := search.Settings{
		Control: control, Techniques: techniques, Tier: lp.BestTier(), Presolve: random.IntN(4) > 0,
		Symmetry: random.IntN(4) > 0,
	}
	if want != incumbent.NoProfit {
		settings.Watch = Follow(t, s, optimum)
	}
	s.Begin(settings)
	defer s.End()
	s.Prepare()
	for !s.Over() && s.Spent() < 100*monitor.Millisecond {
		s.Step(technique.Budget{
			Workers: []int{1, 1, 2, 7}[random.IntN(4)], Work: 1 << (10 + random.IntN(14)),
			Memory: 1 << (18 + random.IntN(10)),
		})
	}
	got := int64(incumbent.NoProfit)
	if choice, claimed, found := s.Best(); found {
		if profit, fits := in.Evaluate(choice, spare); !fits || profit != claimed {
			t.Fatalf("%v was offered as %d; it is worth %d, fits: %v", choice, claimed, profit, fits)
		}
		got = claimed
	}
	if bound, fits := s.Bound(); s.Closed() &&
		(got != want || fits != (want != incumbent.NoProfit) || fits && bound != want) {
		t.Fatalf("closed at %d, with the bound %d; the optimum is %d", got, bound, want)
	}
	return s.Closed(), control.Counters()
}

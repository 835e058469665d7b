package sifting

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/primal/tabu"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/debugcheck"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
)

func tree() []schedule.Entry { return debugcheck.Techniques(&tabu.Search{Brief: true}, new(bblp.Tree)) }

// offers draws yes-or-no classes in two dimensions, with numbers below top.
func offers(random *rand.Rand, classes int, top int64) *flat.Instance {
	in := new(flat.Instance)
	in.Begin(classes, 2*classes, []int64{int64(classes) * top / 5, int64(classes) * top / 4})
	for range classes {
		clear(in.Add(0, 0))
		copy(in.Add(0, random.Int64N(top)), []int64{random.Int64N(top), random.Int64N(top)})
		in.EndClass()
	}
	in.Finish()
	return in
}

func sift(s *Sifting, in *flat.Instance) (*incumbent.Incumbent, technique.Report) {
	job := &technique.Job{
		Instance: in, Incumbent: new(incumbent.Incumbent), Control: new(monitor.Control), Presolve: true,
	}
	job.Incumbent.Reset(0, in.Total(in.ProfitRow()), incumbent.Gap{})
	job.Control.Reset(context.Background(), 0, 0)
	if !s.Start(job) {
		return job.Incumbent, technique.Report{}
	}
	return job.Incumbent, s.Run(technique.Budget{Workers: 1, Work: monitor.Second, Memory: 1 << 26})
}

func TestNoChoiceThatReachesTheCutoffIsLost(t *testing.T) {
	random, s := rand.New(rand.NewPCG(1, 0)), &Sifting{Techniques: tree, CoreClasses: 2}
	var sifted flat.Instance
	edits := 0
	for round := range 600 {
		in := offers(random, 12, []int64{5, 100, 1 << 55}[round%3])
		sifted.CopyFrom(in, in.Profit, false)
		inc, report := sift(s, &sifted)
		good := func(in *flat.Instance) (count int) {
			generators.Each(in, func(_ []int32, profit int64, fits bool) {
				if fits && in.Original(profit) >= inc.Cutoff() {
					count++
				}
			})
			return count
		}
		if want := generators.Optimum(in); inc.Bound() < want || inc.Profit() > want ||
			report.Edited && good(&sifted) != good(in) {
			t.Fatalf("round %d: profit %d and bound %d, want %d; %d of %d good choices are left", round, inc.Profit(),
				inc.Bound(), want, good(&sifted), good(in))
		}
		if report.Edited {
			edits++
		}
	}
	if edits < 30 {
		t.Fatalf("%d instances were edited", edits)
	}
}

func TestFewOfManyClassesAreLeft(t *testing.T) {
	in := offers(rand.New(rand.NewPCG(2, 0)), 20_000, 10_000)
	if inc, report := sift(&Sifting{Techniques: tree}, in); !report.Edited || in.Classes() > 2000 {
		t.Fatalf("%d classes are left, between %d and %d", in.Classes(), inc.Profit(), inc.Bound())
	}
}

// The classes' items are a few units apart under the prices, which is far less than the rounding of their numbers.
func TestHugeNumbersLoseNoChoice(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	for round := range 300 {
		weights := make([][]int64, 5)
		capacity := make([]int64, 2)
		for i := range weights {
			weights[i] = []int64{random.Int64N(1 << 56), random.Int64N(1 << 56)}
			if random.IntN(2) == 0 {
				capacity[0] += weights[i][0]
				capacity[1] += weights[i][1]
			}
		}
		in := new(flat.Instance)
		in.Begin(len(weights), 2*len(weights), capacity)
		for _, w := range weights {
			clear(in.Add(0, 0))
			copy(in.Add(0, w[0]+w[1]+random.Int64N(9)-4), w)
			in.EndClass()
		}
		in.Finish()

		p := pricing{in: in}
		p.set([]float64{1, 1})
		generators.Each(in, func(choice []int32, profit int64, fits bool) {
			keep, _ := p.fix(profit)
			lost := slices.ContainsFunc(choice, func(item int32) bool { return !keep[item] })
			if fits && (lost || p.bound() < profit) {
				t.Fatalf("round %d: %v is worth %d, under %d; lost: %t", round, choice, profit, p.bound(), lost)
			}
		})
	}
}

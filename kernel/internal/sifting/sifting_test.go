package sifting

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/bblp"
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/heuristics"
	"github.com/mmkp/mmkp/kernel/internal/schedule"
	"github.com/mmkp/mmkp/kernel/internal/technique"
	"github.com/mmkp/mmkp/kernel/internal/trial"
	"github.com/mmkp/mmkp/kernel/internal/trial/drill"
)

func tree() []schedule.Entry { return drill.Techniques(new(heuristics.First), new(bblp.Tree)) }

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

func sift(s *Sifting, in *flat.Instance) (*board.Board, technique.Report) {
	job := &technique.Job{Instance: in, Board: new(board.Board), Control: new(board.Control), Presolve: true}
	job.Board.Reset(0, in.Total(in.ProfitRow()), board.Gap{})
	job.Control.Reset(context.Background(), 0, 0)
	if !s.Start(job) {
		return job.Board, technique.Report{}
	}
	return job.Board, s.Run(technique.Slice{Workers: 1, Work: board.Second, Memory: 1 << 26})
}

func TestNoChoiceThatReachesTheTargetIsLost(t *testing.T) {
	random, s := rand.New(rand.NewPCG(1, 0)), &Sifting{Techniques: tree, CoreClasses: 2}
	var sifted flat.Instance
	edits := 0
	for round := range 600 {
		in := offers(random, 12, []int64{5, 100, 1 << 55}[round%3])
		sifted.CopyFrom(in, in.Profit, false)
		b, report := sift(s, &sifted)
		good := func(in *flat.Instance) (count int) {
			trial.Each(in, func(_ []int32, profit int64, fits bool) {
				if fits && in.Built(profit) >= b.Target() {
					count++
				}
			})
			return count
		}
		if want := trial.Optimum(in); b.Bound() < want || b.Profit() > want || report.Edited && good(&sifted) != good(in) {
			t.Fatalf("round %d: profit %d and bound %d, want %d; %d of %d good choices are left", round, b.Profit(), b.Bound(), want, good(&sifted), good(in))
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
	if b, report := sift(&Sifting{Techniques: tree}, in); !report.Edited || in.Classes() > 2000 {
		t.Fatalf("%d classes are left, between %d and %d", in.Classes(), b.Profit(), b.Bound())
	}
}

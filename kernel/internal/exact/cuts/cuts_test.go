package cuts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

// begin starts a relaxation whose incumbent only lists, so that its cutoff stays.
func begin(t *testing.T, r *Relaxation, in *flat.Instance, cutoff int64) {
	rig := generators.NewRig(t, in, lp.BestTier())
	rig.Incumbent.OnCandidate = func([]int32) {}
	if len(in.Copies) > 0 { // the rig's bound takes each class once
		rig.Incumbent.Reset(0, 1<<flat.SumBits, incumbent.Gap{})
	}
	rig.Incumbent.RaiseCutoff(cutoff)
	r.Start(&rig.Job)
}

// wanted lists the choices that fit and reach a cutoff.
func wanted(in *flat.Instance, cutoff int64) (choices [][]int32, best int64) {
	best = incumbent.NoProfit
	generators.Each(in, func(choice []int32, profit int64, fits bool) {
		if fits && profit >= cutoff {
			choices, best = append(choices, slices.Clone(choice)), max(best, profit)
		}
	})
	return choices, best
}

// wantedCounts lists the choices of a condensed instance that fit, with each count's value in place of its item.
func wantedCounts(in *flat.Instance) (choices [][]int32) {
	var visit func(choice []int32, spare []int64)
	visit = func(choice []int32, spare []int64) {
		class := len(choice)
		switch {
		case slices.Min(spare) < 0:
		case class == in.Classes():
			choices = append(choices, slices.Clone(choice))
		case class < len(in.Copies):
			for value := range in.Copies[class] + 1 {
				left := slices.Clone(spare)
				for k := range left {
					left[k] -= int64(in.Copies[class]-value)*in.At(in.Start[class], k) +
						int64(value)*in.At(in.Start[class]+1, k)
				}
				visit(append(choice, value), left)
			}
		default:
			for j := in.Start[class]; j < in.Start[class+1]; j++ {
				left := slices.Clone(spare)
				in.Subtract(left, j)
				visit(append(choice, j), left)
			}
		}
	}
	visit(nil, in.Capacity)
	return choices
}

func checkRow(t *testing.T, s *system, r *row, choices [][]int32) {
	t.Helper()
	for _, choice := range choices {
		spare := r.capacity
		for _, term := range r.terms {
			switch taken := choice[s.classOf[term.at]]; {
			case s.isCount(term.at) && term.at%2 == 0:
				spare -= term.weight * (s.copies(term.at) - int64(taken))
			case s.isCount(term.at):
				spare -= term.weight * int64(taken)
			case taken == term.at:
				spare -= term.weight
			}
		}
		if spare < 0 {
			t.Fatalf("the row %+v cuts off %v", *r, choice)
		}
	}
}

func rounds(full int) int {
	if testing.Short() {
		return full / 5
	}
	return full
}

func TestNoStepLosesAChoice(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 0)), new(Relaxation)
	var total monitor.Counters
	for round := range rounds(1000) {
		in := generators.Structured(random, 8)
		cutoff := max(0, generators.Optimum(in)) / 16 * int64([]int{0, 12, 15, 16}[round%4])
		choices, best := wanted(in, cutoff)
		begin(t, r, in, cutoff)
		for !r.Finished() {
			r.Step(1 << 20)
			if r.job.Incumbent.Bound() < best {
				t.Fatalf("round %d: bound %d, optimum %d", round, r.job.Incumbent.Bound(), best)
			}
			for _, choice := range choices {
				if slices.ContainsFunc(choice, func(item int32) bool { return !r.live[item] }) {
					t.Fatalf("round %d: an item of %v was removed", round, choice)
				}
			}
			for k := range r.rows {
				checkRow(t, &r.system, &r.rows[k], choices)
			}
		}
		total.Cuts += r.job.Control.Counters().Cuts
		total.FixedByReducedCost += r.job.Control.Counters().FixedByReducedCost
	}
	if min(total.Cuts, total.FixedByReducedCost) < 20 {
		t.Fatalf("hardly tried: %+v", total)
	}
}

// Here every proposal is checked, and not only those that would be chosen.
func TestEachFamilyProposesValidCuts(t *testing.T) {
	random, r := rand.New(rand.NewPCG(2, 0)), new(Relaxation)
	s := &r.separator
	eachRow := func(separate func(k int)) func() {
		return func() {
			for k := range s.rows {
				separate(k)
			}
		}
	}
	families := []struct {
		name     string
		separate func()
		proposed int
	}{
		{name: "knapsack", separate: eachRow(func(k int) { r.knapsacks.separate(s, &s.rows[k], s.slacks[k]) })},
		{name: "row of counts", separate: eachRow(func(k int) {
			if row := &s.rows[k]; len(row.terms) > 0 && s.isCount(row.terms[0].at) {
				r.knapsacks.counts.separate(s, &r.knapsacks.hull, row)
			}
		})},
		{name: "row", separate: eachRow(func(k int) { r.rounder.roundRow(s, int32(k)) })},
		{name: "clique", separate: func() { r.cliques.separate(s, &r.prober) }},
		{name: "zero-half", separate: func() { r.zeroHalf.separate(s, &r.rounder, 100) }},
		{name: "Gomory", separate: func() { r.rounder.roundTableau(s, 100) }},
		{name: "any sum", separate: func() {
			r.rounder.round(s, []factor{{0, random.Uint64()}, {int32(len(s.rows) - 1), random.Uint64()}})
		}},
	}
	for round := range rounds(1200) {
		in := generators.Structured(random, 8)
		var counts flat.Counts
		if round%3 == 0 && counts.Find(generators.Counted(random)) {
			counts.Condense(in)
		}
		choices := wantedCounts(in)
		begin(t, r, in, 0)
		for r.Step(1 << 20); !r.Finished(); r.Step(1 << 20) {
			for k := range s.rows {
				checkRow(t, &s.system, &s.rows[k], choices)
			}
			for at := range families {
				s.readRoot(&r.Root)
				s.limit, s.maxTerms = monitor.Unlimited, math.MaxInt
				families[at].separate()
				families[at].proposed += len(s.proposals)
				for _, p := range s.proposals {
					checkRow(t, &s.system, &p.row, choices)
				}
			}
		}
	}
	for _, family := range families {
		if family.proposed < 10 {
			t.Errorf("only %d %s cuts", family.proposed, family.name)
		}
	}
}

// optional makes an instance of items that are taken or left, from a profit and weights for each.
func optional(capacity []int64, items ...[]int64) *flat.Instance {
	in := new(flat.Instance)
	in.Begin(len(items), 2*len(items), capacity)
	for _, item := range items {
		clear(in.Add(0, 0))
		copy(in.Add(1, item[0]), item[1:])
		in.EndClass()
	}
	in.Finish()
	return in
}

func TestTextbookGapsClose(t *testing.T) {
	for name, c := range map[string]struct {
		in    *flat.Instance
		steps int
	}{
		"big M": {optional([]int64{0, 1}, []int64{-9, -100, 0}, []int64{10, 3, 1}, []int64{10, 3, 1}), 1},
		"cover": {
			optional([]int64{19}, []int64{110, 11}, []int64{61, 6}, []int64{62, 6}, []int64{53, 5}, []int64{52, 5},
				[]int64{30, 4}), 6,
		},
		"odd cycle": {optional([]int64{1, 1, 1, 1, 1}, []int64{10, 1, 1, 0, 0, 0}, []int64{10, 0, 1, 1, 0, 0},
			[]int64{10, 0, 0, 1, 1, 0}, []int64{10, 0, 0, 0, 1, 1}, []int64{10, 1, 0, 0, 0, 1}), 2},
	} {
		r := new(Relaxation)
		begin(t, r, c.in, 0)
		for step := 0; step < c.steps && !r.Finished(); step++ {
			r.Step(1 << 20)
		}
		if want := generators.Optimum(c.in); r.job.Incumbent.Bound() != want {
			t.Errorf("%s: bound %d, optimum %d", name, r.job.Incumbent.Bound(), want)
		}
	}
}

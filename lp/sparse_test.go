package lp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// localProblem has a dimension for each class. Each item loads a few, within reach of its class's own, around a ring;
// the last item of a class is empty.
func localProblem(seed uint64, classes, items, weights, reach int) *Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p := &Problem{Start: []int32{0}, First: []int32{0}, Capacity: slices.Repeat([]int64{int64(6 * weights)}, classes)}
	for i := range classes {
		for range items {
			var dims []int32
			for _, offset := range random.Perm(reach)[:weights] {
				dims = append(dims, int32((i+offset)%classes))
				p.Weight = append(p.Weight, 5+random.Int64N(10))
			}
			slices.Sort(dims)
			p.Dim, p.Profit = append(p.Dim, dims...), append(p.Profit, 50+random.Int64N(50))
			p.First = append(p.First, int32(len(p.Dim)))
		}
		p.Profit, p.First = append(p.Profit, 0), append(p.First, int32(len(p.Dim)))
		p.Start = append(p.Start, int32(len(p.Profit)))
	}
	return p
}

func TestPivotsCostByWhatTheyTouch(t *testing.T) {
	perPivot := func(classes int) int64 {
		p := localProblem(1, classes, 2, 1, 2)
		s, _ := load(p, BestTier())
		if status := s.Solve(0); status != Optimal || s.work.Pivots < int64(classes/2) {
			t.Fatalf("%d classes: status %d after %d pivots", classes, status, s.work.Pivots)
		}
		checkDuality(t, s, p, nil, 100)
		return s.work.Work / s.work.Pivots
	}
	if small, large := perPivot(1000), perPivot(12000); large > 5*small {
		t.Fatalf("a pivot takes %d work in the small ring, and %d in the large", small, large)
	}
}

func TestTangledBasesStayOptimal(t *testing.T) {
	for seed := range uint64(3) {
		p := localProblem(seed, 100<<seed, 4, 4, 40>>seed)
		s, _ := load(p, BestTier())
		if status := s.Solve(0); status != Optimal {
			t.Fatalf("seed %d: status %d", seed, status)
		}
		checkDuality(t, s, p, nil, 100)
	}
}

func TestCarryKeepsTheBasis(t *testing.T) {
	p := thin(rand.New(rand.NewPCG(7, 7)), randomProblem(rand.New(rand.NewPCG(7, 8)), 40, 6, 30, 100))
	s, model := load(sparsen(p), BestTier())
	status := s.Solve(0)
	snapshot := make(Snapshot, model.SnapshotWords())
	s.Save(snapshot)

	// The slack dimensions go, and one that never binds comes.
	edited, renumbered := &Problem{Start: p.Start, Profit: p.Profit}, make([]int32, p.Dims())
	for k := range renumbered {
		renumbered[k] = -1
		if s.Binds(k) {
			renumbered[k] = int32(edited.Dims())
			edited.Capacity = append(edited.Capacity, p.Capacity[k])
		}
	}
	edited.Capacity = append(edited.Capacity, 40)
	for j := range int32(p.Items()) {
		for k, weight := range p.Weights(j) {
			if renumbered[k] >= 0 {
				edited.Weight = append(edited.Weight, weight)
			}
		}
		edited.Weight = append(edited.Weight, 1)
	}
	next, model := load(sparsen(edited), BestTier())
	next.Load(next.work, model.Carry(snapshot, renumbered))
	if status != Optimal || edited.Dims() < 3 || edited.Dims() > p.Dims() {
		t.Fatalf("status %d, with %d dimensions kept", status, edited.Dims())
	}
	next.Solve(0)
	if next.work.Pivots > 0 || math.Abs(next.Value()-s.Value()) > 1e-6 {
		t.Fatalf("%v after %d pivots, want %v after none", next.Value(), next.work.Pivots, s.Value())
	}
}

func TestMultipliersIsolateAColumn(t *testing.T) {
	p := localProblem(1, 30, 3, 3, 9)
	s, _ := load(p, BestTier())
	s.Solve(0)
	fractions := slices.Clone(s.Fractions())
	for _, fraction := range fractions {
		value := 0.0
		for _, m := range s.Multipliers(fraction.Column, nil) {
			value += m.Factor * s.residual[m.Dim] * s.work.model.rows[m.Dim].unit()
		}
		if s.position(int32(fraction.Column)) < 0 {
			value++
		}
		if math.Abs(value-fraction.Value) > 1e-9 {
			t.Errorf("column %d: the sum gives %v, want %v", fraction.Column, value, fraction.Value)
		}
	}
	if len(fractions) < 10 {
		t.Fatalf("only %d fractions", len(fractions))
	}
}

// Every bound, and every removal by cost or capacity, is checked against all whole choices.
func TestSparseFixingLosesNoChoice(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	byCost := 0
	byCapacity := 0
	for round := range 1500 {
		spread := []int64{3, 10, 1000, 1 << 55}[round%4]
		p := thin(random, randomProblem(random, 1+random.IntN(6), 4, 1+random.IntN(8), spread))
		s, model := load(sparsen(p), BestTier())
		cutoff := random.Int64N(spread) * int64(p.Classes()) / 2
		snapshot := make(Snapshot, model.SnapshotWords())
		if s.Groups() > 0 {
			s.Remove(p.Dims() + random.IntN(s.Width()-p.Dims()))
		}
		s.Save(snapshot)
		wanted := choices(p, snapshot, cutoff)
		fixed, _ := s.FixByCapacity()
		status := s.SolveWithin(cutoff, 1+random.IntN(20))
		byCapacity += fixed
		if status == CutOff || status == Infeasible {
			if wanted > 0 {
				t.Fatalf("round %d: status %d with %d choices left", round, status, wanted)
			}
			continue
		}
		_, fixed = s.Fix(cutoff)
		byCost += fixed
		s.Save(snapshot)
		if choices(p, snapshot, cutoff) != wanted || choices(p, snapshot, s.Bound()+1) > 0 {
			t.Fatalf("round %d: a choice was lost, or exceeds the bound", round)
		}
	}
	if min(byCost, byCapacity) < 100 {
		t.Fatalf("%d fixed by cost, %d by capacity", byCost, byCapacity)
	}
}

// A narrowed family has the relaxation of a whole one, at its root and below, and its snapshots suit any other.
func TestNarrowingChangesNoRelaxation(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	dropped := 0
	for round := range 1500 {
		spread := []int64{3, 10, 1000}[round%3]
		p := sparsen(thin(random, randomProblem(random, 2+random.IntN(8), 3, 2+random.IntN(12), spread)))
		narrow, model := load(p, BestTier())
		whole, _ := load(p, BestTier())
		box := make(Snapshot, model.SnapshotWords())
		for narrow.Solve(0) == Optimal && narrow.Groups() > 0 {
			value := narrow.Value()
			narrow.Save(box)
			if !whole.Load(whole.work, box) || whole.Solve(0) != Optimal || math.Abs(whole.Value()-value) > 1e-6 {
				t.Fatalf("round %d: %v narrowed, and %v whole", round, value, whole.Value())
			}
			box.Drop(narrow.Item(narrow.work.Dims() + random.IntN(narrow.Width()-narrow.work.Dims())))
			narrow.work.Narrow(box)
			dropped += p.Dims() - narrow.work.Dims()
			if !narrow.Load(narrow.work, box) {
				break
			}
		}
	}
	if dropped < 1000 {
		t.Fatalf("only %d dimensions were left out", dropped)
	}
}

// choices counts those of a box that fit and reach a cutoff.
func choices(p *Problem, box Snapshot, cutoff int64) int {
	var from func(class int, profit int64, spare []int64) int
	from = func(class int, profit int64, spare []int64) (count int) {
		if class == p.Classes() {
			if profit >= cutoff && slices.Min(spare) >= 0 {
				return 1
			}
			return 0
		}
		for j := p.Start[class]; j < p.Start[class+1]; j++ {
			left := slices.Clone(spare)
			for k, weight := range p.Weights(j) {
				left[k] -= weight
			}
			if box.Has(j) {
				count += from(class+1, profit+p.Profit[j], left)
			}
		}
		return count
	}
	return from(0, 0, p.Capacity)
}

func BenchmarkSparseRoot(b *testing.B) {
	for _, shape := range [][4]int{
		{60, 5, 4, 16}, {250, 5, 4, 16}, {1000, 4, 4, 30}, {3000, 2, 1, 2}, {100000, 2, 1, 2},
	} {
		b.Run(fmt.Sprintf("dims=%d,weights=%d", shape[0], shape[2]), func(b *testing.B) {
			s, _ := load(localProblem(1, shape[0], shape[1], shape[2], shape[3]), BestTier())
			for b.Loop() {
				s.Load(s.work, nil)
				s.Solve(0)
			}
			b.ReportMetric(float64(s.work.Pivots)/float64(b.N), "pivots/op")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(s.work.Work), "ns/work")
		})
	}
}

// Removed items need a pivot each, but not at the price of a limit.
func TestManyRemovalsKeepToThePivotLimit(t *testing.T) {
	p := localProblem(2, 3000, 4, 1, 3)
	s, _ := load(p, BestTier())
	s.Solve(0)
	gone := map[int32]bool{}
	for _, fraction := range s.Fractions() {
		if item := s.Item(fraction.Column); p.Profit[item] > 0 {
			gone[item] = true
			s.Remove(fraction.Column)
		}
	}
	before := s.work.Pivots
	if status := s.SolveWithin(0, 10); status != Stalled || s.work.Pivots-before > 10+manyRemovals ||
		len(gone) < 2*manyRemovals {
		t.Fatalf("status %d after %d pivots for %d removals", status, s.work.Pivots-before, len(gone))
	}
	s.Solve(0)
	checkDuality(t, s, p, gone, 100)
}

// The problems have equalities, ties, and numbers of very different sizes in one row.
func TestAwkwardProblemsAgreeWithTheDenseForm(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(9, 9)), 0
	for round := range 60 {
		number := func() int64 { return 1 + random.Int64N(2<<random.IntN([]int{1, 10, 24}[round%3])) }
		p := thin(random, randomProblem(random, 60, 5, 50, 2))
		clear(p.Capacity)
		planted := int64(0)
		for i := range p.Classes() {
			for j := p.Start[i]; j < p.Start[i+1]; j++ {
				p.Profit[j] = number() * int64(round%4) // at times all 0
				for k, weight := range p.Weights(j) {
					p.Weights(j)[k] = weight * number()
				}
				p.Weights(j)[1] = 1<<25 - p.Weights(j)[0] // with the first dimension, an equality
			}
			planted += p.Profit[p.Start[i]]
			for k, weight := range p.Weights(p.Start[i]) {
				p.Capacity[k] += weight
			}
		}
		dense, _ := load(p, BestTier())
		sparse, _ := load(sparsen(p), BestTier())
		if status := sparse.Solve(-1); status != Optimal || sparse.Bound() < planted {
			t.Fatalf("round %d: status %d, bound %d; %d is reached", round, status, sparse.Bound(), planted)
		}
		// Both values are certified bounds. Rows that span 50 bits leave either form short of the vertex.
		accuracy := []float64{1e-6, 1e-6, 1e-3}[round%3]
		if dense.Solve(-1) == Optimal {
			compared++
			if math.Abs(sparse.Value()-dense.Value()) > 1e-3+accuracy*dense.Value() {
				t.Fatalf("round %d: %v, want %v", round, sparse.Value(), dense.Value())
			}
		}
	}
	if compared < 40 {
		t.Fatalf("only %d compared", compared)
	}
}

package dp

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
	"github.com/mmkp/mmkp/lp"
)

func never() bool { return false }

// newJob returns nil if not even the relaxation is feasible.
func newJob(t *testing.T, in *flat.Instance) *technique.Job {
	if in.Overfull() {
		return nil
	}
	rig := generators.NewRig(t, in, lp.BestTier())
	if rig.Status == lp.Infeasible {
		return nil
	}
	job := &technique.Job{Instance: in, Root: &rig.Root, Incumbent: &rig.Incumbent, Control: &rig.Control}
	for k := range in.Dims() {
		job.Prices = append(job.Prices, rig.Root.Price(k))
	}
	return job
}

// finish runs the DP to its end, in slices of the given work.
func finish(p *Search, job *technique.Job, work monitor.Work, memory int64) {
	for open := p.Start(job); open && !job.Incumbent.Closed() && !job.Control.Stopped(); {
		open = !p.Run(technique.Budget{Workers: 1, Work: work, Memory: memory}).Done
	}
}

// build makes an instance from each class's items, as a profit and then weights.
func build(classes [][][]int64, capacity ...int64) *flat.Instance {
	in := new(flat.Instance)
	in.Begin(len(classes), len(slices.Concat(classes...)), capacity)
	for _, items := range classes {
		for _, item := range items {
			copy(in.Add(0, item[0]), item[1:])
		}
		in.EndClass()
	}
	in.Finish()
	return in
}

func TestAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var p Search
	var sparse flat.Instance
	closed := map[int]int{} // by dimensions
	for round := range 6000 {
		in := generators.Instance(random, 7)
		want := generators.Optimum(in)
		if round%5 == 0 {
			sparse.CopyFrom(in, in.Profit, true)
			in = &sparse
		}
		job := newJob(t, in)
		if job == nil {
			continue
		}
		if round%3 == 0 { // any prices must do
			for k := range job.Prices {
				job.Prices[k] *= 2 * random.Float64()
			}
		}
		if round%4 == 0 && want > 0 {
			job.Incumbent.SetCutoffAbove(want - 1)
		}
		finish(&p, job, 1+random.Int64N(3000), 1<<20)
		if inc := job.Incumbent; inc.Bound() < want || inc.Closed() && inc.Profit() != want {
			t.Fatalf("round %d: profit %d and bound %d, want %d", round, inc.Profit(), inc.Bound(), want)
		}
		if job.Incumbent.Closed() {
			closed[in.Dims()]++
		} else if in.Dims() == 1 {
			t.Fatalf("round %d: one dimension was left open", round)
		}
	}
	if closed[2] < 500 || closed[3] < 300 || closed[4] < 200 {
		t.Fatalf("closed, by dimensions: %v", closed)
	}
}

// byTable returns the best profit at each total weight of one dimension, or −1.
func byTable(in *flat.Instance) []int64 {
	best := slices.Repeat([]int64{-1}, int(in.Capacity[0]+1))
	best[0] = 0
	for i := range in.Classes() {
		for c := len(best) - 1; c >= 0; c-- {
			most := int64(-1)
			for j := in.Start[i]; j < in.Start[i+1]; j++ {
				if rest := int64(c) - in.At(j, 0); rest >= 0 && best[rest] >= 0 {
					most = max(most, best[rest]+in.Profit[j])
				}
			}
			best[c] = most
		}
	}
	return best
}

// knapsack draws classes with even weights and an odd capacity, so that no choice reaches the
// relaxation's bound. With exact, a second dimension makes an even capacity an equality.
func knapsack(random *rand.Rand, classes, items int, top int64, exact bool) *flat.Instance {
	noise := []int64{1, 3, top / 10, top}[random.IntN(4)]
	bonus := []int64{0, top / 10, -top / 10}[random.IntN(3)]
	all, total := make([][][]int64, classes), int64(0)
	for i := range all {
		weights := make([]int64, items)
		for j := range weights[1:] {
			weights[j] = 2 * random.Int64N(top/2)
		}
		slices.Sort(weights)
		for j, w := range weights {
			all[i] = append(all[i], []int64{w + int64(j)*bonus + random.Int64N(noise), w, -w})
		}
		total += weights[items-1]
	}
	if capacity := 2 * random.Int64N(total/2+1); exact {
		return build(all, capacity, -capacity)
	}
	return build(all, 2*random.Int64N(total/2+1)+1)
}

func TestAgreesWithATableOnLongLists(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	var p Search
	paired := 0
	for round := range 60 {
		exact := round%3 == 0
		in := knapsack(random, 10+random.IntN(50), 2+random.IntN(2)*random.IntN(8), 1000, exact)
		job, table := newJob(t, in), byTable(in)
		want := slices.Max(table)
		if exact {
			want = table[len(table)-1]
		}
		finish(&p, job, 50*monitor.Microsecond, 1<<30)
		if inc := job.Incumbent; !inc.Closed() || inc.Profit() != want {
			t.Fatalf("round %d: profit %d and bound %d, want %d", round, inc.Profit(), inc.Bound(), want)
		}
		paired += int(min(p.solver.round.pairedAt, 1))
	}
	if paired < 10 {
		t.Fatalf("%d solves paired lists", paired)
	}
}

func TestCollectKeepsEachStatesFlips(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	var tr trail
	tr.reset()
	list, want := make([]state, 200), make([][]int32, 200)
	for item := range int32(500) {
		parents, flips := slices.Clone(list), slices.Clone(want)
		for at := range list {
			parent := random.IntN(len(list))
			list[at].step = step{parents[parent].previous, item}
			want[at] = append([]int32{item}, flips[parent]...)
		}
		tr.take(list)
		tr.collect(list)
	}
	for at := range list {
		if got := tr.items(nil, list[at].step); !slices.Equal(got, want[at]) {
			t.Fatalf("state %d has the flips %v, want %v", at, got, want[at])
		}
	}
	if len(tr.steps) > 200*500/2 {
		t.Fatalf("%d steps are left", len(tr.steps))
	}
}

func subsetSum(classes int, top, step int64) *flat.Instance {
	random := rand.New(rand.NewPCG(3, 0))
	all := make([][][]int64, classes)
	total := int64(0)
	for i := range all {
		w := step * random.Int64N(top)
		all[i], total = [][]int64{{0, 0}, {w, w}}, total+w
	}
	return build(all, total/20|1)
}

func TestPairingFillsAWideCapacityWithShortLists(t *testing.T) {
	in := subsetSum(1000, 1e8, 1)
	job := newJob(t, in)
	finish(new(Search), job, monitor.Millisecond, 1<<30)
	if states := job.Control.Counters().States; job.Incumbent.Profit() != in.Capacity[0] || states > 2e6 {
		t.Fatalf("filled %d of %d with %d states", job.Incumbent.Profit(), in.Capacity[0], states)
	}
}

func TestKeepsToItsLimits(t *testing.T) {
	const memory = 1 << 20
	in := subsetSum(300, 1e9, 2)
	job, p := newJob(t, in), new(Search)
	finish(p, job, monitor.Millisecond, memory)
	if inc := job.Incumbent; inc.Closed() || inc.Profit() < in.Capacity[0]-1e5 || p.solver.bytes() > memory {
		t.Fatalf("profit %d and bound %d, in %d bytes", inc.Profit(), inc.Bound(), p.solver.bytes())
	}

	job = newJob(t, in)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	job.Control.Reset(ctx, 0, 0)
	job.Incumbent.OnImprove = func([]int32, int64) { cancel() }
	finish(p, job, monitor.Second, 1<<40)
	if states := job.Control.Counters().States; job.Incumbent.Closed() || states > 1e6 {
		t.Fatalf("%d states after the stop", states)
	}
}

func TestDeclinesToListEveryChoice(t *testing.T) {
	job := newJob(t, subsetSum(10, 100, 1))
	job.EnumerateAll = true
	if new(Search).Start(job) {
		t.Fatal("it started")
	}
}

func TestBudgetAnswersEachCapacity(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	budget := Budget{Stopped: never, Memory: 1 << 30}
	for round := range 30 {
		in := knapsack(random, 20, 2+random.IntN(4), 200, false)
		table := byTable(in)
		budget.Set(in.Start, in.Weight, in.Profit)
		for capacity := int64(0); capacity <= in.Capacity[0]; capacity += 1 + random.Int64N(100) {
			profit, bound, _ := budget.Solve(capacity, monitor.Unlimited)
			spare := []int64{0}
			worth, _ := in.Evaluate(budget.Choice(nil), spare)
			if want := slices.Max(table[:capacity+1]); profit != want || bound != want || worth != want ||
				in.Capacity[0]-spare[0] > capacity {
				t.Fatalf("round %d, capacity %d: profit %d, bound %d and a choice worth %d, want %d", round, capacity,
					profit, bound, worth, want)
			}
		}
	}
}

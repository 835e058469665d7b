package dp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/testkit/generators"
)

// clustered draws classes whose weights and profits lie just above a few multiples of a unit.
func clustered(random *rand.Rand, classes, items int, unit, noise int64) *flat.Instance {
	slope := 1 + random.Int64N(3)
	all, total := make([][][]int64, classes), int64(0)
	for i := range all {
		all[i] = [][]int64{{0, 0}}
		for range 1 + random.IntN(items-1) {
			size := unit * []int64{0, 3, 3, 5, 9}[random.IntN(5)]
			all[i] = append(all[i], []int64{size/3*slope + random.Int64N(noise), size + random.Int64N(noise)})
		}
		total += all[i][1][1]
	}
	capacity := random.Int64N(total + 1)
	if random.IntN(2) == 0 { // within a cluster
		capacity = capacity/unit*unit + random.Int64N(noise*int64(classes)/2+1)
	}
	return build(all, capacity)
}

// With units of 2^53, the noise is below the precision of the reduced costs, so only the rounding margin keeps the
// optimum.
func TestClustersAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 0))
	var search Search
	merged := 0
	for round := range 3000 {
		unit := []int64{3, 30, 3000, 1 << 53}[random.IntN(4)]
		in := clustered(random, 3+random.IntN(6), 2+random.IntN(2), unit, []int64{1, 3, 40}[random.IntN(3)])
		if round%8 == 0 {
			in = generators.Instance(random, 7)
		}
		job := newJob(t, in)
		if job == nil || in.Dims() > 1 {
			continue
		}
		want := generators.Optimum(in)
		if round%3 == 0 {
			job.Incumbent.RaiseCutoff(want)
		}
		search.DiagramWidth = random.IntN(4) // 0 leaves it to the expanding core
		search.Start(job)
		for !job.Incumbent.Closed() {
			if search.Run(technique.Budget{Workers: 1, Work: 1, Memory: 1 << 20}).Done && !job.Incumbent.Closed() {
				t.Fatalf("round %d: it gave up", round)
			}
			if job.Incumbent.Bound() < want {
				t.Fatalf("round %d: the bound is %d, and the optimum %d", round, job.Incumbent.Bound(), want)
			}
			merged += int(min(1, search.diagram.cellBits))
		}
		if job.Incumbent.Profit() != want {
			t.Fatalf("round %d: proved %d, want %d", round, job.Incumbent.Profit(), want)
		}
	}
	if merged < 1000 {
		t.Errorf("only %d layers merged nodes", merged)
	}
}

func TestDiagramBesideTheCoreAgreesWithATable(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	var search Search
	ran, gaveUp := map[int]int{}, 0 // by workers
	for round := range 16 {
		in := clustered(random, 44, 2+round%2, 930, 40)
		job, want := newJob(t, in), slices.Max(byTable(in))
		budget := technique.Budget{Workers: 1 + round%3, Work: 200 * monitor.Microsecond, Memory: 1 << 30}
		if round%4 == 3 {
			budget.Memory = 1 << (14 + random.IntN(6))
		}
		for open := search.Start(job); open && !job.Over(); {
			open = !search.Run(budget).Done
		}
		inc := job.Incumbent
		if inc.Bound() < want || inc.Closed() && inc.Profit() != want || !inc.Closed() && budget.Memory == 1<<30 {
			t.Fatalf("round %d: profit %d and bound %d, want %d", round, inc.Profit(), inc.Bound(), want)
		}
		if !inc.Closed() {
			gaveUp++
		}
		if search.diagram.work > 0 {
			ran[budget.Workers]++
		}
	}
	if min(ran[1], ran[2], ran[3], gaveUp) == 0 {
		t.Errorf("the diagram ran %v times, by workers, and %d solves ran out of memory", ran, gaveUp)
	}
}

func TestDiagramKeepsToItsMemory(t *testing.T) {
	const memory = 1 << 20
	job, search := newJob(t, subsetSum(300, 1e9, 2)), &Search{DiagramWidth: firstWidth}
	for open := search.Start(job); open; {
		open = !search.Run(technique.Budget{Workers: 1, Work: 1, Memory: memory}).Done
		if bytes := search.diagram.bytes; bytes > memory {
			t.Fatalf("it holds %d bytes", bytes)
		}
	}
	if job.Incumbent.Closed() || job.Incumbent.Profit() <= 0 {
		t.Errorf("profit %d and bound %d", job.Incumbent.Profit(), job.Incumbent.Bound())
	}
}

package kernel_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// ablationLimit is the time for all the problems of one case.
const ablationLimit = time.Second

// ablationCase is some problems of one kind, which are judged together.
type ablationCase struct {
	name     string
	problems []kernel.Problem
}

// ablationCases returns the generated shapes, the study at three sizes, and large dense and sparse problems. If
// MMKP_PROBLEMS is a pattern of file names, it returns those files instead.
func ablationCases(b *testing.B) (cases []ablationCase) {
	add := func(name string, problems ...kernel.Problem) { cases = append(cases, ablationCase{name, problems}) }
	if files, _ := filepath.Glob(os.Getenv("MMKP_PROBLEMS")); len(files) > 0 {
		for _, file := range files {
			problem, err := format.ReadProblem(file, format.Options{})
			if err != nil {
				b.Fatal(err)
			}
			add(filepath.Base(file), problem)
		}
		return cases
	}
	for _, shape := range gen.Shapes() {
		add(shape.Name(), drawShape(b, shape.Name(), gen.Recipe{}, 1), drawShape(b, shape.Name(), gen.Recipe{}, 2))
	}
	add("layers, 3 budgets", drawShape(b, "layers", gen.Recipe{Dims: 3}, 1))
	study := func(name string, classes, items, dims, levelStep int, groups ...string) {
		var problems []kernel.Problem
		for _, group := range groups {
			for level := levelStep; level < 100; level += levelStep {
				problems = append(problems, generated(b, group, classes, items, dims, 1, level))
			}
		}
		add(fmt.Sprintf("%s, P(%d,%d,%d)", name, classes, items, dims), problems...)
	}
	var groups []string
	for _, group := range gen.Groups() {
		groups = append(groups, group.Name())
	}
	study("the study", 10, 5, 5, 3, groups...)
	for _, group := range []string{"G-U-U", "G-U-S", "G-R-DSU", "G-L-W", "G-L-DW", "G-L-DSU", "G-L-DSUI"} {
		study(group, 15, 10, 10, 20, group)
	}
	for _, group := range []string{"G-R-S", "G-R-DSI", "G-L-S", "G-L-DS", "G-L-DSI", "G-CL-S", "G-CL-DS"} { // symmetric
		study(group, 100, 10, 10, 11, group)
	}
	study("G-R-W", 10, 5, 5, 1, "G-R-W")
	study("G-R-DSU", 10, 5, 5, 1, "G-R-DSU")
	study("G-U-U", 100_000, 10, 3, 50, "G-U-U")
	add("30 services' replicas", replicas(rand.New(rand.NewPCG(1, 0)), 30))
	add("200 products", productMix(rand.New(rand.NewPCG(1, 0)), 200, 10))
	add("2,000 features with prerequisites", prerequisites(1, 2000), prerequisites(2, 2000), prerequisites(3, 2000))
	add("set partitioning", partitioning(100))
	for _, size := range [][2]int{{100, 10}, {100, 18}, {700, 15}, {100, 80}} {
		add(fmt.Sprintf("Khan-C, P(%d,10,%d)", size[0], size[1]), generated(b, "Khan-C", size[0], 10, size[1], 1, 0))
	}
	add("auction, 500 bidders", auction(500))
	add("auction, 10,000 bidders", auction(10_000))
	return cases
}

// auction gives each bidder three bids, each for a few of half as many goods as there are bidders.
func auction(bidders int) (p kernel.Problem) {
	random := rand.New(rand.NewPCG(1, 0))
	p.Dimensions = slices.Repeat([]kernel.Dimension{kernel.AtMost("", 5)}, bidders/2)
	for range bidders {
		class := kernel.Class{Optional: true}
		for range 3 {
			goods, value := map[int]float64{}, 0
			for range 3 + random.IntN(4) {
				units := 1 + random.IntN(3)
				goods[random.IntN(len(p.Dimensions))] += float64(units)
				value += units * (10 + random.IntN(5))
			}
			class.Items = append(class.Items, kernel.NewSparseItem("", float64(value), goods))
		}
		p.Classes = append(p.Classes, class)
	}
	return p
}

// prerequisites is a knapsack in which some items need earlier ones.
func prerequisites(seed uint64, items int) kernel.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	p := kernel.Problem{Dimensions: []kernel.Dimension{kernel.AtMost("", float64(10*items))}}
	weights := make([]map[int]float64, items)
	for j := range weights {
		weights[j] = map[int]float64{0: float64(5 + random.IntN(56))}
		for range min(j, random.IntN(5)/2) {
			weights[j][len(p.Dimensions)] = 1
			weights[j-1-random.IntN(min(j, 60))][len(p.Dimensions)] = -1
			p.Dimensions = append(p.Dimensions, kernel.AtMost("", 0))
		}
	}
	for _, own := range weights {
		item := kernel.NewSparseItem("", float64(random.IntN(101)), own)
		p.Classes = append(p.Classes, kernel.Class{Optional: true, Items: []kernel.Item{item}})
	}
	return p
}

// partitioning asks for the cheapest sets that hold each element exactly once. Single elements are dear.
func partitioning(elements int) kernel.Problem {
	random := rand.New(rand.NewPCG(1, 0))
	p := kernel.Problem{
		Minimize: true, Dimensions: slices.Repeat([]kernel.Dimension{kernel.Between("", 1, 1)}, elements),
	}
	for set := range 30 * elements {
		members, cost := map[int]float64{set % elements: 1}, 300
		if set >= elements {
			for range 3 + random.IntN(5) {
				members[random.IntN(elements)] = 1
			}
			cost = 100 + len(members)*(40+random.IntN(20))
		}
		item := kernel.NewSparseItem("", float64(cost), members)
		p.Classes = append(p.Classes, kernel.Class{Optional: true, Items: []kernel.Item{item}})
	}
	return p
}

// usage notes whether a technique was run.
type usage struct {
	wrapped
	ran func()
}

func (u usage) Run(budget technique.Budget) technique.Report {
	u.ran()
	return u.Technique.Run(budget)
}

// ablationResult is how a list of techniques did on a case.
type ablationResult struct {
	seconds float64
	nodes   int64
	gap     float64 // the relative gaps that are left, added up; infinite if a problem has no choice
	ran     map[string]bool
}

// solverWithout returns a function that solves a case on one worker, without a technique or with all. Its result has
// the best time of all its calls.
func solverWithout(b *testing.B, c ablationCase, dropped string) func() ablationResult {
	result := ablationResult{seconds: math.Inf(1), ran: map[string]bool{}}
	options := kernel.Options{Workers: 1, TimeLimit: ablationLimit / time.Duration(min(len(c.problems), 4))}
	// The lists are made once, as a Solver that is reused would have them.
	var outer []schedule.Entry
	kernel.EditPortfolio(&options, func(entries []schedule.Entry, nested bool) []schedule.Entry {
		if !nested && outer != nil {
			return outer
		}
		entries = slices.DeleteFunc(entries, func(e schedule.Entry) bool { return e.Name == dropped })
		for at, e := range entries {
			entries[at].Technique = usage{wrapped{e.Technique}, func() { result.ran[e.Name] = true }}
		}
		if !nested {
			outer = entries
		}
		return entries
	})
	var solver kernel.Solver
	return func() ablationResult {
		var elapsed time.Duration
		result.gap, result.nodes = 0, 0
		for _, p := range c.problems {
			r, err := solver.Solve(b.Context(), p, options)
			if err != nil {
				b.Fatal(c.name, err)
			}
			elapsed += r.Stats.Elapsed
			result.nodes += r.Stats.Nodes
			switch r.Status {
			case kernel.Feasible:
				result.gap += math.Abs(r.Bound.Sub(*r.Objective).Float64() / r.Objective.Float64())
			case kernel.Unknown:
				result.gap = math.Inf(1)
			}
		}
		result.seconds = min(result.seconds, elapsed.Seconds())
		return result
	}
}

// effect is what dropping a technique does to a case. A factor above 1 says that the technique helps.
type effect struct {
	factor float64
	text   string
}

func compareResults(name string, with, without ablationResult) effect {
	switch {
	case with.gap == 0 && without.gap == 0:
		seconds := without.seconds / with.seconds
		nodes := float64(1+without.nodes) / float64(1+with.nodes)
		// The clock is noisy, so an effect counts only as far as the nodes bear it out: the median of both and 1.
		factor := max(min(seconds, nodes), min(max(seconds, nodes), 1))
		return effect{factor, fmt.Sprintf("%s: %.1f × the time, %.1f × the nodes", name, seconds, nodes)}
	case with.gap == 0:
		factor := without.seconds / with.seconds
		return effect{factor, fmt.Sprintf("%s: no proof in %.0f × the time", name, factor)}
	case without.gap == 0:
		return effect{without.seconds / with.seconds, name + ": proved only without it"}
	case math.IsInf(with.gap, 1) && math.IsInf(without.gap, 1):
		return effect{1, name + ": no choice either way"}
	case math.IsInf(without.gap, 1):
		return effect{math.Inf(1), name + ": no choice"}
	}
	factor := without.gap / with.gap
	return effect{factor, fmt.Sprintf("%s: %.1f × the gap", name, factor)}
}

// BenchmarkWithout drops each technique in turn, on each case where it runs, and prints a table: the cases that lose
// most without it, and the one that gains most. Run it with -benchtime 1x; -v lists every case.
func BenchmarkWithout(b *testing.B) {
	effects := map[string][]effect{}
	for _, c := range ablationCases(b) {
		solveWith := solverWithout(b, c, "")
		solveWith() // the first solve also pays for fresh memory
		with := solveWith()
		for name := range maps.Clone(with.ran) {
			solveWithout := solverWithout(b, c, name)
			without := solveWithout()
			// A quick case is solved again, by turns, so that both sides meet the same noise.
			for turn := 0; turn < 3 && max(with.seconds, without.seconds) < ablationLimit.Seconds()/10; turn++ {
				with, without = solveWith(), solveWithout()
			}
			effects[name] = append(effects[name], compareResults(c.name, with, without))
		}
	}
	var rows []string
	for name, list := range effects {
		slices.SortFunc(list, func(a, b effect) int { return cmp.Compare(b.factor, a.factor) })
		var texts []string
		for _, e := range list {
			texts = append(texts, e.text)
		}
		if testing.Verbose() {
			fmt.Printf("%s\n\t%s\n", name, strings.Join(texts, "\n\t"))
		}
		losers := strings.Join(texts[:min(2, len(texts))], "; ")
		rows = append(rows, fmt.Sprintf("| %s | %d | %s | %s |\n", name, len(list), losers, texts[len(texts)-1]))
	}
	slices.Sort(rows)
	fmt.Print("| without | cases | loses most | gains most |\n|---|--:|---|---|\n", strings.Join(rows, ""))
	b.ReportMetric(0, "ns/op")
}

package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/internal/fixture"
	"github.com/mmkp/mmkp/kernel"
)

// generated returns an instance of a group; level 0 is its usual one.
func generated(t testing.TB, name string, classes, items, dims int, seed uint64, level int) kernel.Problem {
	t.Helper()
	group, err := gen.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	series, err := group.Series(gen.Size{Classes: classes, Items: items, Dims: dims, Decimals: 2}, seed)
	if err != nil {
		t.Fatal(err)
	}
	if level == 0 {
		return series.Usual()
	}
	p, _ := series.Level(level, 100)
	return p
}

// knownAnswer is what is known of an instance.
type knownAnswer struct {
	File      string
	Index     int    // in the file, from 0
	Objective string // a number, "infeasible" or "-"
	Basis     string // "published", "mip", "prototype", "at-least" or "unknown"
}

// knownAnswers reads the collection's answers.tsv.
func knownAnswers(t testing.TB) (answers []knownAnswer) {
	t.Helper()
	text, err := os.ReadFile(fixture.Path(t, "answers.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		cells := strings.Fields(line)
		if number, err := strconv.Atoi(cells[1]); err == nil {
			answers = append(answers, knownAnswer{cells[0], number - 1, cells[2], cells[3]})
		}
	}
	return answers
}

// The answers that take seconds to prove are checked only if MMKP_LONG is set.
func TestKnownAnswers(t *testing.T) {
	var solver kernel.Solver
	files := map[string][]kernel.Problem{}
	for _, known := range knownAnswers(t) {
		open := known.Basis == "unknown" || known.Basis == "at-least" && !strings.HasPrefix(known.File, "paper")
		if (open || known.Basis == "prototype" && known.File != "orlib/I09") && os.Getenv("MMKP_LONG") == "" ||
			known.Basis == "unknown" {
			continue
		}
		if files[known.File] == nil {
			files[known.File] = fixture.Problems(t, known.File)
		}
		options := kernel.Options{}
		if open {
			options.NodeLimit = 2e6
		}
		r, err := solver.Solve(t.Context(), files[known.File][known.Index], options)
		switch {
		case err != nil:
			t.Fatal(err)
		case known.Basis == "at-least" && (open || r.Status == kernel.Optimal) &&
			r.Objective.Cmp(number(known.Objective)) >= 0:
		case answer(r) != known.Objective:
			t.Errorf("%s, instance %d: %v %v, want %s", known.File, known.Index+1, r.Status, r.Objective,
				known.Objective)
		}
	}
}

// These are too large for brute force, and large enough to start workers and every technique.
func TestMethodsAgreeOnMidSizedInstances(t *testing.T) {
	var problems []kernel.Problem
	for seed := range uint64(4) {
		problems = append(problems, generated(t, "Khan-C", 16+2*int(seed), 8, 6, seed, 0),
			generated(t, "G-U-W", 14, 8, 8, seed, 30+10*int(seed)))
	}
	for at, group := range gen.Groups() {
		problems = append(problems, generated(t, group.Name(), 7, 7, 6, 9, 41+at%20))
	}
	if testing.Short() {
		problems = problems[:4]
	}
	var rounds int64
	for _, p := range problems {
		want := answer(solve(t, p,
			kernel.Options{Method: kernel.MethodBBLP, Workers: 1, Presolve: kernel.Off, Symmetry: kernel.Off}))
		for _, options := range []kernel.Options{
			{}, {Workers: 64}, {Method: kernel.MethodBBLP, Workers: 3, MemoryLimit: 1 << 14},
			{Method: kernel.MethodMeet},
			{
				Method: kernel.MethodMeet, Workers: 1, Presolve: kernel.Off, MemoryLimit: 1 << 20,
				Vector: kernel.VectorGo,
			},
		} {
			r := solve(t, p, options)
			rounds += r.Stats.MeetRounds
			if answer(r) != want {
				t.Errorf("%s with %+v: %s, want %s", p.Name, options, answer(r), want)
			}
		}
	}
	if rounds < 5 {
		t.Errorf("the meet ran only %d rounds", rounds)
	}
}

func TestSplitsOfMidSizedInstancesDivideTheWork(t *testing.T) {
	for _, method := range []kernel.Method{kernel.MethodBBLP, kernel.MethodMeet} {
		p := generated(t, "Khan-C", 20, 10, 8, 1, 0)
		parts, _, err := kernel.Split(t.Context(), p, 5, kernel.Options{Method: method, NodeLimit: 100, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		results := solveParts(t, t, p, parts, func() kernel.Options { return kernel.Options{Workers: 1} })
		merged, open, _ := kernel.Merge(results)
		if want := answer(solve(t, p, kernel.Options{})); answer(merged) != want || len(open) > 0 {
			t.Errorf("%v: %s with %v open, want %s", method, answer(merged), open, want)
		}
		for _, r := range results {
			if r.Nodes == 0 || r.Nodes > merged.Stats.Nodes*2/3 {
				t.Errorf("%v: part %d has %d of %d nodes", method, r.Index, r.Nodes, merged.Stats.Nodes)
			}
		}
	}
}

func TestOneWorkerRepeatsItself(t *testing.T) {
	var reused kernel.Solver
	for _, p := range []kernel.Problem{
		generated(t, "Khan-C", 30, 10, 8, 2, 0), generated(t, "G-L-W", 15, 10, 10, 2, 50),
		generated(t, "Khan-C", 22, 10, 10, 3, 0),
	} {
		first := solve(t, p, kernel.Options{Workers: 1})
		again, _ := reused.Solve(t.Context(), p, kernel.Options{Workers: 1, Progress: func(kernel.Progress) {}})
		if !slices.Equal(first.Choice, again.Choice) || first.Stats.Nodes != again.Stats.Nodes {
			t.Errorf("%s: %v in %d nodes, then %v in %d", p.Name, first.Choice, first.Stats.Nodes, again.Choice,
				again.Stats.Nodes)
		}
	}
}

func TestOrbitsCollapseThePapersTree(t *testing.T) {
	on := kernel.Options{Method: kernel.MethodPaper, Symmetry: kernel.On, Workers: 1}
	for level := 1; level <= 100; level++ {
		if r := solve(t, generated(t, "G-L-S", 10, 5, 5, 1, level), on); r.Status != kernel.Optimal ||
			r.Stats.Nodes > 10000 {
			t.Errorf("level %d: %v after %d nodes", level, r.Status, r.Stats.Nodes)
		}
	}
	p := generated(t, "G-L-S", 10, 5, 5, 1, 48)
	if r := solve(t, p, kernel.Options{
		Method: kernel.MethodPaper, NodeLimit: 100 * solve(t, p, on).Stats.Nodes,
	}); r.Stop != kernel.StopNodes || r.Orbits != nil {
		t.Errorf("without orbits: %v after %d nodes", r.Status, r.Stats.Nodes)
	}
	for name, want := range map[string][]int{"G-CL-S": {10}, "G-R-S": {10}, "G-L-W": {}, "G-R-U": {}} {
		for _, options := range []kernel.Options{on, {}} {
			if r := solve(t, generated(t, name, 10, 5, 5, 1, 48), options); !slices.Equal(r.Orbits, want) {
				t.Errorf("%s, %v: orbits %v, want %v", name, options.Method, r.Orbits, want)
			}
		}
	}
}

func TestLargeStructuredInstancesNeedFewNodes(t *testing.T) {
	for _, name := range []string{"G-L-S", "G-R-S", "G-CL-S", "G-L-DSI"} {
		for _, level := range []int{3, 50, 51, 77} {
			if r := solve(t, generated(t, name, 100, 10, 10, 1, level),
				kernel.Options{NodeLimit: 300000}); r.Stop != kernel.StopNone {
				t.Errorf("%s, level %d: %v", name, level, r.Status)
			}
		}
	}
	if r := solve(t, generated(t, "G-U-U", 20000, 10, 3, 1, 50),
		kernel.Options{Gap: 1e-5, NodeLimit: 10000}); r.Stop != kernel.StopGap && r.Status != kernel.Optimal {
		t.Errorf("20,000 classes: %v, %v", r.Status, r.Stop)
	}
}

func TestCancellingFromProgressKeepsTheChoiceAndTheBound(t *testing.T) {
	p := generated(t, "Khan-C", 100, 10, 10, 1, 0)
	for method := range kernel.MethodPaper {
		ctx, cancel := context.WithCancel(t.Context())
		var last kernel.Progress
		r, err := kernel.Solve(ctx, p, kernel.Options{Method: method, Workers: 4, Progress: func(now kernel.Progress) {
			if last.Objective != nil && (now.Objective.Cmp(*last.Objective) < 0 || now.Bound.Cmp(last.Bound) > 0) {
				t.Errorf("%+v after %+v", now, last)
			}
			last = now
			if now.Nodes > 3000 {
				cancel()
			}
		}})
		cancel()
		if err != nil || r.Status != kernel.Feasible || r.Stop != kernel.StopCancelled ||
			r.Objective.Cmp(*last.Objective) < 0 {
			t.Errorf("%v: %v, %v, %v", method, r.Status, r.Stop, err)
		}
	}
}

func TestChoicesAreTradedWithOtherSolves(t *testing.T) {
	p, incoming := generated(t, "Khan-C", 20, 10, 8, 1, 0), make(chan []int, 3)
	var last []int
	whole := solve(t, p, kernel.Options{Outgoing: func(choice []int, _ kernel.Number) { last = choice }})
	incoming <- []int{99}
	incoming <- last
	close(incoming)
	if r := solve(t, p, kernel.Options{Incoming: incoming, NodeLimit: 20}); !slices.Equal(last, whole.Choice) ||
		r.Objective.Cmp(*whole.Objective) != 0 {
		t.Fatal(last, whole.Choice, r.Objective)
	}
}

func TestTheMeetSaysWhenItHandsOver(t *testing.T) {
	r := solve(t, generated(t, "G-L-S", 60, 5, 2, 1, 48),
		kernel.Options{Method: kernel.MethodMeet, Presolve: kernel.Off, NodeLimit: 1e6})
	if r.Status != kernel.Optimal || !strings.Contains(fmt.Sprint(r.Notes), "does not suit") {
		t.Fatal(r.Status, r.Notes)
	}
}

// endless yields problem n, worth n, with every seventh an error.
func endless(read *atomic.Int64) iter.Seq2[kernel.Problem, error] {
	return func(yield func(kernel.Problem, error) bool) {
		for n := 0; ; n++ {
			var err error
			read.Add(1)
			if n%7 == 0 {
				err = errors.New("bad")
			}
			if !yield(spelt("..1", fmt.Sprintf("%d 1, %d 2", n, n+1)), err) {
				return
			}
		}
	}
}

func TestSolveAllKeepsOrderAndReadsOnlyALittleAhead(t *testing.T) {
	for _, workers := range []int{1, 3} {
		var read atomic.Int64
		n := int64(0)
		for o := range kernel.SolveAll(t.Context(), endless(&read), kernel.Options{Workers: workers}) {
			if (o.Err != nil) != (n%7 == 0) || o.Err == nil && answer(o.Result) != fmt.Sprint(n) ||
				read.Load() > n+200 {
				t.Fatalf("outcome %d is %s, %v, with %d read", n, answer(o.Result), o.Err, read.Load())
			}
			n++
			if n == 3000 {
				break
			}
		}
	}
}

func TestSolveAllEndsOnCancellationThoughTheStreamIsBlocked(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	blocked := func(yield func(kernel.Problem, error) bool) {
		yield(generated(t, "Khan-C", 100, 10, 20, 1, 0), nil)
		<-t.Context().Done()
	}
	outcomes := slices.Collect(kernel.SolveAll(ctx, blocked, kernel.Options{Progress: func(p kernel.Progress) {
		if p.Improved {
			cancel()
		}
	}}))
	if len(outcomes) != 1 || outcomes[0].Result.Status != kernel.Feasible {
		t.Fatalf("%+v", outcomes)
	}
}

// BenchmarkStream is P(10,5,5) G-U-U through one reused solver, on one core.
func BenchmarkStream(b *testing.B) {
	for name, levels := range map[string][2]int{"all levels": {1, 100}, "level 50": {50, 50}} {
		var problems []kernel.Problem
		for seed := range uint64(2000 / (levels[1] - levels[0] + 1)) {
			for level := levels[0]; level <= levels[1]; level++ {
				problems = append(problems, generated(b, "G-U-U", 10, 5, 5, seed+1, level))
			}
		}
		b.Run(name, func(b *testing.B) {
			var solver kernel.Solver
			b.ReportAllocs()
			for n := 0; b.Loop(); n++ {
				if _, err := solver.Solve(b.Context(), problems[n%len(problems)],
					kernel.Options{Workers: 1}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "solves/s")
		})
	}
}

package parts

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/gen"
	"github.com/mmkp/mmkp/kernel"
)

func split(t *testing.T, count int) (kernel.Problem, []kernel.Part, kernel.Result) {
	t.Helper()
	group, _ := gen.Parse("Khan-C")
	series, err := group.Series(gen.Size{Classes: 14, Items: 8, Dims: 6}, 1)
	if err != nil {
		t.Fatal(err)
	}
	p := series.Usual()
	shares, known, err := kernel.Split(t.Context(), p, count,
		kernel.Options{Workers: 1, NodeLimit: 1, Method: kernel.MethodBBLP})
	best, solveErr := kernel.Solve(t.Context(), p, kernel.Options{Workers: 1})
	if err != nil || solveErr != nil || known.Objective != nil && known.Objective.Cmp(*best.Objective) == 0 {
		t.Fatalf("the split must leave the best choice to the parts: %v, %v, %+v", err, solveErr, known)
	}
	return p, shares, best
}

func TestPartsSideBySideProveTheOptimum(t *testing.T) {
	p, shares, best := split(t, 3)
	dir, files := t.TempDir(), make([]string, 3)
	if id, err := Existing(dir, p, 3); id != "" || err != nil || Write(dir, p, shares) != nil {
		t.Fatal(id, err)
	}
	id, err := Existing(dir, p, 3)
	if _, other := Existing(dir, p, 4); id != shares[0].Split || err != nil || other == nil ||
		len(Unfinished(dir, p, id, 3)) != 3 {
		t.Fatal(id, err, other)
	}
	var solving sync.WaitGroup
	for at, part := range shares {
		files[at] = filepath.Join(dir, ResultFile(strconv.Itoa(at+1)))
		solving.Go(func() {
			r, found, err := Solve(t.Context(), p, part, kernel.Options{Workers: 1}, files[at])
			s := format.SolutionOf(p, r)
			s.Part = found
			if err != nil || r.Status == kernel.Optimal || store.Write(files[at], func(w io.Writer) error {
				return format.WriteSolution(w, s)
			}) != nil {
				t.Errorf("part %d: %v, %v", at, r.Status, err)
			}
		})
	}
	solving.Wait()
	var results []kernel.PartResult
	for _, file := range files {
		results = append(results, *solutionsIn(file, p)[0].Part)
	}
	if r, open, err := kernel.Merge(results[1:]); err != nil || r.Status == kernel.Optimal ||
		!slices.Equal(open, []int{0}) {
		t.Errorf("without part 1: %v, %+v", err, r)
	}
	r, _, err := kernel.Merge(results)
	_, fault := Complete(dir, id, &r)
	if err != nil || fault != nil || r.Status != kernel.Optimal || r.Objective.Cmp(*best.Objective) != 0 ||
		r.Usage == nil || Unfinished(dir, p, id, 3) != nil {
		t.Errorf("%v, %v, %+v", err, fault, r)
	}
}

func TestABetterChoiceTravelsAndAFalseOneDoesNot(t *testing.T) {
	p, _, best := split(t, 2)
	output := filepath.Join(t.TempDir(), "out.json")
	join := func(split string) *exchange {
		x := &exchange{problem: p, incoming: make(chan []int, 1)}
		x.open(output, split)
		return x
	}
	finder, other := join("one"), join("one")
	var options kernel.Options
	finder.attach(&options, 2, func() {})
	options.Outgoing(best.Choice, *best.Objective)
	options.Progress(kernel.Progress{Elapsed: -time.Hour}) // so that a trade is due
	other.trade()
	if len(other.incoming) != 1 || !slices.Equal(<-other.incoming, best.Choice) || join("two").best.Choice != nil {
		t.Fatal("the choice must reach the parts of its split, and no other")
	}

	for _, damage := range []string{
		"", "{", fmt.Sprintf(`{"objective":1e9,"choice":%s}`, strings.ReplaceAll(fmt.Sprint(best.Choice), " ", ",")),
	} {
		if err := os.WriteFile(finder.path, []byte(damage), 0o600); err != nil {
			t.Fatal(err)
		}
		if join("one").best.Objective != nil {
			t.Errorf("%q was believed", damage)
		}
		finder.trade()
		if !join("one").reaches(best.Objective) {
			t.Errorf("%q was not mended", damage)
		}
	}
}

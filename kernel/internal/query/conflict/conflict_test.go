package conflict

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/testkit/bruteforce"
)

func running() *monitor.Control {
	control := new(monitor.Control)
	control.Reset(context.Background(), 0, 0)
	return control
}

// Dimensions 0 and 2 conflict. Breaking the first by a tenth is nearest, and two items do just that.
func inquire(solve solutions.Solver, direct bool) *Inquiry {
	p := bruteforce.Problem([]int64{100, 50, 10, 50}, [][]int64{{1, 110, 1, 0, 1}, {9, 0, 1, 12, 1}, {5, 110, 2, 5, 2}})
	q := &Inquiry{Problem: p, Pool: new(solutions.Pool), Solve: solve, Control: running()}
	q.directTried = !direct
	q.NoteCauses()
	return q
}

func TestAJointConflictAndTheBestOfTheNearest(t *testing.T) {
	for _, direct := range []bool{false, true} {
		q := inquire(bruteforce.Solve, direct)
		if got := fmt.Sprint(q.Conflict(), q.Nearest(), q.Pool.Notes); got != "[dimension 0 dimension 2] [{0 2 1}] []" {
			t.Fatal(direct, got)
		}
	}
}

func TestSearchesThatNeverEndLeaveATrueConflictAndANote(t *testing.T) {
	var spent int64
	q := inquire(func(pool *solutions.Pool) {
		pool.Spent = pool.Work
		spent += pool.Work
	}, false)
	if conflict := q.Conflict(); len(conflict) != 4 || q.Nearest() != nil ||
		strings.Count(fmt.Sprint(q.Pool.Notes), "work ran out") != 2 || spent > 1e9 {
		t.Fatal(conflict, q.Pool.Notes, spent)
	}
}

// Even weights never add up to an odd limit, which no bound of the direct search can tell.
func TestTheDirectSearchGivesUpWithoutClaimingAProof(t *testing.T) {
	const classes, target = 40, 40_001
	var all [][][]int64
	for i := range int64(classes) {
		all = append(all, [][]int64{{0, 0, 0}, {0, 2000 + 2*i*i, 0}})
	}
	p := bruteforce.Problem([]int64{target, 1}, all...)
	p.Dimensions[0].Min = p.Dimensions[0].Max
	asked := 0
	q := &Inquiry{Problem: p, Pool: new(solutions.Pool), Control: running()}
	q.Solve = func(pool *solutions.Pool) {
		pool.Spent = pool.Work
		asked++
	}
	defer q.Close()
	q.NoteCauses()
	if asked != 1 || len(q.Pool.Notes) != 0 {
		t.Fatalf("the pipeline was asked %d times, and the notes are %q", asked, q.Pool.Notes)
	}
	if q.Nearest() == nil || !strings.Contains(fmt.Sprint(q.Pool.Notes), "a nearer one may exist") {
		t.Fatal(q.Pool.Notes)
	}
}

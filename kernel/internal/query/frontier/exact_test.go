package frontier

import (
	"context"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/testkit/bruteforce"
)

// staircase has a point at each load from 0 to 255 that is even, and a tie with it just above.
func staircase(lanes int, direct bool) (s *traced, solves *int) {
	classes := [][][]int64{{{0, 0}, {0, 1}}}
	for size := int64(2); size < 256; size *= 2 {
		classes = append(classes, [][]int64{{0, 0}, {size, size}})
	}
	solves = new(int)
	solve := bruteforce.Solve
	if lanes == 1 {
		solve = func(pool *solutions.Pool) {
			*solves++
			bruteforce.Solve(pool)
		}
	}
	s = trace(bruteforce.Problem([]int64{255}, classes...), lanes, solve)
	s.Memory = 1 << 24
	if direct {
		s.Control = new(monitor.Control)
		s.Control.Reset(context.Background(), 0, 0)
	}
	return s, solves
}

func TestHalvedStretchesMissAndRepeatNoPoint(t *testing.T) {
	for _, lanes := range []int{1, 3} {
		for _, direct := range []bool{false, true} {
			s, solves := staircase(lanes, direct)
			s.Exact(128)
			if !s.Complete() || len(s.Points) != 128 || direct && *solves > 4 {
				t.Fatalf("after %d solves: %s", *solves, s)
			}
			for at, p := range s.Points {
				if use, _ := p.Limit.Whole(); use != int64(2*at) || p.Gain != p.Limit {
					t.Fatalf("point %d is wrong: %s", at, s)
				}
			}
		}
	}
}

func TestAFrontierThatIsCutShortIsSpread(t *testing.T) {
	s, _ := staircase(1, true)
	s.Exact(32)
	var quarters [4]int
	for _, p := range s.Points {
		use, _ := p.Limit.Whole()
		quarters[use/64]++
	}
	if !s.TooLong.Load() || slices.Min(quarters[:]) < 3 {
		t.Fatalf("points by quarter: %v", quarters)
	}
}

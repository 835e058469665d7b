package frontier

import (
	"fmt"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/testkit/bruteforce"
)

// traced is a sweep with its points, by rising limit.
type traced struct {
	Sweep
	Points []Point
}

func trace(p *model.Problem, lanes int, solve solutions.Solver) *traced {
	s := new(traced)
	s.Problem = p
	s.Lanes = slices.Repeat([]Lane{{Solve: solve, Stopped: func() bool { return false }}}, lanes)
	s.OnPoint = func(p Point) error {
		s.Points = append(s.Points, p)
		slices.SortFunc(s.Points, func(a, b Point) int { return a.Limit.Cmp(b.Limit) })
		return nil
	}
	return s
}

func sweep(lanes int) *traced {
	p := bruteforce.Problem([]int64{9}, [][]int64{{1, 1}, {4, 3}, {4, 4}, {3, 5}, {9, 20}}, [][]int64{{0, 0}, {2, 6}})
	return trace(p, lanes, bruteforce.Solve)
}

func (s *traced) String() (text string) {
	for _, p := range s.Points {
		text += fmt.Sprintf("%s:%s ", p.Limit, p.Gain)
	}
	return fmt.Sprint(text, s.Complete(), s.TooLong.Load())
}

// A solve with less than a minute of work finds only a middling choice, so both ends start out wrong.
func TestStepsAreCompleteOnlyOnceTheirEndsAreProved(t *testing.T) {
	for stopAfter, want := range map[int]string{4: "4:4 4:4 false false", 1000: "1:1 3:4 6:4 9:6 true false"} {
		s, solves := sweep(1), 0
		s.Lanes[0].Stopped = func() bool { return solves >= stopAfter }
		s.Lanes[0].Solve = func(pool *solutions.Pool) {
			solves++
			isEnd := pool.Problem.Dimensions[0].Max == s.Problem.Dimensions[0].Max
			if !isEnd || pool.Work > 60*monitor.Second {
				bruteforce.Solve(pool)
				return
			}
			pool.Consider([]int{2, 0})
			pool.TightenBound(new(decimal.Int(100)))
			pool.Spent = pool.Work
		}
		s.Steps(4)
		if got := s.String(); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestTiesAndDominatedChoicesAreNoPoints(t *testing.T) {
	for lanes := 1; lanes <= 3; lanes++ {
		exact, steps := sweep(lanes), sweep(lanes)
		exact.Exact(3)
		steps.Steps(4)
		if exact.String() != "1:1 3:4 9:6 true false" || steps.String() != "1:1 3:4 6:4 9:6 true false" {
			t.Errorf("%d lanes: %s, and in steps %s", lanes, exact, steps)
		}
	}
	short := sweep(1)
	short.Exact(2)
	if short.String() != "3:4 9:6 false true" {
		t.Error(short)
	}
}

package kernel

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/query/frontier"
)

const (
	maxSteps          = 1 << 20 // keeps a mistyped number from exhausting the memory
	defaultMostPoints = 10_000
)

// Sweep says which trade-off [Frontier] is to trace.
type Sweep struct {
	// Over is the index of the dimension. Less use of it is better, unless it has only a lower limit.
	Over int
	// Steps, if set, asks for the best choice at so many even limits, from the least use that is
	// possible to that of the best choice.
	Steps int
	// MostPoints is where an exact frontier is given up as too long; 0 means 10,000.
	MostPoints int
	// OnPoint, if set, is called with each point as it is found, in any order, one call at a time.
	OnPoint func(Point)
}

// Point is the best choice within one more limit on the dimension.
type Point struct {
	Use, Limit Number // they differ only with Steps
	Result
}

// Curve is a trade-off between the objective and the use of a dimension.
type Curve struct {
	Points   []Point // by rising use; none if the problem is infeasible
	Complete bool    // every point is there, and proved
	TooLong  bool    // it has more than MostPoints
	Stop     Stop
	Stats    Stats // only Nodes, Vector and Elapsed are set
}

// frontierChecker is a [Problem.Origin] that can refuse a frontier, as when the problem keeps only some
// solutions of its model.
type frontierChecker interface {
	CheckFrontier(problem *Problem, over int) error
}

// Frontier finds each choice that no other beats in both the objective and the use of one dimension,
// one for each such pair of totals. All the problem's limits still hold. The options' limits are for
// the whole; Gap applies only with Steps, and Start, Progress and OnPhase not at all.
func Frontier(ctx context.Context, problem Problem, sweep Sweep, options Options) (Curve, error) {
	s := new(Solver)
	options.Start, options.StartTaken = nil, nil
	options.Progress, options.OnPhase = nil, nil
	if err := s.begin(ctx, problem, options, Unlimited); err != nil {
		return Curve{}, err
	}
	if err := sweep.validate(&problem); err != nil {
		return Curve{}, err
	}
	if sweep.Steps == 0 {
		s.options.Gap = 0
	}
	var curve Curve
	trace := frontier.Sweep{Problem: s.pool.Problem, Over: sweep.Over, Gap: s.options.Gap}
	trace.OnPoint = func(p frontier.Point) error {
		r, err := s.certify(&p.Entry, p.Bound)
		if err != nil {
			return err
		}
		point := Point{Use: r.Usage[sweep.Over].Used, Limit: Number(p.Limit), Result: r}
		curve.Points = append(curve.Points, point)
		if sweep.OnPoint != nil {
			sweep.OnPoint(point)
		}
		return nil
	}
	if options.Method == MethodAuto {
		trace.Control = &s.control
		_, trace.Memory = s.resources().Now()
	}
	lanes := s.lanes(ctx)
	for _, lane := range lanes {
		trace.Lanes = append(trace.Lanes, frontier.Lane{Solve: lane.fillShared, Stopped: lane.control.Stopped})
	}
	if sweep.Steps > 0 {
		trace.Steps(sweep.Steps)
	} else {
		trace.Exact(cmp.Or(sweep.MostPoints, defaultMostPoints))
	}
	if trace.Err != nil {
		return Curve{}, trace.Err
	}

	slices.SortStableFunc(curve.Points, func(a, b Point) int { return a.Limit.Cmp(b.Limit) })
	curve.Complete, curve.TooLong = trace.Complete(), trace.TooLong.Load()
	curve.Stats = Stats{Vector: s.stats().Vector, Elapsed: s.control.Elapsed()}
	stopped := lanes[0]
	for _, lane := range lanes {
		curve.Stats.Nodes += lane.control.Nodes()
		if lane.control.Reason() != monitor.Running {
			stopped = lane
		}
	}
	if !curve.Complete && !curve.TooLong {
		curve.Stop = stopped.stopReason(!trace.BeyondGap.Load())
	}
	for at := range curve.Points {
		if point := &curve.Points[at]; point.Status != Optimal {
			point.Stop = stopped.stopReason(s.withinGap(point.Result))
		}
	}
	return curve, nil
}

func (sweep *Sweep) validate(problem *Problem) error {
	switch {
	case sweep.Over < 0 || sweep.Over >= len(problem.Dimensions):
		return fmt.Errorf("Sweep.Over is %d, but the problem has %d dimensions, counted from 0",
			sweep.Over, len(problem.Dimensions))
	case sweep.Steps < 0 || sweep.Steps > maxSteps:
		return fmt.Errorf("Sweep.Steps is %d; it must be from 0 to %d", sweep.Steps, maxSteps)
	case sweep.MostPoints < 0:
		return fmt.Errorf("Sweep.MostPoints is %d; it must be 0 or more", sweep.MostPoints)
	}
	if origin, ok := problem.Origin.(frontierChecker); ok {
		return origin.CheckFrontier(problem, sweep.Over)
	}
	return nil
}

// lanes returns a solver for each worker. Those at work share the cores, the memory and the node limit.
func (s *Solver) lanes(ctx context.Context) (lanes []*Solver) {
	options, solving := s.options, new(atomic.Int32)
	workers, memory := s.resources().Now()
	options.Workers, options.MemoryLimit = workers, max(1, memory)
	if options.NodeLimit > 0 {
		options.NodeLimit = max(1, options.NodeLimit/int64(workers))
	}
	for range workers {
		lane := new(Solver)
		lane.startClock(ctx, options)
		lane.sharers = solving
		lanes = append(lanes, lane)
	}
	return lanes
}

func (s *Solver) fillShared(pool *solutions.Pool) {
	s.sharers.Add(1)
	defer s.sharers.Add(-1)
	s.fill(pool)
}

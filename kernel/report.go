package kernel

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// result reads the pool.
func (s *Solver) result() (r Result, err error) {
	pool := &s.pool
	switch best := pool.Best(); {
	case pool.Err != nil:
		return Result{}, pool.Err
	case best != nil:
		r, err = s.certify(best, *pool.DualBound())
		if err != nil {
			return Result{}, err
		}
		s.noteUnbounded(r.Taken)
	case pool.Infeasible():
		r.Status = Infeasible
	default:
		r.Bound = (*Number)(pool.Problem.GainOf(pool.Bound))
	}
	if !pool.Proved() {
		r.Stop = s.stopReason(pool.WithinGap())
	}
	r.RoundingLoss = (*Number)(pool.RoundingLoss())
	if r.Stop == StopRounding && r.Objective != nil {
		r.RoundingLoss = new(Number(pool.DualBound().Sub(pool.Best().Gain)))
	}
	if s.options.breaksSymmetry() {
		r.Orbits = append([]int{}, pool.Orbits...)
	}
	r.DimensionOrbits = pool.DimensionOrbits
	r.Notes = pool.Notes
	r.Stats = s.stats()
	return r, nil
}

// noteUnbounded says if a count is held down only by the size of an int. A count that others are tied to, as
// in x = 3y, stops a little short of that size.
func (s *Solver) noteUnbounded(taken []Taken) {
	const nearlyUnlimited = Unlimited - Unlimited/16
	for _, t := range taken {
		class := &s.problem.Classes[t.Class]
		if t.Count >= nearlyUnlimited && t.Count > class.Range().Min && class.Items[t.Item].Copies == Unlimited {
			s.pool.Note("the problem seems unbounded: no limit holds down the count of %s, so it stops only at "+
				"about the largest that can be stored, %d", s.problem.ItemLabel(t.Class, t.Item), Unlimited)
			return
		}
	}
}

func (s *Solver) gain(value *Number) decimal.Number { return s.problem.Gain(value.view()) }

func (s *Solver) withinGap(r Result) bool {
	return solutions.WithinGap(s.gain(r.Objective), s.gain(r.Bound), s.options.Gap)
}

// stopReason returns why something is left unproved.
func (s *Solver) stopReason(withinGap bool) Stop {
	switch s.control.Reason() {
	case monitor.OutOfTime:
		return StopTime
	case monitor.OutOfNodes:
		return StopNodes
	case monitor.Cancelled:
		return StopCancelled
	}
	if withinGap {
		return StopGap
	}
	return StopRounding
}

// report shows the pool to Options.Progress, and trades choices with other solves.
func (s *Solver) report(improved bool) {
	pool := &s.pool
	if improved && s.options.Outgoing != nil && !s.lowering.Several {
		s.options.Outgoing(slices.Clone(pool.Best().Choice), Number(pool.Best().Objective))
	}
	if s.options.Progress != nil {
		progress := Progress{
			Name: s.problem.Name, Elapsed: s.control.Elapsed(), Bound: Number(pool.Problem.Gain(*pool.DualBound())),
			Nodes: s.control.Nodes(), Improved: improved, Phase: Phase(s.control.Phase()),
		}
		if best := pool.Best(); best != nil {
			progress.Objective = new(Number(best.Objective))
		}
		s.options.Progress(progress)
	}
	for {
		select {
		case choice, open := <-s.options.Incoming:
			if !open {
				return
			}
			if s.problem.ValidateChoice(choice) == nil {
				pool.Consider(s.lowered(model.TakenOf(choice)))
			}
		default:
			return
		}
	}
}

func (s *Solver) stats() Stats {
	c := s.control.Counters()
	times, elapsed := s.control.Times()
	return Stats{
		Nodes:              s.control.Nodes(),
		Pivots:             c.Pivots,
		Steals:             c.Steals,
		PrunedByBound:      c.PrunedByBound,
		PrunedInfeasible:   c.PrunedInfeasible,
		FixedByReducedCost: c.FixedByReducedCost,
		FixedByCapacity:    c.FixedByCapacity,
		FixedBySymmetry:    c.FixedBySymmetry,
		MeetRounds:         c.MeetRounds,
		MeetStored:         c.MeetStored,
		MeetProbes:         c.MeetProbes,
		States:             c.States,
		Cuts:               c.Cuts,
		Restarts:           c.Restarts,
		Vector:             VectorGo + Vector(s.options.Vector.tier()),
		Elapsed:            elapsed,
		PrepareTime:        times[monitor.PhasePrepare],
		PresolveTime:       times[monitor.PhasePresolve],
		RootTime:           times[monitor.PhaseRoot] + times[monitor.PhaseCuts],
		HeuristicsTime:     times[monitor.PhaseHeuristics],
		TreeTime:           times[monitor.PhaseTree] + times[monitor.PhaseDP] + times[monitor.PhaseLagrangian],
		MeetTime:           times[monitor.PhaseMITM],
		ProgrammeTime:      times[monitor.PhaseDP],
		CutsTime:           times[monitor.PhaseCuts],
		KnapsacksTime:      times[monitor.PhaseLagrangian],
	}
}

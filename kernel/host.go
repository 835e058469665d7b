package kernel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/mmkp/mmkp/kernel/internal/search"
)

// host answers a running search: it keeps the time of each phase, reports progress
// in the user's units, and says what means are at hand.
type host struct {
	solver *Solver
	pass   pass
	// sharers, if set, counts the solves among which the means are divided.
	sharers *atomic.Int32

	phase     Phase
	entered   time.Duration
	times     [PhaseMeet + 1]time.Duration
	reporting sync.Mutex // guards the ledger, and Options.Progress, while workers run
}

func (h *host) begin(s *Solver) {
	h.solver, h.phase, h.entered = s, PhasePrepare, 0
	clear(h.times[:])
	if s.control.Heartbeat = nil; s.options.Progress != nil {
		s.control.Heartbeat = h.heartbeat
	}
	if s.options.OnPhase != nil {
		s.options.OnPhase(PhasePrepare)
	}
}

// Enter implements search.Host.
func (h *host) Enter(phase search.Phase) {
	if Phase(phase) == h.phase {
		return
	}
	h.book()
	if h.phase = Phase(phase); h.solver.options.OnPhase != nil {
		h.solver.options.OnPhase(h.phase)
	}
}

func (h *host) book() {
	now := h.solver.control.Elapsed()
	h.times[h.phase] += now - h.entered
	h.entered = now
}

// Improved implements search.Host.
func (h *host) Improved(pick []int32) {
	h.reporting.Lock()
	defer h.reporting.Unlock()
	if _, better := h.solver.ledger.consider(h.choice(pick)); better {
		h.report(true)
	}
}

// Known implements search.Host.
func (h *host) Known() (int64, bool) {
	h.reporting.Lock()
	defer h.reporting.Unlock()
	known := h.solver.ledger.toBeat()
	if known == nil || h.pass.problem == nil {
		return 0, false
	}
	if h.pass.gainOf != nil {
		known = new(h.pass.gainOf(*known))
	}
	return known.floorInUnits(h.solver.scaler.valueExponent()), true
}

func (h *host) heartbeat() {
	h.reporting.Lock()
	defer h.reporting.Unlock()
	h.report(false)
}

func (h *host) report(improved bool) {
	s, l := h.solver, &h.solver.ledger
	if s.options.Progress == nil || h.pass.problem == nil {
		return
	}
	if h.enterBound(); l.bound == nil {
		return
	}
	progress := Progress{
		Name: s.problem.Name, Elapsed: s.control.Elapsed(), Bound: s.problem.gain(*l.bound),
		Nodes: s.control.Nodes(), Improved: improved, Phase: h.phase,
	}
	if l.choice != nil {
		progress.Objective = new(l.evaluation.Objective)
	}
	s.options.Progress(progress)
}

// choice translates a pick of the pass to the user's problem.
func (h *host) choice(pick []int32) []int {
	choice := make([]int, len(pick))
	for i, label := range pick {
		choice[i] = int(label)
	}
	if h.pass.choiceOf != nil {
		return h.pass.choiceOf(choice)
	}
	return choice
}

// enterBound gives the ledger the search's bound, as a gain of the user's problem.
func (h *host) enterBound() {
	if h.pass.restricted {
		return
	}
	var gain *Number
	if profit, fits := h.solver.search.Bound(); fits {
		gain = new(Decimal(profit, h.solver.scaler.valueExponent()))
	}
	if gain != nil && h.pass.boundOf != nil {
		gain = new(h.pass.boundOf(*gain))
	}
	h.solver.ledger.tighten(gain)
}

// Means implements search.Host.
func (h *host) Means() (workers int, memory int64) {
	workers, memory = h.solver.options.workers(), h.solver.options.MemoryLimit
	if memory == 0 {
		memory = defaultMemory()
	}
	if h.sharers != nil {
		sharers := max(1, h.sharers.Load())
		return max(1, workers/int(sharers)), memory / int64(sharers)
	}
	return workers, memory
}

func (o *Options) workers() int {
	if o.Workers == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return o.Workers
}

// DefaultMemoryLimit returns what an [Options.MemoryLimit] of 0 stands for: half of the
// memory that the machine, or its container, has.
func DefaultMemoryLimit() int64 { return defaultMemory() }

var defaultMemory = sync.OnceValue(func() int64 {
	total, err := memlimit.FromSystem()
	if err != nil {
		total = 4 << 30
	}
	if limit, err := memlimit.FromCgroup(); err == nil && limit > 0 {
		total = min(total, limit)
	}
	return int64(total / 2)
})

func (h *host) stats() Stats {
	h.book()
	control := &h.solver.control
	c := control.Counts()
	return Stats{
		Nodes: control.Nodes(), Pivots: c.Pivots, Steals: c.Steals,
		PrunedByBound: c.PrunedByBound, PrunedInfeasible: c.PrunedInfeasible,
		FixedByReducedCost: c.FixedByReducedCost, FixedByCapacity: c.FixedByCapacity, FixedBySymmetry: c.FixedBySymmetry,
		MeetRounds: c.MeetRounds, MeetStored: c.MeetStored, MeetProbes: c.MeetProbes,
		Vector: VectorGo + Vector(h.solver.options.Vector.tier()), Elapsed: h.entered,
		PrepareTime: h.times[PhasePrepare], PresolveTime: h.times[PhasePresolve], RootTime: h.times[PhaseRoot],
		HeuristicsTime: h.times[PhaseHeuristics], TreeTime: h.times[PhaseTree], MeetTime: h.times[PhaseMeet],
	}
}

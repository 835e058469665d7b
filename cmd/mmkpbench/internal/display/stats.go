package display

import (
	"fmt"
	"strings"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/kernel"
)

// phaseTimes is indexed by kernel.Phase. Those after PhaseMeet are parts of others.
func phaseTimes(s kernel.Stats) []time.Duration {
	return []time.Duration{
		kernel.PhasePrepare: s.PrepareTime, kernel.PhasePresolve: s.PresolveTime, kernel.PhaseRoot: s.RootTime,
		kernel.PhaseHeuristics: s.HeuristicsTime, kernel.PhaseTree: s.TreeTime, kernel.PhaseMeet: s.MeetTime,
		kernel.PhaseProgramme: s.ProgrammeTime, kernel.PhaseCuts: s.CutsTime, kernel.PhaseKnapsacks: s.KnapsacksTime,
	}
}

func statsJSON(s kernel.Stats) string {
	seconds := map[string]float64{}
	for phase, took := range phaseTimes(s) {
		seconds[kernel.Phase(phase).String()] = took.Seconds()
	}
	return fmt.Sprintf(`{"pivots":%d,"steals":%d,`, s.Pivots, s.Steals) +
		fmt.Sprintf(`"pruned_by_bound":%d,"pruned_infeasible":%d,`, s.PrunedByBound, s.PrunedInfeasible) +
		fmt.Sprintf(`"fixed_by_reduced_cost":%d,"fixed_by_capacity":%d,`, s.FixedByReducedCost, s.FixedByCapacity) +
		fmt.Sprintf(`"fixed_by_symmetry":%d,`, s.FixedBySymmetry) +
		fmt.Sprintf(`"meet_rounds":%d,"meet_stored":%d,"meet_probes":%d,`, s.MeetRounds, s.MeetStored, s.MeetProbes) +
		fmt.Sprintf(`"states":%d,"cuts":%d,"restarts":%d,`, s.States, s.Cuts, s.Restarts) +
		fmt.Sprintf(`"vector":%q,"phase_seconds":%s}`, s.Vector, marshal(seconds))
}

func (p *page) stats(s kernel.Stats) {
	count := console.Count[int64]
	var stages, within []string
	for phase, took := range phaseTimes(s) {
		text := kernel.Phase(phase).String() + " " + console.Seconds(took.Seconds())
		if took > 0 && kernel.Phase(phase) <= kernel.PhaseMeet {
			stages = append(stages, text)
		} else if took > 0 {
			within = append(within, text)
		}
	}
	p.say("work:   %s pivots, %s steals, %s states, %s cuts, %s restarts, %s loops",
		count(s.Pivots), count(s.Steals), count(s.States), count(s.Cuts), count(s.Restarts), s.Vector)
	p.say("pruned: %s by bound, %s infeasible", count(s.PrunedByBound), count(s.PrunedInfeasible))
	p.say("fixed:  %s by reduced cost, %s by capacity, %s by symmetry", count(s.FixedByReducedCost),
		count(s.FixedByCapacity), count(s.FixedBySymmetry))
	p.say("meet:   %s rounds, %s stored, %s probes", count(s.MeetRounds), count(s.MeetStored), count(s.MeetProbes))
	p.say("time:   %s", strings.Join(stages, ", "))
	if within != nil {
		p.say("        within those: %s", strings.Join(within, ", "))
	}
}

package schedule

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// A technique's weight is the sum of three parts.
//
//  1. The best forecast for the next step of the bound, divided by its own, and squared. The primal heuristics have
//     no such forecast. They share one weight instead, which is high until they have spent a small part of the
//     forecast for the whole proof, and which goes to those that have improved the incumbent lately.
//  2. A bonus for improving the incumbent, which fades as the technique works on.
//  3. A least weight, so that a wrong forecast costs only a constant factor.
//
// The numbers were set by hand. They trade the time of quick proofs against the quality of the choice where there is
// no proof, so judge a change by both: BenchmarkWithout and BenchmarkPrimalIntegral in package kernel.
const (
	leastWeight      = 0.02
	improvementBonus = 0.2 // of a technique whose last slice improved the incumbent

	primalShare     = 0.04 // of the forecast for the whole proof; the primal heuristics spend it first
	maxPrimalWeight = 2    // of all of them together
	// Their weight reaches 1 only after primalDelay, as a poor first choice makes even a quick proof look far off.
	primalDelay = float64(400 * monitor.Millisecond)
	// While there is no choice at all, any is worth more to a user than a bound.
	primalDelayWithoutChoice = primalDelay / 8

	// A heuristic scores as if it had just improved the incumbent until it has had trialWork.
	trialWork  = float64(2 * monitor.Millisecond)
	leastScore = 0.005
	fullScore  = 0.05 // of all the primal heuristics together; below it their share shrinks

	// urgentProofWork stands for an urgent technique's forecast. No other comes near it.
	urgentProofWork = 1
)

// goal is the next step of the bound: a quarter of the way that it has come.
func (s *Schedule) goal() int64 {
	inc := s.job.Incumbent
	return max(inc.Cutoff()-1, inc.Bound()-1-(s.initialBound-inc.Bound())/4)
}

// ask returns a technique's forecast, and charges it for making one.
func (s *Schedule) ask(a *account, goal int64) technique.Forecast {
	forecast := a.Expect(goal)
	s.charge(a, forecast.ForecastWork)
	switch {
	case a.Role == Primal:
		forecast.ProofWork = technique.Never
	case forecast.Urgent:
		forecast.ProofWork = urgentProofWork
	}
	return forecast
}

func (s *Schedule) updateForecast(a *account) { a.forecast = s.ask(a, s.goal()) }

// review asks each technique for its forecast, and the best of them for that of the whole proof.
func (s *Schedule) review() {
	for at := range s.accounts {
		s.updateForecast(&s.accounts[at])
	}
	if s.spent > serialWork {
		s.totalProof = technique.Never
		if leader := s.leader(); leader != nil {
			s.totalProof = s.ask(leader, s.job.Incumbent.Cutoff()-1).ProofWork
		}
	}
	s.reviewAt = s.spent + s.spent/2 + firstSlice
	s.reviewCutoff = s.job.Incumbent.Cutoff()
}

// leader returns the technique with the best forecast, or nil if none has one.
func (s *Schedule) leader() (leader *account) {
	best := technique.Never
	for at := range s.accounts {
		a := &s.accounts[at]
		if work := a.forecast.ProofWork; work != technique.Unknown && work < best {
			leader, best = a, work
		}
	}
	return leader
}

// setWeights applies the rule at the top of this file.
func (s *Schedule) setWeights() {
	totalScore := 0.0
	for at := range s.accounts {
		if a := &s.accounts[at]; a.Role == Primal {
			totalScore += a.score()
		}
	}
	primalWeight := s.primalWeight(totalScore)
	leader := s.leader()
	for at := range s.accounts {
		a := &s.accounts[at]
		a.weight = leastWeight + improvementBonus*a.recency(0)
		switch {
		case a.Role == Primal:
			a.weight += primalWeight * a.score() / totalScore
		case a.forecast.ProofWork == technique.Unknown:
			a.weight++
		case leader != nil:
			ratio := leader.forecast.ProofWork / a.forecast.ProofWork
			a.weight += ratio * ratio
		}
	}
}

// primalWeight returns the weight that the primal heuristics share.
func (s *Schedule) primalWeight(totalScore float64) float64 {
	delay := primalDelay
	if s.job.Incumbent.Profit() == incumbent.NoProfit && !s.job.HasHint {
		delay = primalDelayWithoutChoice
	}
	spent := float64(max(1, s.spent))
	allowance := primalShare * min(1, totalScore/fullScore) * s.totalProof
	return min(allowance/spent, spent*spent/(delay*delay), maxPrimalWeight)
}

// recency is 1 if the technique improved the incumbent within its last so much work, and falls as it works on.
func (a *account) recency(within float64) float64 {
	share := min(1, (a.improvedAt+within)/max(1, a.spent))
	return share * share
}

// score is a primal heuristic's standing among the others.
func (a *account) score() float64 { return leastScore + a.recency(trialWork) }

// Package mitm is meet in the middle (Horowitz and Sahni, "Computing partitions with applications to the knapsack
// problem", 1974) on reduced costs, with the four lists of Schroeppel and Shamir (1981) to save memory.
//
// Under prices λ each class has a best item, and those make the base choice. Taking another item is a flip, which
// costs its reduced cost, and a unit of slack in dimension k costs λ_k. A choice's profit is exactly the Lagrangian
// bound U(λ) less its costs. So the choices worth at least a target are the sets of flips that, with their slacks,
// cost at most the gap U(λ) − target and meet every capacity exactly. A round finds them all:
//
//   - plan.go cuts every such set in two, a table entry and a probe, so that each of these sides has about the square
//     root of the number of sets.
//   - list.go holds each side as the product of two much shorter lists.
//   - Package hashjoin matches the sides by a linear hash of their weights. A second linear hash splits the work into
//     partitions whose tables fit the cache, and which workers, or machines, can take independently.
//   - grid.go matches large weights, whose slack takes too many values, by cells.
//
// Rounds have falling targets, from the bound down to the cutoff. Costs are rounded down and the gap up, and each match
// is checked in integers, so rounding and hash collisions only add work.
package mitm

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Search is the technique.
type Search struct {
	// Alone says that no other exact technique runs beside it. It then does not wait its turn, and gives up where it
	// does not suit.
	Alone bool

	progress
	// These keep their memory from job to job.
	dense     flat.Instance
	costs     Costs
	estimator Estimator
	repricer  repricer
	planner   Planner
	round     Round
}

// progress is the state of one job.
type progress struct {
	job       *technique.Job
	priced    bool
	spent     monitor.Work      // on estimates and plans too
	forecasts map[int64]float64 // by goal: the estimated work

	next                     Estimate // of the round that is running, or to run next
	nextCutoff, nextBound    int64    // the incumbent's, when that round was chosen
	plan                     *Plan    // of that round, once made
	running                  bool
	largestDone              float64 // the estimate of the largest round that finished
	planRatio, estimateRatio float64 // the last round's work over its plan's, at least 1; and over its estimate
}

// Start implements technique.Technique.
func (m *Search) Start(job *technique.Job) bool {
	m.progress = progress{job: job, nextCutoff: -1, nextBound: -1, planRatio: 1, estimateRatio: 1}
	m.repricer.ready = false
	return true
}

// Release frees the lists of a large round.
func (m *Search) Release() {
	if plan := m.round.plan; plan != nil && plan.Setup > smallRound {
		m.running = false
		m.round.Release()
	}
}

// price finds the flips, and reports false if the instance is too large to write out densely.
func (m *Search) price() bool {
	if m.priced {
		return true
	}
	in := m.job.Instance.Dense(&m.dense)
	if in == nil {
		return false
	}
	m.costs.Set(in, m.job.Prices, m.job.Incumbent.Cutoff())
	m.estimator.Work += float64(priceWeightWork * len(in.Weight))
	m.priced = true
	m.forecasts = map[int64]float64{}
	return true
}

// planningWork returns the work of the estimates and plans made since the last call.
func (m *Search) planningWork() monitor.Work {
	work := monitor.Work(m.estimator.Work + m.planner.Work)
	m.estimator.Work, m.planner.Work = 0, 0
	m.spent += work
	return work
}

func (m *Search) estimate(target int64) Estimate { return m.estimator.Estimate(&m.costs, target) }

// Expect implements technique.Technique.
func (m *Search) Expect(goal int64) technique.Forecast {
	if in := m.job.Instance; !m.priced {
		forecast := technique.Forecast{ProofWork: technique.Unknown}
		if !m.Alone { // the tree closes most small problems before the first estimate would pay
			forecast.SetupWork = smallRound + 2*priceWeightWork*float64(in.Items()*in.Dims())
		}
		if hashed := min(in.Dims(), mostHashed); !m.Alone && in.Sparse() {
			forecast.SetupWork += float64(sparseEstimates * in.Items() * hashed * hashed)
		}
		return forecast
	}
	if _, known := m.forecasts[goal]; !known {
		m.forecasts[goal] = m.estimate(goal + 1).Work
	}
	forecast := technique.Forecast{ProofWork: max(1, m.estimateRatio*m.forecasts[goal]), ForecastWork: m.planningWork()}
	switch {
	case m.running || m.Alone:
	case m.plan != nil:
		forecast.SetupWork = m.plan.Setup
	default:
		forecast.SetupWork = m.next.Work / setupDivisor
	}
	return forecast
}

// Run implements technique.Technique.
func (m *Search) Run(budget technique.Budget) technique.Report {
	if !m.price() {
		return technique.Report{Done: true, GaveUp: m.Alone}
	}
	job := m.roundJob(budget)
	m.estimator.Partitions, m.estimator.Batch = partitionsPerWorker*(job.Workers-1), job.batch()
	isNew := m.chooseRound()
	if m.Alone && !m.suits() {
		return technique.Report{Work: m.planningWork(), Done: true, GaveUp: true}
	}
	if !m.running && !m.startRound(job, isNew, float64(budget.Work)) {
		return technique.Report{Work: m.planningWork()}
	}

	spent := m.round.Run(budget.Workers, budget.Work)
	m.spent += spent
	m.estimateRatio = max(m.estimateRatio, m.overEstimate(float64(m.round.Spent)))
	if m.round.done {
		m.planRatio = max(1, float64(m.round.Spent)/max(m.plan.Work, smallRound))
		m.estimateRatio = m.overEstimate(m.plan.Work) * m.planRatio
		m.largestDone = max(m.largestDone, m.next.Work)
		m.running = false
		m.plan = nil
	}
	return technique.Report{Work: spent + m.planningWork()}
}

// startRound plans and starts the next round, and reports whether it got that far. Choosing a round and planning it
// each tell what the next step will cost, so if that is more than the slice, the schedule gets to decide again.
func (m *Search) startRound(job Job, isNew bool, slice float64) bool {
	if isNew && m.next.Work > mostSlicesUnasked*slice {
		return false
	}
	if m.plan == nil {
		plan := m.planRound(m.next, Terms{Memory: job.Memory, Repeats: job.Workers / workersPerRepeat})
		if plan == nil || plan.table.oversized || plan.probe.oversized {
			m.next.Work = math.Inf(1)
			return false
		}
		m.plan = plan
		if plan.Setup > slice {
			return false
		}
	}
	m.estimateRatio = m.overEstimate(m.plan.Work) * m.planRatio
	m.round.Start(job, m.plan)
	m.running = true
	return true
}

// overEstimate divides some work by the estimate of the round at hand. A plan takes less than its estimate if it has
// better prices, and more where memory is short. Small rounds say little, so their ratio stays near 1.
func (m *Search) overEstimate(work float64) float64 {
	return (work + smallRound) / (m.next.Work + smallRound)
}

// planRound returns the plan of an estimate, or nil if it is too large.
func (m *Search) planRound(estimate Estimate, terms Terms) *Plan {
	if estimate.Work > mostPlannedWork {
		return nil
	}
	costs, estimate := m.repricer.reprice(m.job, &m.estimator, &m.costs, estimate)
	return m.planner.Plan(costs, estimate, terms)
}

// suits reports whether the next round is worth running with no tree beside it.
func (m *Search) suits() bool {
	work := m.next.Work * m.estimateRatio
	if work > mostWorkAlone || m.next.Unselective && work > mostUnselectiveWork {
		return false
	}
	return m.estimateRatio < mostRatioAlone || m.spent < trialWorkAlone
}

func (m *Search) roundJob(budget technique.Budget) Job {
	return Job{
		Incumbent: m.job.Incumbent, Control: m.job.Control, Tier: m.job.Tier,
		Memory: max(budget.Memory, leastMemory), Workers: budget.Workers,
	}
}

// chooseRound chooses the round to run next, and reports false if the last choice stands.
func (m *Search) chooseRound() bool {
	cutoff, bound := m.job.Incumbent.Cutoff(), m.job.Incumbent.Bound()
	m.running = m.running && !m.isOutdated(cutoff, bound)
	if m.running || m.nextCutoff == cutoff && m.nextBound == bound {
		return false
	}
	m.nextCutoff, m.nextBound = cutoff, bound
	m.plan = nil
	m.next = m.roundWithin(bound, max(roundGrowth*m.largestDone, smallRound))
	return true
}

// roundWithin returns the round with the lowest target, up to bound, whose work is within allowed; or the round that
// ends the search, if that does not cost much more.
func (m *Search) roundWithin(bound int64, allowed float64) Estimate {
	low, high := m.job.Incumbent.Cutoff(), bound
	final := m.estimate(low)
	if final.Work <= finalGrowth*allowed || low >= high {
		return final
	}
	allowed = min(allowed, final.Work/(roundGrowth*finalGrowth/2))
	best := m.estimate(high)
	for range mostBisections {
		if high-low <= 1 || best.Work >= allowed/targetTolerance {
			break
		}
		// The work grows so fast that the bisection is on the logarithm of the distance from the bound.
		distance := math.Sqrt(float64(bound+1-low) * float64(bound+1-high))
		middle := min(max(bound+1-int64(distance), low+1), high-1)
		if estimate := m.estimate(middle); estimate.Work <= allowed {
			high, best = middle, estimate
		} else {
			low = middle
		}
	}
	if final.Work <= finalGrowth*best.Work {
		return final
	}
	return best
}

// isOutdated reports whether the running round can prove nothing new, or a better incumbent has made a fresh round
// cheaper than the rest of it.
func (m *Search) isOutdated(cutoff, bound int64) bool {
	if m.plan.Target > bound {
		return true
	}
	if cutoff <= m.plan.Target || cutoff == m.nextCutoff {
		return false
	}
	m.nextCutoff, m.nextBound = cutoff, -1
	fresh := m.estimate(cutoff).Work / m.next.Work
	// The rest shrinks too, but only in the table, which is half of the work.
	rest := (1 + fresh*fresh) / 2 * (1 - float64(m.round.Spent)/m.plan.Work)
	return fresh < rest
}

// Package cardinality bounds the number of items that a good choice takes (Martello and Toth's cardinality bounds).
//
// Where each item's profit is a fixed bonus plus the worth of its weights, the linear relaxation earns a fraction of
// one bonus too many, and no branch on an item removes that. But a choice's count of items is whole: it is either at
// most the relaxation's count, rounded down, or above it. The greater of the two sides' bounds holds for every choice.
// Once one side cannot reach the cutoff, the other is added as a cut, from which every technique gains. That cut loses
// no choice that reaches the cutoff.
package cardinality

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/lp"
)

// These numbers only steer, and were set by hand.
const (
	minGapDivisor = 8   // a cut must close this part of the gap, as it costs a restart and then a dimension
	sampleItems   = 512 // show whether the steps bring a bonus at all
	// A step counts as several if its bonus is within stepTolerance of so many, up to maxStepCount.
	stepTolerance, maxStepCount = 0.25, 1 << 10
	// Profits that lie this close to the fitted line are on it, but for rounding.
	onLine = 0.5
	// Bonus cuts only if the spread is within this part of the bonus. The cut pays on gen's layers, at a tenth, and
	// doubles the work on knapsack-circle, at a sixth.
	spreadDivisor = 8

	// Work costs, as estimates in passes over the instance; see passWork.
	countPasses = 4
	relaxPasses = 20 // for both sides' relaxations, and as many again for each four dimensions
	dpPasses    = 20 // the most that bounding the count may take
	// A relaxation costs as much as its pivots and setupPivots more, at pivotsPerPass.
	setupPivots, pivotsPerPass = 80, 16
	sampleItemWork             = 20 // nanoseconds
)

// Counting is the technique for any number of dimensions.
type Counting struct {
	job     *technique.Job
	counts  counts
	bounded bool
	spent   monitor.Work

	better, worse side // the side with the higher bound, and the other

	copy      flat.Instance
	model     lp.Model
	workspace lp.Workspace
	simplex   lp.Simplex
}

// Start implements technique.Technique. It skips sparse instances, where one count over all items says little.
func (c *Counting) Start(job *technique.Job) bool {
	c.job = job
	c.bounded = false
	c.spent = 0
	return job.Tighten && !job.Instance.Sparse()
}

// Run implements technique.Technique. The first call bounds the sides, and a second, once the
// cutoff rules one out, makes the cut.
func (c *Counting) Run(technique.Budget) technique.Report {
	if !c.bounded {
		c.bounded = true
		useful := c.bound()
		return technique.Report{Work: c.spent, Done: !useful}
	}
	in := c.job.Instance
	root := c.job.Root.Bound()
	cutoff := c.job.Incumbent.Cutoff()
	if c.worse.bound >= cutoff || root-c.better.bound <= (root-cutoff)/minGapDivisor {
		return technique.Report{Done: true}
	}
	c.counts.cut(in, c.better)
	c.job.Control.Count(monitor.Counters{Cuts: 1})
	return technique.Report{Work: passWork(in), Done: true, Edited: true}
}

// bound finds the sides, and reports whether they bound better than the root.
func (c *Counting) bound() bool {
	in := c.job.Instance
	c.counts.find(in, c.job.Prices, in.Classes())
	c.spent += countPasses * passWork(in)
	count := c.rootCount()
	if math.Abs(count-math.Round(count)) < 1e-6 {
		return false
	}
	floor := int64(math.Floor(count))
	c.better, c.worse = side{sign: 1, limit: floor}, side{sign: -1, limit: -floor - 1}
	c.better.bound, c.worse.bound = c.relax(c.better), c.relax(c.worse)
	if c.worse.bound > c.better.bound {
		c.better, c.worse = c.worse, c.better
	}
	c.job.Incumbent.TightenBound(c.better.bound)
	return c.better.bound < c.job.Root.Bound()
}

// rootCount returns the count of the root's fractional choice.
func (c *Counting) rootCount() (count float64) {
	root, of := c.job.Root, c.counts.of
	rounded := root.Round()
	count = float64(c.counts.sum(rounded))
	for _, share := range root.Fractions() {
		class, _, _ := root.Group(root.GroupOf(share.Column))
		count += share.Value * float64(of[root.Item(share.Column)]-of[rounded[class]])
	}
	return count
}

// relax returns the relaxation's bound on a side.
func (c *Counting) relax(s side) int64 {
	in := &c.copy
	in.CopyFrom(c.job.Instance, c.job.Instance.Profit, false)
	c.counts.cut(in, s)
	if in.Overfull() {
		return incumbent.NoProfit
	}
	c.model.Set(&in.Problem, c.job.Tier)
	c.workspace.Set(&c.model)
	c.workspace.Interrupt = c.job.Control.Stopped
	if !c.simplex.Load(&c.workspace, nil) {
		return c.job.Root.Bound()
	}
	status := c.simplex.Solve(c.job.Incumbent.Cutoff())
	c.job.Control.Count(monitor.Counters{Pivots: c.workspace.Pivots})
	c.spent += (c.workspace.Pivots + setupPivots) * passWork(in) / pivotsPerPass
	if status == lp.Infeasible {
		return incumbent.NoProfit
	}
	return c.simplex.Bound()
}

// Expect implements technique.Technique.
func (c *Counting) Expect(int64) technique.Forecast {
	in := c.job.Instance
	forecast := technique.Forecast{
		ProofWork: technique.Unknown, SetupWork: float64(relaxPasses * passWork(in) * int64(1+in.Dims()/4)),
		Bytes: float64(24*len(in.Weight) + 120*in.Items()),
	}
	if c.bounded && c.worse.bound >= c.job.Incumbent.Cutoff() {
		forecast.SetupWork = float64(monitor.Unlimited)
	}
	return forecast
}

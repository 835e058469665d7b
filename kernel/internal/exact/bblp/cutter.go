package bblp

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/cuts"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Cutter is branch and cut. It opens with the plain tree, which is all that an easy instance needs, and all that a
// dense one gets, as cuts cost more there than they gain. Then it strengthens the relaxation and grows a tree on that.
// In a long search it also adds cuts against the nodes.
type Cutter struct {
	// CutFirst is for tests. It skips the opening, and has dense instances cut too.
	CutFirst bool

	job        *technique.Job
	relaxation cuts.Relaxation
	strong     technique.Job // the job, with the strengthened relaxation
	tree       Tree
	offerer    offerer

	stage    stage
	resumeAt monitor.Work // the work at which the opening or a pause ends
	maxDims  int          // that the tree's snapshots have room for
	rootWork monitor.Work // the relaxation's, when the tree was restarted
	spent    monitor.Work // on this job
}

type stage uint8

const (
	fresh     stage = iota
	opening         // the plain tree, until cuts are worth their cost
	cutting         // rounds of cuts at the root
	paused          // the plain tree again, as the cuts have gained little so far
	branching       // the tree on the strengthened relaxation
	plain           // the plain tree for good
)

// Start implements technique.Technique.
func (c *Cutter) Start(job *technique.Job) bool {
	c.job = job
	c.stage = fresh
	c.spent = 0
	return c.tree.Start(job)
}

// begin turns to the condensed job if there is one, and decides whether cuts are to follow.
func (c *Cutter) begin() monitor.Work {
	condensed, work := c.job.Condense()
	if condensed != nil && !c.job.Incumbent.Closed() {
		c.job = &condensed.Job
		c.tree.Start(c.job)
		c.tree.condensed = condensed
	}
	c.stage = plain
	if c.CutFirst {
		c.relaxation.Start(c.job)
		c.stage = cutting
	} else if mostlyZeros(c.job.Instance) {
		c.stage = opening
		c.resumeAt = min(minOpening+openingWeightWork*int64(len(c.job.Instance.Weight)), maxOpening)
	}
	return work
}

// mostlyZeros reports whether at most a quarter of the weights are not 0. An instance of few dimensions has the dense
// layout even so.
func mostlyZeros(in *flat.Instance) bool {
	left := len(in.Weight) / 4
	for at := 0; !in.Sparse() && at < len(in.Weight) && left >= 0; at++ {
		left -= int(min(in.Weight[at], 1))
	}
	return left >= 0
}

// Release frees the memory of a large search.
func (c *Cutter) Release() {
	const keptSize = 1 << 16
	c.tree.Release()
	if len(c.relaxation.Problem.Weight) > keptSize || c.job != nil && c.job.Instance.Items() > keptSize {
		*c = Cutter{CutFirst: c.CutFirst}
	}
}

// Run implements technique.Technique.
func (c *Cutter) Run(budget technique.Budget) technique.Report {
	var work monitor.Work
	if c.stage == fresh {
		work = c.begin()
		if c.job.Incumbent.Closed() {
			return technique.Report{Work: work}
		}
	}
	switch c.stage {
	case opening, paused:
		work += c.open(budget)
	case cutting:
		work += c.cut(budget)
	case branching:
		work += c.branch(budget)
	case plain:
		work += c.tree.Run(budget).Work
	}
	c.spent += work
	return technique.Report{Work: work}
}

// open runs the plain tree until the cuts are due.
func (c *Cutter) open(budget technique.Budget) monitor.Work {
	const minMemory = 1 << 20
	job := c.job
	left := c.resumeAt - c.spent
	budget.Work = min(budget.Work, left)
	work := c.tree.Run(budget).Work
	switch {
	case work < left || job.Incumbent.Closed():
	case cuts.Bytes(&job.Instance.Problem) > max(budget.Memory/2, minMemory):
		c.stage = plain
	case c.stage == paused:
		c.stage = cutting
	default:
		c.relaxation.Start(job)
		c.stage = cutting
		work += c.relaxation.Work()
	}
	return work
}

func (c *Cutter) cut(budget technique.Budget) monitor.Work {
	job, r := c.job, &c.relaxation
	job.Enter(monitor.PhaseCuts)
	before := r.Work()
	for !r.Finished() && r.Work()-before < budget.Work {
		if r.Step(budget.Memory / 2) {
			c.offerer.offer(&c.tree, &r.Root)
		}
		if c.cutsAreWeak() {
			break
		}
	}
	if c.cutsAreWeak() {
		c.stage = paused
		c.resumeAt = min(pauseFactor*(c.spent+r.Work()-before), maxPause)
		return r.Work() - before
	}
	if r.Finished() && !job.Incumbent.Closed() && !job.Control.Stopped() {
		c.stage = branching
		c.maxDims = 2 * r.Problem.Dims()
		c.rootWork = r.Work()
		c.strong = *job
		c.strong.Model, c.strong.Root = &r.Model, &r.Root
		c.tree.restart(&c.strong, r.Problem.Dims())
	}
	return r.Work() - before
}

// cutsAreWeak reports whether the cuts have closed too little of the gap to pay for slower nodes in a short search.
func (c *Cutter) cutsAreWeak() bool {
	r, inc := &c.relaxation, c.job.Incumbent
	judged := r.Rounds() > trialRounds || r.Finished()
	if !judged || c.CutFirst || c.spent >= maxPause || inc.Profit() == incumbent.NoProfit || c.job.Over() {
		return false
	}
	root := c.job.Root
	return root.Value()-r.Root.Value() < minClosedShare*root.Lead(inc.Cutoff()-1)
}

func (c *Cutter) branch(budget technique.Budget) monitor.Work {
	const (
		treePerCutWork = 10 // the tree's work for each unit that goes to cuts against its nodes
		dimsPerNewCut  = 8  // in one round of those
	)
	r, t := &c.relaxation, &c.tree
	before := r.Work()
	if dims := r.Problem.Dims(); len(t.sample.points) == samplePoints {
		c.job.Enter(monitor.PhaseCuts)
		if r.Reinforce(t.sample.points, min(c.maxDims-dims, 1+dims/dimsPerNewCut), budget.Memory/2) {
			t.modelGrew()
		}
		t.sample.clear()
		c.job.Enter(monitor.PhaseTree)
	}
	// Cuts against the nodes cost about what they save in a search that ends, but lower the bound of one that goes on.
	t.sample.wanted = t.long() && r.Problem.Dims() < c.maxDims &&
		treePerCutWork*float64(r.Work()-c.rootWork) < t.forecast.spent
	budget.Memory -= min(budget.Memory/2, cuts.Bytes(&r.Problem))
	if c.job.Incumbent.Closed() {
		return r.Work() - before
	}
	return t.Run(budget).Work + r.Work() - before
}

// Expect implements technique.Technique.
func (c *Cutter) Expect(goal int64) technique.Forecast {
	switch {
	case c.stage == fresh:
		return technique.Forecast{ProofWork: technique.Unknown}
	case c.stage == plain || c.stage == paused:
		return c.tree.Expect(goal)
	case c.stage == branching && c.tree.forecast.spent > float64(c.rootWork)/2:
		return technique.Forecast{ProofWork: c.tree.Expect(goal).ProofWork + float64(c.spent) - c.tree.forecast.spent}
	}
	// Until the tree has had time to show its pace, that of the cuts stands for it.
	needed, fallen := c.job.Root.Lead(goal+1), c.job.Root.Lead(c.relaxation.Bound())
	if c.stage == opening || fallen < 1 {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	return technique.Forecast{ProofWork: 2 * float64(c.spent) * math.Pow(max(1, needed/fallen), 3)}
}

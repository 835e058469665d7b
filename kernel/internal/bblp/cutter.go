package bblp

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/cuts"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Cutter is branch and cut. It opens with the plain tree, which is all that an easy instance
// needs, and all that a dense one gets, as cuts cost more there than they gain. Then it
// strengthens the relaxation and grows a tree on that. It starts both again if a better choice
// soon fixes much, and in a long search it adds cuts against the nodes.
type Cutter struct {
	job        *technique.Job
	relaxation cuts.Relaxation
	strong     technique.Job // the job, with the strengthened relaxation
	tree       Tree

	stage    stage
	target   int64      // at which the root was last fixed
	mostDims int        // that the tree's snapshots have room for
	rootWork board.Work // the relaxation's, when the tree was planted
	spent    board.Work // on this job
}

type stage uint8

const (
	opening stage = iota
	cutting
	branching
	plain // for good
)

// Start implements technique.Technique.
func (c *Cutter) Start(job *technique.Job) bool {
	if c.job, c.stage, c.spent = job, plain, 0; mostlyZeros(job.Instance) {
		c.stage = opening
	}
	return c.tree.Start(job)
}

// mostlyZeros also holds for some instances in the dense layout, which few dimensions always get.
func mostlyZeros(in *flat.Instance) bool {
	left := len(in.Weight) / 4
	for at := 0; !in.Sparse() && at < len(in.Weight) && left >= 0; at++ {
		left -= int(min(in.Weight[at], 1))
	}
	return left >= 0
}

// Release frees the memory of a large search.
func (c *Cutter) Release() {
	if c.tree.Release(); len(c.relaxation.Problem.Weight) > 1<<16 {
		c.relaxation, c.tree = cuts.Relaxation{}, Tree{}
	}
}

// Run implements technique.Technique.
func (c *Cutter) Run(slice technique.Slice) technique.Report {
	var work board.Work
	switch c.stage {
	case opening:
		work = c.open(slice)
	case cutting:
		work = c.cut(slice)
	case branching:
		work = c.branch(slice)
	case plain:
		work = c.tree.Run(slice).Work
	}
	c.spent += work
	return technique.Report{Work: work}
}

// open runs the plain tree for about as long as a few rounds of cuts would take.
func (c *Cutter) open(slice technique.Slice) board.Work {
	const leastMemory = 1 << 20
	job := c.job
	left := min(200*board.Microsecond+600*int64(len(job.Instance.Weight)), 20*board.Millisecond) - c.spent
	slice.Work = min(slice.Work, left)
	work := c.tree.Run(slice).Work
	switch {
	case work < left || job.Board.Closed():
	case cuts.Bytes(&job.Instance.Problem) > max(slice.Memory/2, leastMemory):
		c.stage = plain
	default:
		c.relaxation.Start(job)
		c.stage, work = cutting, work+c.relaxation.Work()
	}
	return work
}

func (c *Cutter) cut(slice technique.Slice) board.Work {
	job, r := c.job, &c.relaxation
	job.Enter(board.Cutting)
	before := r.Work()
	for !r.Finished() && r.Work()-before < slice.Work {
		r.Step(slice.Memory / 2)
	}
	if r.Finished() && !job.Board.Closed() && !job.Control.Stopped() {
		c.strong, c.stage, c.target, c.mostDims = *job, branching, job.Board.Target(), 2*r.Problem.Dims()
		c.strong.Model, c.strong.Root, c.rootWork = &r.Model, &r.Root, r.Work()
		c.tree.plant(&c.strong, r.Problem.Dims())
	}
	return r.Work() - before
}

func (c *Cutter) branch(slice technique.Slice) board.Work {
	const mostLost = 10 // the tree's work that a restart may throw away, for each unit of the root's
	r, t := &c.relaxation, &c.tree
	before := r.Work()
	if target := c.job.Board.Target(); target > c.target && t.forecast.spent < mostLost*float64(r.Work()) {
		if c.target = target; r.Shrunk() {
			r.Restart()
			c.stage = cutting
			return r.Work() - before
		}
	}
	if dims := r.Problem.Dims(); len(t.sample.points) == samplePoints {
		c.job.Enter(board.Cutting)
		if r.Reinforce(t.sample.points, min(c.mostDims-dims, 1+dims/8), slice.Memory/2) {
			t.remodel()
		}
		t.sample.clear()
		c.job.Enter(board.Branching)
	}
	// Cuts against the nodes cost about what they save in a search that ends, but lower the bound
	// of one that goes on.
	t.sample.wanted = t.long() && r.Problem.Dims() < c.mostDims && 10*float64(r.Work()-c.rootWork) < t.forecast.spent
	slice.Memory -= min(slice.Memory/2, cuts.Bytes(&r.Problem))
	if c.job.Board.Closed() {
		return r.Work() - before
	}
	return t.Run(slice).Work + r.Work() - before
}

// Expect implements technique.Technique.
func (c *Cutter) Expect(goal int64) technique.Outlook {
	switch {
	case c.stage == plain:
		return c.tree.Expect(goal)
	case c.stage == branching && c.tree.forecast.spent > float64(c.rootWork)/2:
		return technique.Outlook{Proof: c.tree.Expect(goal).Proof + float64(c.spent) - c.tree.forecast.spent}
	}
	// Until the tree has had time to show its pace, that of the cuts stands for it.
	needed, fallen := c.job.Root.Lead(goal+1), c.job.Root.Lead(c.relaxation.Bound())
	if c.stage == opening || fallen < 1 {
		return technique.Outlook{Proof: technique.Unknown}
	}
	return technique.Outlook{Proof: 2 * float64(c.spent) * math.Pow(max(1, needed/fallen), 3)}
}

package technique

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
	"github.com/mmkp/mmkp/lp"
)

// Condensed is a job in which the digits of each count are one class (see flat.Counts), with its root solved. Its
// incumbent is the search's own, so its choices must be offered through OfferCounts.
type Condensed struct {
	Job
	origin *Job
	state  state

	counts    flat.Counts
	instance  flat.Instance
	orbits    symmetry.Orbits
	model     lp.Model
	workspace lp.Workspace
	root      lp.Simplex
}

// state is how far a job has been condensed.
type state uint8

const (
	unread state = iota
	noCounts
	found
	built
)

// Work costs, set by hand: of condensing a weight, and of spelling out a class besides its weights.
const condenseWeightWork, spellClassWork = 20, 10

// Reset forgets the last job, and returns c for the next one's Job.Counted.
func (c *Condensed) Reset() *Condensed {
	c.state = unread
	return c
}

// HasCounts reports whether the job has counts to speak of. Equal bins are left as they are, since the tree would lose
// their symmetry.
func (j *Job) HasCounts() bool {
	if !j.Tighten || len(j.Orbits.Bins.Orbits) > 0 {
		return false
	}
	if j.Counted == nil {
		j.Counted = new(Condensed)
	}
	c := j.Counted
	if c.state == unread {
		c.state = noCounts
		if c.counts.Find(j.Instance) {
			c.state = found
		}
	}
	return c.state != noCounts
}

// Condense returns the job with its counts condensed, or nil. Only the first call has any work to do, and that one may
// close the incumbent.
func (j *Job) Condense() (*Condensed, monitor.Work) {
	if !j.HasCounts() {
		return nil, 0
	}
	c := j.Counted
	if c.state == built {
		return c, 0
	}
	if !c.build(j) {
		return nil, 0
	}
	c.state = built
	return c, c.workspace.Work + condenseWeightWork*int64(len(j.Instance.Weight))
}

// build reports false if it was interrupted.
func (c *Condensed) build(job *Job) bool {
	c.origin = job
	c.counts.Condense(&c.instance)
	c.orbits.Clear()
	if len(job.Orbits.Sizes) > 0 {
		c.orbits.FindClasses(&c.instance)
	}
	c.model.Set(&c.instance.Problem, job.Tier)
	c.workspace.Interrupt = job.Control.Stopped
	c.workspace.Set(&c.model)
	if !c.root.Load(&c.workspace, nil) {
		return false
	}
	if status := c.root.Solve(job.Incumbent.Cutoff()); status == lp.CutOff || status == lp.Infeasible {
		job.Incumbent.Close()
	}
	c.Job = *job
	c.Counted = nil
	c.Instance, c.Orbits = &c.instance, &c.orbits
	c.Model, c.Root = &c.model, &c.root
	return true
}

// Spelling is the scratch space of OfferCounts. Each goroutine needs its own.
type Spelling struct {
	choice []int32
	spare  []int64
}

// OfferCounts offers the choice that has the given value for each count, and otherwise the items of a choice of the
// condensed instance. It returns its work.
func (c *Condensed) OfferCounts(choice []int32, values []int64, s *Spelling) (work monitor.Work) {
	in := c.origin.Instance
	s.choice = buffer.Sized(s.choice, in.Classes())
	s.spare = buffer.Sized(s.spare, in.Dims())
	c.counts.Spell(c.Instance, choice, values, s.choice, func() bool {
		work += int64(in.Classes() * (spellClassWork + len(in.Weight)/in.Items()))
		profit, fits := c.origin.Offer(s.choice, s.spare)
		// Spellings that tie may still differ to the user, as two equal items share a count.
		return fits && c.EnumerateAll && profit >= c.Incumbent.Cutoff() && !c.Control.Stopped()
	})
	return work
}

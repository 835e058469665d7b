package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/reach"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Capacities lowers each capacity to a total that some choice reaches, which loses no choice.
type Capacities struct {
	job  *technique.Job
	sums reach.Set
}

// Start implements technique.Technique.
func (c *Capacities) Start(job *technique.Job) bool {
	c.job = job
	return job.Presolve
}

// Expect implements technique.Technique.
func (c *Capacities) Expect(int64) technique.Outlook {
	work := presolve.CapacityWork(c.job.Instance)
	return technique.Outlook{Proof: technique.Unknown, Lump: work, Bytes: 16 * work / float64(c.job.Instance.Items())}
}

// Run implements technique.Technique.
func (c *Capacities) Run(technique.Slice) technique.Report {
	work := board.Work(presolve.CapacityWork(c.job.Instance))
	return technique.Report{Work: work, Done: true, Edited: presolve.LowerCapacities(c.job.Instance, &c.sums, c.job.Control.Stopped)}
}

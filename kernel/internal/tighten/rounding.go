// Package tighten holds the steps of presolve that cost too much to take at once. Each is a
// technique that states its cost, so it runs when the search has spent about as much without it.
package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/reach"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Rounding makes the board's target and bound skip the profits that no choice adds up to, which
// loses no choice. It is the smallest technique, and the one to copy.
type Rounding struct {
	job    *technique.Job
	totals reach.Set
}

// Start implements technique.Technique.
func (r *Rounding) Start(job *technique.Job) bool {
	r.job = job
	return job.Presolve
}

// Expect implements technique.Technique.
func (r *Rounding) Expect(int64) technique.Outlook {
	bound := r.job.Board.Bound()
	return technique.Outlook{Proof: technique.Unknown, Lump: reach.Work(r.job.Instance, bound), Bytes: float64(bound) / 4}
}

// Run implements technique.Technique.
func (r *Rounding) Run(technique.Slice) technique.Report {
	in, b := r.job.Instance, r.job.Board
	work := reach.Work(in, b.Bound())
	if r.totals.Build(in, in.ProfitRow(), b.Bound(), r.job.Control.Stopped) {
		b.RoundTo(&r.totals)
	}
	return technique.Report{Work: board.Work(work), Done: true}
}

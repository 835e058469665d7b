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
	return job.Tighten
}

// Expect implements technique.Technique.
func (r *Rounding) Expect(int64) technique.Outlook {
	in, bound := r.job.Instance, r.job.Board.Bound()
	return technique.Outlook{Proof: technique.Unknown, Lump: reach.Work(in.Items(), bound), Bytes: reach.Bytes(bound)}
}

// Run implements technique.Technique.
func (r *Rounding) Run(technique.Slice) technique.Report {
	in, b := r.job.Instance, r.job.Board
	report := technique.Report{Work: board.Work(reach.Work(in.Items(), b.Bound())), Done: true}
	r.totals.Begin(b.Bound())
	for i := range in.Classes() {
		if !r.totals.Add(in.Profit[in.Start[i]:in.Start[i+1]], r.job.Control.Stopped) {
			return report
		}
	}
	b.RoundTo(&r.totals)
	return report
}

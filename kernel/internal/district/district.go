// Package district improves the best choice of a sparse instance a few dimensions at a time. It
// frees the classes that load some neighbouring dimensions, holds the rest, and solves what is
// left by a nested search. That is an instance of the same form, small enough to be proved, so
// it finds exchanges among many classes that no chain of moves would. It proves nothing of the
// whole, and every choice that it offers is checked in integers.
package district

import (
	"sync/atomic"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
	"github.com/mmkp/mmkp/kernel/internal/schedule"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Search is the technique. Each worker draws districts of its own.
type Search struct {
	// Techniques returns a new set of those for a nested search.
	Techniques func() []schedule.Entry

	job     *technique.Job
	atlas   atlas
	workers []*worker
}

// atlas is what the workers read of the instance.
type atlas struct {
	rows    flat.Rows
	classOf []int32
}

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	s.Release()
	s.job = job
	given := job.Instance.Dims() - job.Instance.Cuts
	return !job.Every && job.Instance.Classes() > 0 && given >= 4 && 4*job.Instance.TypicalLoads() <= float64(given)
}

// Release drops the nested searches.
func (s *Search) Release() { s.atlas, s.workers = atlas{}, nil }

// Run implements technique.Technique.
func (s *Search) Run(slice technique.Slice) technique.Report {
	in := s.job.Instance
	if s.job.Board.Profit() == board.NoProfit {
		return technique.Report{Work: slice.Work / 16} // little enough to be asked again soon
	}
	var work atomic.Int64
	if s.workers == nil {
		s.atlas.rows.Set(in)
		s.atlas.classOf = in.ClassOf(nil)
		work.Add(10 * int64(len(in.Weight)))
	}
	for len(s.workers) < slice.Workers {
		s.workers = append(s.workers, newWorker(s.job, &s.atlas, s.Techniques(), uint64(len(s.workers))))
	}
	workers := int64(slice.Workers)
	board.FanOut(slice.Workers, slice.Workers, func(i int) { work.Add(s.workers[i].run(slice.Work/workers, slice.Memory/workers)) })
	return technique.Report{Work: work.Load()}
}

// Expect implements technique.Technique. The lump keeps it out of the searches that end early.
func (s *Search) Expect(int64) technique.Outlook {
	in := s.job.Instance
	return technique.Outlook{Proof: technique.Never, Lump: float64(leastEffort), Bytes: (12*in.TypicalLoads() + 4) * float64(in.Items())}
}

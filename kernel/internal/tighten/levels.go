package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/schedule"
	"github.com/mmkp/mmkp/kernel/internal/search"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Levels searches for the highest total level, where profits are near multiples of one step (see
// presolve.Levels), and then makes that a dimension.
type Levels struct {
	// Techniques returns those for its search.
	Techniques func() []schedule.Entry

	job          *technique.Job
	levels       presolve.Levels
	inner        *search.Search
	techniques   []schedule.Entry
	begun, added bool
}

// Start implements technique.Technique.
func (l *Levels) Start(job *technique.Job) bool {
	l.job, l.begun, l.added = job, false, l.added && job.Restarts > 0
	return job.Presolve && !l.added
}

// Release implements the schedule's hook for techniques that hold much.
func (l *Levels) Release() {
	if l.inner != nil {
		l.inner.End()
	}
}

// Expect implements technique.Technique. The other techniques are blind to what decides the
// optimum until this one is done, so it then asks for nearly all the work.
func (l *Levels) Expect(int64) technique.Outlook {
	if l.begun {
		return technique.Outlook{Proof: 1}
	}
	return technique.Outlook{Proof: technique.Unknown, Lump: float64(8 * l.job.Instance.Items())}
}

// Run implements technique.Technique.
func (l *Levels) Run(slice technique.Slice) technique.Report {
	in, b := l.job.Instance, l.job.Board
	if !l.begun && !l.begin() {
		return technique.Report{Work: board.Work(8 * in.Items()), Done: true}
	}
	work := l.inner.Run(slice)
	level, fits := l.inner.Bound()
	if !fits {
		b.Close()
		return technique.Report{Work: work, Done: true}
	}
	b.Tighten(l.levels.ProfitBound(level))
	if l.added = l.inner.Closed(); l.added {
		l.inner.End()
		in.AddCut(l.levels.Of, level)
	}
	return technique.Report{Work: work, Done: l.added, Edited: l.added}
}

func (l *Levels) begin() bool {
	job, in := l.job, l.job.Instance
	if l.begun = l.levels.Find(in); !l.begun {
		return false
	}
	if l.inner == nil {
		l.inner, l.techniques = new(search.Search), l.Techniques()
	}
	spare := make([]int64, in.Dims())
	settings := search.Settings{
		Control: job.Control, Techniques: l.techniques, Tier: job.Tier, Presolve: true, Symmetry: job.Symmetry, Nested: true,
		Show: func(choice []int32) {
			if profit, fits := in.Evaluate(choice, spare); fits {
				job.Board.Offer(choice, profit)
			}
		},
	}
	if choice, profit := job.Board.Best(nil); profit != board.NoProfit {
		settings.Start = choice
	}
	l.inner.Instance.CopyFrom(in, l.levels.Of, in.Sparse())
	l.inner.Begin(settings)
	l.inner.Prepare()
	return true
}

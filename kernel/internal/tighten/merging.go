package tighten

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Merging makes one class of each set of yes-or-no classes with equal weights (see presolve.Alike).
type Merging struct {
	job   *technique.Job
	alike presolve.Alike
	saved int // classes, once they have been found
}

// Start implements technique.Technique.
func (m *Merging) Start(job *technique.Job) bool {
	m.job, m.saved = job, 0
	return job.Presolve
}

// Expect implements technique.Technique. The fewer classes it saves, the longer the restart waits.
func (m *Merging) Expect(int64) technique.Outlook {
	in := m.job.Instance
	lump := float64(m.work())
	if m.saved > 0 {
		lump *= min(float64(in.Classes())/float64(m.saved), 100)
	}
	return technique.Outlook{Proof: technique.Unknown, Lump: lump, Bytes: float64(12*len(in.Weight) + 40*in.Items())}
}

func (m *Merging) work() board.Work {
	return int64(3*len(m.job.Instance.Weight) + 10*m.job.Instance.Items())
}

// Run implements technique.Technique. The first call finds the sets, and a second merges them.
func (m *Merging) Run(technique.Slice) technique.Report {
	work := m.work()
	if m.saved == 0 {
		m.saved = m.alike.Find(m.job.Instance)
		return technique.Report{Work: work, Done: m.saved == 0}
	}
	m.job.Instance.Merge(m.alike.Groups)
	return technique.Report{Work: work, Done: true, Edited: true}
}

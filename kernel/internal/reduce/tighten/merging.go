package tighten

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/presolve"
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

// Expect implements technique.Technique. Looking costs less than the root did, so it waits only
// where other techniques may close the instance at once. The fewer classes it would save, the
// longer the restart waits.
func (m *Merging) Expect(int64) technique.Forecast {
	const fewClasses, fewClassesWork, mostDelay = 32, 100 * monitor.Microsecond, 100 // set by hand
	in := m.job.Instance
	forecast := technique.Forecast{ProofWork: technique.Unknown}
	if m.saved > 0 {
		forecast.SetupWork = float64(m.work()) * min(float64(in.Classes()-m.saved)/float64(m.saved), mostDelay)
		forecast.Bytes = float64(8*len(in.Weight) + 16*in.Items()) // a copy of the instance
	} else if in.Classes() < fewClasses {
		forecast.SetupWork = float64(fewClassesWork)
	}
	return forecast
}

func (m *Merging) work() monitor.Work {
	return int64(mergeWeightWork*len(m.job.Instance.Weight) + mergeItemWork*m.job.Instance.Items())
}

// Run implements technique.Technique. The first call finds the sets, and a second merges them.
func (m *Merging) Run(technique.Budget) technique.Report {
	in, work := m.job.Instance, m.work()
	if m.saved == 0 {
		m.saved = m.alike.Find(in)
		// The DP's decision diagram, which solves one dimension of large weights, is slower on merged classes unless
		// they are far fewer: up to 7 times on Jooken's knapsacks.
		const largeWeight = 1 << 13
		useless := m.saved == 0 || in.Dims() == 1 && m.saved < in.Classes()*3/4 && slices.Max(in.Weight) > largeWeight
		return technique.Report{Work: work, Done: useless}
	}
	in.Merge(m.alike.Groups)
	return technique.Report{Work: work, Done: true, Edited: true}
}

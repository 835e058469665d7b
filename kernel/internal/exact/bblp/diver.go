package bblp

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/lp"
)

// Diver is diving from the root, as a heuristic of its own, for set partitioning and the like. There a single exchange
// seldom keeps a choice feasible, so local search gains little, and a tree with cuts is too slow to dive often.
type Diver struct{ tree Tree }

// Start implements technique.Technique. Most of a sample of the classes must be yes-or-no ones in equalities, whose
// two items have as many weights.
func (d *Diver) Start(job *technique.Job) bool {
	const sampled = 12
	in, votes := job.Instance, 0
	for class := int32(0); in.Sparse() && int(class) < in.Classes(); class += int32(1 + in.Classes()/sampled) {
		votes--
		a, b := in.Start[class], in.Start[class+1]-1
		if in.First[a+1]-in.First[a] == in.First[b+1]-in.First[b] &&
			(withholds(in, class, a) || withholds(in, class, b)) {
			votes += 2
		}
	}
	d.tree.Job, d.tree.workers = job, nil
	return votes > 0
}

// Release implements technique.Releaser.
func (d *Diver) Release() { *d = Diver{} }

// Expect implements technique.Technique. The setup keeps it out of the searches that end early.
func (d *Diver) Expect(int64) technique.Forecast {
	const setupWork = 2 * monitor.Millisecond
	return technique.Forecast{ProofWork: technique.Never, SetupWork: float64(setupWork)}
}

// Run implements technique.Technique.
func (d *Diver) Run(budget technique.Budget) technique.Report {
	t := &d.tree
	t.slice = budget
	before := monitor.Work(0)
	if t.workers == nil {
		w := &worker{tree: t}
		t.workers = append(t.workers, w)
		w.start()
		w.diving.partitions = true
		w.costs.reset(t.Instance.Items())
		root := make(lp.Snapshot, t.Model.SnapshotWords())
		t.Root.Save(root)
		if !w.frames[0].Load(&w.work, root) || !w.staysOpen(w.frames[0], t.Incumbent.Cutoff()) {
			return technique.Report{Work: w.work.Work, Done: true}
		}
	} else {
		before = t.workers[0].work.Work
	}
	w := t.workers[0]
	for w.work.Work-before < budget.Work && !t.Over() {
		w.dive(0)
	}
	return technique.Report{Work: w.work.Work - before}
}

// withholds reports whether an item is the "no" of a yes-or-no class whose "yes" helps to meet a lower limit. Both
// items then have weights, but the "no" fills a smaller part of the capacities, and taking it decides little.
func withholds(in *flat.Instance, class, item int32) bool {
	part := func(item int32) (part float64) {
		dims, weights := in.Column(item)
		for at, k := range dims {
			part += float64(weights[at]) / float64(max(1, in.Capacity[k]))
		}
		return part
	}
	first := in.Start[class]
	return in.Start[class+1] == first+2 && part(item) > 0 && part(item) < part(2*first+1-item)
}

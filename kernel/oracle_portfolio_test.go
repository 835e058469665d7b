package kernel_test

import (
	"cmp"
	"hash/crc64"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/exact/dp"
	"github.com/mmkp/mmkp/kernel/internal/primal/lns"
	"github.com/mmkp/mmkp/kernel/internal/reduce/sifting"
)

// Left alone, the first exact technique closes every problem that is small enough for brute force. So the oracle
// test forces, drops and reorders the techniques, cuts their slices short, and watches what each achieves.

// firings counts, for each technique, the slices in which it found a choice, lowered the bound or edited the instance.
type firings struct {
	sync.Mutex
	byName map[string]int
}

// These parts of techniques must fire too: the cutting planes of the tree, and the decision diagram of the DP.
const cutsName, diagramName = "cuts", "dp-diagram"

func (f *firings) add(name string, count int) {
	f.Lock()
	defer f.Unlock()
	f.byName[name] += count
}

// silent returns the techniques that never fired.
func (f *firings) silent() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f.byName)), func(name string) bool { return f.byName[name] > 0 })
}

// wrapped passes every call on to a technique, Release too. A test embeds it, and overrides some.
type wrapped struct{ technique.Technique }

func (w wrapped) Release() {
	if releaser, ok := w.Technique.(technique.Releaser); ok {
		releaser.Release()
	}
}

// watched is a technique under the test's control.
type watched struct {
	wrapped
	name     string
	firings  *firings // nil in a nested search
	forced   bool
	slice    monitor.Work // the most work in one Run
	unpriced bool         // it expects the time before the root

	job   *technique.Job
	spent monitor.Work
}

const (
	forcedWork   = 300 * monitor.Microsecond // that a forced technique has before the others start
	longestSetup = 3 * monitor.Millisecond   // that a forced technique is excused from waiting for
)

func (w *watched) Start(job *technique.Job) bool {
	w.job, w.spent = job, 0
	if w.unpriced {
		w.job = new(*job)
		w.job.Prices = nil
	}
	return w.Technique.Start(w.job)
}

func (w *watched) Expect(goal int64) technique.Forecast {
	forecast := w.Technique.Expect(goal)
	switch {
	case w.forced && w.spent < forcedWork && forecast.SetupWork <= float64(longestSetup):
		forecast.SetupWork, forecast.Urgent = 0, true
	case !w.forced && w.spent == 0:
		forecast.SetupWork += float64(forcedWork)
	}
	return forecast
}

func (w *watched) Run(budget technique.Budget) technique.Report {
	inc, control := w.job.Incumbent, w.job.Control
	state := func() [3]int64 { return [3]int64{inc.Profit(), inc.Cutoff(), inc.Bound()} }
	before, cuts := state(), control.Counters().Cuts
	budget.Work = min(budget.Work, w.slice+w.spent/2)
	report := w.Technique.Run(budget)
	w.spent += max(1, report.Work)
	if w.firings == nil {
		return report
	}
	if report.Edited || state() != before {
		name, in := w.name, w.job.Instance
		if search, isDP := w.Technique.(*dp.Search); isDP && search.DiagramWidth > 0 && in.Dims()-in.Cuts == 1 {
			name = diagramName
		}
		w.firings.add(name, 1)
	}
	if _, isTree := w.Technique.(*bblp.Cutter); isTree && control.Counters().Cuts > cuts {
		w.firings.add(cutsName, 1)
	}
	return report
}

var nameTable = crc64.MakeTable(crc64.ISO)

// shuffled returns an edit of the portfolio that depends only on the seed, as workers may call it in any order.
func (f *firings) shuffled(seed uint64, favoured string) func([]schedule.Entry, bool) []schedule.Entry {
	return func(entries []schedule.Entry, nested bool) []schedule.Entry {
		var kept []schedule.Entry
		place := map[string]float64{}
		complete := completeTechnique(entries)
		for _, entry := range entries {
			r := rand.New(rand.NewPCG(seed, crc64.Checksum([]byte(entry.Name), nameTable)))
			w := &watched{wrapped: wrapped{entry.Technique}, name: entry.Name, forced: r.IntN(4) == 0}
			w.forced = w.forced || entry.Name == favoured
			w.slice = []monitor.Work{1, 10, 100}[r.IntN(3)] * monitor.Microsecond
			if !nested {
				w.firings = f
				f.add(entry.Name, 0)
			}
			if !w.forced && r.IntN(2) == 0 && entry.Name != complete {
				continue
			}
			lowerThresholds(entry.Technique, r)
			if entry.Stages == schedule.BeforeRoot { // a stage that small problems skip
				entry.Stages, w.unpriced = schedule.AfterRoot, true
			}
			place[entry.Name] = r.Float64()
			if entry.Name == favoured {
				place[entry.Name] = -2
			} else if w.forced {
				place[entry.Name]--
			}
			entry.Technique = w
			kept = append(kept, entry)
		}
		slices.SortFunc(kept, func(a, b schedule.Entry) int { return cmp.Compare(place[a.Name], place[b.Name]) })
		return kept
	}
}

// completeTechnique names one that finishes any proof, or hands it over, and so must not be dropped.
func completeTechnique(entries []schedule.Entry) string {
	for _, entry := range entries {
		if entry.Name == "bblp" || entry.Name == "paper" {
			return entry.Name
		}
	}
	return "mitm"
}

// lowerThresholds lets the techniques that are meant for large problems run on small ones.
func lowerThresholds(t technique.Technique, r *rand.Rand) {
	switch t := t.(type) {
	case *sifting.Sifting:
		t.CoreClasses = 2
	case *lns.Expanding:
		t.FirstCore = 2
	case *dp.Search:
		t.DiagramWidth = oneOf(r, 0, 2)
	case *bblp.Cutter:
		t.CutFirst = r.IntN(2) == 0
	}
}

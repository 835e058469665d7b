// Package assignment is branch and bound by Lagrangian relaxation, for instances whose items each load one machine, as
// in generalised assignment.
//
// Put a price u on each class in place of "take exactly one item". The instance then separates into one 0-1 knapsack
// for each machine, and Σu plus the knapsacks' optima bounds every choice (Fisher, Jaikumar and Van Wassenhove). That
// is far tighter than the linear relaxation, since no knapsack takes part of an item. A machine's other dimensions, and
// those that machines share, are priced too. Prices and gains are integers, rounded towards a higher bound; floating
// point only chooses them.
//
// The search works in rounds, with targets that fall from the bound (Posta, Ferland and Michelon). A high target lets
// the knapsacks' tables fix most items, and a round that finds nothing proves a bound.
package assignment

import (
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Search is the technique.
type Search struct {
	job     *technique.Job
	model   model
	orbital *orbital
	workers []*worker
	spent   monitor.Work

	root       node
	rootSteps  int
	rootPriced bool // the root's prices are final
	round      round
	targets    technique.Targets
}

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	in := job.Instance
	*s = Search{job: job}
	userDims := in.Dims() - in.Cuts
	if userDims < 2 || in.Classes() == 0 || in.Items() > maxItems {
		return false
	}
	// Yes-or-no classes that load several dimensions offer no choice of machine.
	loads := in.TypicalLoads()
	offersMachines := loads <= 1 || 2*in.Items() >= 5*in.Classes()
	return offersMachines && loads <= float64(min(2*maxLoads, (userDims+1)/2))
}

// Release drops the tables.
func (s *Search) Release() { *s = Search{} }

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) (report technique.Report) {
	job := s.job
	if s.workers == nil {
		report.Work = s.setupWork()
		report.Done = !s.prepare(budget.Memory)
		if report.Done {
			return report
		}
	}
	for len(s.workers) < budget.Workers && int64(len(s.workers)+1)*s.workerBytes() <= budget.Memory/2 {
		s.workers = append(s.workers, newWorker(job, &s.model, s.orbital))
	}
	workers := s.workers[:min(len(s.workers), budget.Workers)]
	for report.Work < budget.Work && !job.Over() {
		if s.rootPriced {
			report.Work += s.search(workers, budget.Work-report.Work)
		} else {
			report.Work += s.priceRoot()
		}
	}
	for _, w := range workers {
		job.Control.Count(w.counts)
		w.counts = monitor.Counters{}
	}
	s.spent += report.Work
	report.Done = s.round.bytes()+int64(len(s.workers))*s.workerBytes() > budget.Memory
	if report.Done {
		s.Release()
	}
	return report
}

func (s *Search) setupWork() monitor.Work {
	return int64(setupItemWork*s.job.Instance.Items() + setupWeightWork*len(s.job.Instance.Weight))
}

// workerBytes is about what a worker holds: its table and its entries.
func (s *Search) workerBytes() int64 {
	return int64(4*tableCells(&s.model) + 130*s.job.Instance.Items())
}

// prepare sets up the root, and reports whether the instance suits the search.
func (s *Search) prepare(memory int64) bool {
	job, in := s.job, s.job.Instance
	// Pricing the digits of counts one by one gives a weak bound, and the tree treats counts whole.
	var counts flat.Counts
	if counts.Find(in) && 2*counts.Digits() > in.Classes() {
		return false
	}
	if !s.model.set(in, job.Prices) || s.workerBytes() > memory {
		return false
	}
	s.orbital = new(orbital)
	if job.Symmetry && !job.EnumerateAll {
		s.orbital.set(job.Orbits.Bins.Orbits)
	}
	s.root = node{
		choice: slices.Repeat([]int32{none}, in.Classes()), live: make([]int32, in.Items()),
		prices: s.model.firstPrices(job.Prices),
	}
	for j := range s.root.live {
		s.root.live[j] = int32(j)
	}
	w := newWorker(job, &s.model, s.orbital)
	s.workers = []*worker{w}
	if !w.enter(&s.root) {
		job.Incumbent.Close()
	} else if w.volume.begin(&w.relaxation, rootSettings) {
		w.offer(w.taken)
	}
	return true
}

// priceRoot takes one step of the volume algorithm at the root.
func (s *Search) priceRoot() monitor.Work {
	w := s.workers[0]
	v := &w.volume
	if v.step(&w.relaxation, rootDecrease*s.model.grain) {
		w.offer(w.taken)
	}
	bound := w.settled + w.unscaled(v.bound)
	s.job.Incumbent.TightenBound(bound)
	s.rootSteps++
	s.rootPriced = v.stepFactor < rootSettings.stepFactor/rootStepShrink || s.rootSteps == maxRootSteps
	if s.rootPriced {
		v.store(&w.relaxation)
		s.targets = technique.NewTargets(bound, max(1, w.unscaled(int64(s.model.grain))))
	}
	return w.spent()
}

// search goes on with the round, or begins the next.
func (s *Search) search(workers []*worker, work monitor.Work) monitor.Work {
	inc, r := s.job.Incumbent, &s.round
	if len(r.open) == 0 {
		r.target = s.targets.Next(inc)
		r.open = append(r.open, s.root.clone())
	}
	spent := r.run(workers, work)
	s.targets.Spent += spent
	if len(r.open) == 0 && s.orbital.trusted() {
		inc.TightenBound(r.target - 1)
		s.targets.Finish(r.target)
	}
	return spent
}

// Expect implements technique.Technique.
func (s *Search) Expect(goal int64) technique.Forecast {
	if s.workers == nil {
		setup := s.setupWork()
		if s.job.HasCounts() {
			setup += countsDelay
		}
		return technique.Forecast{ProofWork: technique.Unknown, SetupWork: float64(setup)}
	}
	if !s.rootPriced {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	spent, forecast := float64(s.spent), s.targets.Forecast(goal+1)
	if s.job.Incumbent.Bound() < s.targets.Proved-1 { // another technique has the better bound
		return technique.Forecast{ProofWork: behindPenalty * (spent + forecast)}
	}
	// The rounds end at the optimum, which is usually far above a low goal. The longer they take, the less the forecast
	// counts on that.
	optimistic := spent * max(1, spent/float64(optimismWork))
	return technique.Forecast{ProofWork: spent + min(forecast, optimistic)}
}

// Package multiknapsack is the exact search for multiple knapsack and bin packing problems. In these a class is an
// object, with the same profit and size in whichever bin it goes.
//
// Whatever fits the bins also fits one knapsack with all their capacity, the surrogate relaxation (Martello and Toth;
// Pisinger). So the search lists the subsets that fit that knapsack, from the most profitable down, and tries to pack
// each into the bins. The first that packs is optimal, and the bound falls as the others are refuted.
//
// A subset that takes too long to decide keeps the bound from falling. A pass goes on below it for a while, in search
// of a good choice. The next pass begins again at that subset, with twice the effort.
package multiknapsack

import (
	"math"
	"math/rand/v2"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
)

// Search is the technique.
type Search struct {
	job       *technique.Job
	model     model
	surrogate surrogate
	packers   []*packer

	top            int64 // the surrogate knapsack's bound
	floor          int64 // the pass has listed every subset from this profit up, apart from the open window's
	bestUndecided  int64 // the best profit among the pass's undecided subsets, or none
	undecidedCount int   // how many there are
	passes         int
	tried          int64 // subsets, in all passes
	spent          monitor.Work

	inWindow  bool
	nextFloor int64    // the open window's least profit
	subsets   []subset // the batch
}

// Start implements technique.Technique. The search skips dominated choices, so it cannot list them all.
func (s *Search) Start(job *technique.Job) bool {
	*s = Search{job: job}
	in := job.Instance
	if job.EnumerateAll || in.Dims()-in.Cuts < 2 || in.Classes() == 0 {
		return false
	}
	// All the items of a class that load a bin must have one profit. A few classes rule out most other instances.
	for i := range min(in.Classes(), sampleClasses) {
		profit := int64(none)
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			dims, weights := in.Column(j)
			for at, k := range dims {
				if weights[at] == 0 || int(k) >= in.Dims()-in.Cuts {
					continue
				}
				if profit != none && profit != in.Profit[j] {
					return false
				}
				profit = in.Profit[j]
			}
		}
	}
	return in.Items() >= 2*in.Classes() && 2*in.TypicalLoads() <= float64(in.Dims()-in.Cuts)
}

// Release drops the tables.
func (s *Search) Release() { *s = Search{} }

// Run implements technique.Technique.
func (s *Search) Run(budget technique.Budget) (report technique.Report) {
	job := s.job
	if s.surrogate.model == nil {
		report.Work = setupWork * int64(len(job.Instance.Weight))
		report.Done = !s.prepare()
		if report.Done {
			return report
		}
	}
	for len(s.packers) < budget.Workers {
		s.packers = append(s.packers, newPacker(&s.model, job.Control, budget.Memory/int64(4*budget.Workers)))
	}
	for report.Work < budget.Work && !job.Over() {
		report.Work += s.step(budget)
	}
	s.spent += report.Work
	return report
}

// prepare reports whether the instance suits the search.
func (s *Search) prepare() bool {
	job := s.job
	var equal [][]symmetry.Bin
	if job.Symmetry {
		equal = job.Orbits.Bins.Orbits
	}
	if !s.model.set(job.Instance, equal) {
		return false
	}
	if !s.surrogate.price(&s.model, job.Tier) {
		job.Incumbent.Close()
		return false
	}
	s.top = s.surrogate.bound()
	s.floor, s.bestUndecided = s.top+1, none
	job.Incumbent.TightenBound(s.top)
	return true
}

// step decides a batch of subsets, and moves on to the next window or pass if that is due.
func (s *Search) step(budget technique.Budget) (work monitor.Work) {
	inc, relaxed := s.job.Incumbent, &s.surrogate
	relaxed.work = 0
	if !s.inWindow {
		s.floor = min(s.floor, inc.Bound()+1)
		// Windows of profit double until one has a subset. Then they widen more slowly, as the subsets multiply.
		width := s.top - s.floor + 1
		if s.tried > 0 {
			width /= 4
		}
		s.nextFloor = max(s.floor-max(1, width), inc.Cutoff())
		s.inWindow = true
		relaxed.open(s.nextFloor, s.floor-1, int(min(maxTableCells, budget.Memory/16)))
	}
	batch := 1
	if budget.Workers > 1 {
		each := budget.Work / int64(budget.Workers) / s.effort()
		batch = budget.Workers * int(max(1, min(each, maxBatch)))
	}
	s.subsets = s.subsets[:0]
	for len(s.subsets) < batch {
		chosen, ok := relaxed.next(inc.Cutoff(), budget.Work)
		if !ok {
			break
		}
		s.subsets = append(s.subsets, chosen)
	}
	work = relaxed.work + s.decide(s.packers[:budget.Workers])
	if s.job.Control.Stopped() { // so some subsets may not have been tried
		return work
	}
	if relaxed.place == none {
		s.floor, s.inWindow = s.nextFloor, false
		inc.TightenBound(max(s.bestUndecided, s.floor-1))
	}
	if s.bestUndecided >= inc.Cutoff() &&
		(s.undecidedCount > undecidedPerPass*(s.passes+1) || s.floor <= inc.Cutoff()) {
		s.floor = max(s.floor, s.bestUndecided+1)
		s.inWindow = false
		s.bestUndecided = none
		s.undecidedCount = 0
		s.passes++
	}
	return work
}

// effort is what a subset gets in this pass.
func (s *Search) effort() monitor.Work { return s.model.firstEffort() << min(s.passes, maxDoublings) }

// decide tries the batch on all workers. After the first pass, spare workers try its subsets in other orders.
func (s *Search) decide(packers []*packer) (work monitor.Work) {
	if len(s.subsets) == 0 {
		return 0
	}
	job, tasks := s.job, len(s.subsets)
	if s.passes > 0 {
		tasks = max(tasks, len(packers))
	}
	verdicts := make([]verdict, tasks)
	monitor.FanOut(min(len(packers), tasks), min(len(packers), tasks), func(worker int) {
		p := packers[worker]
		for task := worker; task < tasks; task += len(packers) {
			chosen := s.subsets[task%len(s.subsets)]
			if chosen.profit < job.Incumbent.Cutoff() || !job.Control.CountNodes(1) {
				continue
			}
			verdicts[task] = p.decide(chosen, s.effort(), rand.New(rand.NewPCG(uint64(s.tried), uint64(task))))
			if verdicts[task] == packed && !s.offer(p.packing) {
				verdicts[task] = undecided
			}
		}
	})
	for task := tasks - 1; task >= 0; task-- {
		if first := task % len(s.subsets); first != task {
			verdicts[first] = max(verdicts[first], verdicts[task])
		} else if profit := s.subsets[task].profit; verdicts[task] == undecided && profit >= job.Incumbent.Cutoff() {
			s.bestUndecided = max(s.bestUndecided, profit)
			s.undecidedCount++
		}
	}
	s.tried += int64(len(s.subsets))
	for _, p := range packers {
		job.Control.Count(monitor.Counters{FixedBySymmetry: p.skipped})
		work += p.work
		p.work = 0
		p.nextPoll = 0
		p.skipped = 0
	}
	return work
}

// offer shows the incumbent a packing, and reports whether it fits, which only a cut could prevent.
func (s *Search) offer(packing []placement) bool {
	_, fits := s.job.Offer(s.model.choice(packing), make([]int64, s.job.Instance.Dims()))
	return fits
}

// Expect implements technique.Technique.
func (s *Search) Expect(goal int64) technique.Forecast {
	if s.spent < trialWork {
		return technique.Forecast{ProofWork: technique.Unknown}
	}
	reached := max(s.bestUndecided+1, s.floor)
	growth := math.Pow(float64(s.top-goal+1)/float64(max(1, s.top-reached+2)), forecastPower)
	if reached > s.top { // the first subset decides
		growth = 4
	}
	if s.job.Incumbent.Bound() < reached-1 { // another technique has the better bound
		growth *= behindPenalty
	}
	return technique.Forecast{ProofWork: max(1.5, growth) * float64(s.spent), SetupWork: float64(s.effort())}
}

// Package greedy builds a choice without a root: it takes each class's lightest item, and then the changes that gain
// most for their weight, as long as they fit. So even a solve that is stopped during a long root has a choice, if a
// plain one fits. It proves nothing.
package greedy

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Search is the technique. It runs only while there is no choice.
type Search struct{ job *technique.Job }

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	s.job = job
	return job.Incumbent.Profit() == incumbent.NoProfit && !job.EnumerateAll && !job.Instance.Overfull()
}

// The work for each item and each weight, and the memory for each item.
const itemWork, weightWork, itemBytes = 100, 3, 16

func (s *Search) work() monitor.Work {
	return monitor.Work(itemWork*s.job.Instance.Items() + weightWork*len(s.job.Instance.Weight))
}

// Expect implements technique.Technique.
func (s *Search) Expect(int64) technique.Forecast {
	bytes := float64(itemBytes * s.job.Instance.Items())
	return technique.Forecast{ProofWork: technique.Unknown, SetupWork: float64(s.work()), Bytes: bytes}
}

// upgrade is a change from a class's lightest item to a more profitable one.
type upgrade struct {
	class, item int32
	efficiency  float32 // the gain for each unit of size
}

// lightest returns the choice of the items of least size, and the upgrades from it. An item's size is the sum
// of the shares of the capacities that it takes.
func lightest(in *flat.Instance) (choice []int32, upgrades []upgrade) {
	choice, upgrades = make([]int32, in.Classes()), make([]upgrade, 0, in.Items())
	sizes := make([]float32, in.Items())
	for i := range choice {
		choice[i] = in.Start[i]
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			dims, weights := in.Column(j)
			for at, k := range dims {
				sizes[j] += float32(weights[at]) / float32(in.Capacity[k]+1)
			}
			if sizes[j] < sizes[choice[i]] {
				choice[i] = j
			}
		}
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			if gain := in.Profit[j] - in.Profit[choice[i]]; gain > 0 {
				upgrades = append(upgrades, upgrade{int32(i), j, float32(gain) / (sizes[j] - sizes[choice[i]] + 1e-12)})
			}
		}
	}
	return choice, upgrades
}

// Run implements technique.Technique.
func (s *Search) Run(technique.Budget) technique.Report {
	if s.job.Incumbent.Profit() != incumbent.NoProfit {
		return technique.Report{Done: true}
	}
	in, report := s.job.Instance, technique.Report{Work: s.work(), Done: true}
	choice, upgrades := lightest(in)
	spare := make([]int64, in.Dims())
	if _, fits := in.Evaluate(choice, spare); !fits {
		return report
	}
	slices.SortFunc(upgrades, func(a, b upgrade) int { return cmp.Compare(b.efficiency, a.efficiency) })
	for _, u := range upgrades {
		if in.Profit[u.item] <= in.Profit[choice[u.class]] {
			continue
		}
		dims, weights := in.Column(choice[u.class])
		for at, k := range dims {
			spare[k] += weights[at]
		}
		if in.Fits(u.item, spare) {
			choice[u.class] = u.item
		}
		in.Subtract(spare, choice[u.class])
	}
	s.job.Offer(choice, spare)
	return report
}

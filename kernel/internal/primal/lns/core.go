package lns

import (
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// coreNeighbourhood frees classes of the core at random. It prefers those in which another item is cheap, and those
// in which the choice differs from the relaxation, as RINS does (Danna, Rothberg and Le Pape, "Exploring relaxation
// induced neighborhoods to improve MIP solutions", 2005).
type coreNeighbourhood struct {
	core       core.Core
	bound      float64   // the relaxation's value
	regrets    []float64 // by class of the core: the least reduced cost of an item other than the base's
	sorted     []float64 // the same, rising
	random     bool
	fractional int // classes
}

func newCoreNeighbourhood(job *technique.Job, random bool) *coreNeighbourhood {
	n := &coreNeighbourhood{bound: job.Root.Value(), random: random}
	fractional := map[int32]bool{}
	for _, f := range job.Root.Fractions() {
		class, _, _ := job.Root.Group(job.Root.GroupOf(f.Column))
		fractional[class] = true
	}
	n.fractional = len(fractional)
	const tie = 1e-6 // puts the fractional classes before others that have no regret
	c := &n.core
	c.Select(job.Instance, job.Root, coreItems)
	for i := range c.Classes() {
		regret := math.Inf(1)
		for _, o := range c.Options[c.First[i]+1 : c.First[i+1]] {
			regret = min(regret, o.Cost)
		}
		if !fractional[c.Options[c.First[i]].Class] {
			regret += tie
		}
		n.regrets = append(n.regrets, regret)
	}
	n.sorted = slices.Sorted(slices.Values(n.regrets))
	return n
}

// draw frees the classes of least regret, or at random each with odds of about one over its regret.
func (n *coreNeighbourhood) draw(w *worker) (keep func(class, item int32) bool) {
	c := &n.core
	var selector core.Selector
	selector.Begin(int(w.size))
	for i, regret := range n.regrets {
		class := c.Options[c.First[i]].Class
		if w.choice[class] != c.Base[class] {
			regret = 0
		}
		if n.random {
			// A part of the marginal class's regret is added, or the classes without any would always be drawn.
			regret += (n.sorted[min(int(w.size), len(n.sorted)-1)] + 1e-6) / 4
			regret *= w.random.ExpFloat64()
		}
		selector.Add(class, float32(regret))
	}
	w.spent += int64(drawWork * len(n.regrets))
	classes, _ := selector.Finish()
	for _, class := range classes {
		w.unfix(class)
	}

	prices, gap := w.search.job.Prices, n.bound-float64(w.profit)
	return func(class, item int32) bool { // a better choice has no item whose reduced cost exceeds the gap
		return core.ReducedProfit(w.in, prices, c.Base[class])-core.ReducedProfit(w.in, prices, item) <= gap
	}
}

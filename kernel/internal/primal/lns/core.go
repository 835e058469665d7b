package lns

import (
	"math"

	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// coreNeighbourhood frees the classes in which the choice differs from the relaxation, as RINS does (Danna, Rothberg
// and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions", 2005), and then those in which
// another item is cheapest.
type coreNeighbourhood struct {
	core       core.Core
	bound      float64   // the relaxation's value
	regrets    []float64 // by class of the core: the least reduced cost of an item other than the base's
	fractional int       // classes
}

func newCoreNeighbourhood(job *technique.Job) *coreNeighbourhood {
	n := &coreNeighbourhood{bound: job.Root.Value()}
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
	return n
}

// draw frees the classes of least regret.
func (n *coreNeighbourhood) draw(w *worker) (keep func(class, item int32) bool) {
	c := &n.core
	var selector core.Selector
	selector.Begin(int(w.size))
	for i, regret := range n.regrets {
		class := c.Options[c.First[i]].Class
		if w.choice[class] != c.Base[class] {
			regret = 0
		}
		selector.Add(class, float32(regret))
	}
	w.spent += int64(drawWork * len(n.regrets))
	classes, _ := selector.Finish()
	for _, class := range classes {
		w.unfix(class)
	}

	prices, gap := w.job.Prices, n.bound-float64(w.profit)
	return func(class, item int32) bool { // a better choice has no item whose reduced cost exceeds the gap
		return core.ReducedProfit(w.in, prices, c.Base[class])-core.ReducedProfit(w.in, prices, item) <= gap
	}
}

package bblp

import (
	"math"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
)

// offerer checks rounded solutions in integers, and gives those that fit to the incumbent. Each goroutine needs its
// own.
type offerer struct {
	spare    []int64
	counts   []float64
	values   []int64
	spelling technique.Spelling
}

// offer rounds the solution of a simplex of the tree's job, and returns the work that it took.
func (o *offerer) offer(t *Tree, s *lp.Simplex) monitor.Work {
	in, choice := t.Instance, s.Round()
	work := int64(len(choice) * (offerClassWork + len(in.Weight)/in.Items()))
	if t.condensed == nil {
		o.spare = buffer.Sized(o.spare, in.Dims())
		t.Offer(choice, o.spare)
		return work
	}
	o.counts, o.values = s.Counts(o.counts[:0]), o.values[:0]
	for class, count := range o.counts {
		o.values = append(o.values, int64(min(max(0, math.Round(count)), float64(in.Copies[class]))))
	}
	return work + t.condensed.OfferCounts(choice, o.values, &o.spelling)
}

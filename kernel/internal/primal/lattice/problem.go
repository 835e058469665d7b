package lattice

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/lp"
)

// groupProblem is the rounded relaxation, and the ways to change it. Its vectors have an entry for each tight
// dimension: a weight times that dimension's price.
type groupProblem struct {
	*technique.Condensed

	choice []int32
	values []int64   // by count
	spare  []float64 // that the choice leaves
	bound  float64

	basics  []int32 // the counts that span the lattice
	basis   basis
	spacing float64
	moves   []move // by rising cost
}

// move gives one copy of a class another item.
type move struct {
	cost                float64 // for the order of the search
	signature           signature
	class, item, copies int32
	loss                float64 // its reduced cost
	weights             []float64
}

// pose reads the relaxation of a job with counts. It reports whether that has as many counts between their ends as
// tight dimensions, so that no other class is fractional.
func (p *groupProblem) pose(job *technique.Job) (work monitor.Work, ok bool) {
	p.Condensed, work = job.Condense()
	if p.Condensed == nil || job.Over() {
		return work, false
	}
	in, root := p.Instance, p.Root
	var tight []int
	for k := range in.Dims() {
		if root.Price(k) > 0 {
			tight = append(tight, k)
		}
	}
	p.choice, p.bound = slices.Clone(root.Round()), root.Value()
	p.values, p.basics = p.values[:0], p.basics[:0]
	for class, value := range root.Counts(nil) {
		const tolerance = 1e-6
		p.values = append(p.values, int64(math.Round(value)))
		if value > tolerance && value < float64(in.Copies[class])-tolerance {
			p.basics = append(p.basics, int32(class))
		}
	}
	if len(tight) < 2 || len(tight) > maxDims || len(p.basics) != len(tight) {
		return work, false
	}

	change := func(from, to int32) (weights []float64) {
		for _, k := range tight {
			weights = append(weights, root.Price(k)*float64(in.At(to, k)-in.At(from, k)))
		}
		return weights
	}
	var vectors [][]float64
	for _, class := range p.basics {
		vectors = append(vectors, change(2*class, 2*class+1))
	}
	work += int64(p.basis.reduce(vectors) * 6 * len(tight) * len(tight))
	p.spacing = p.basis.spacing()
	p.spare = p.spare[:0]
	for _, k := range tight {
		p.spare = append(p.spare, root.Price(k)*float64(p.spareIn(k)))
	}
	p.listMoves(root, change)
	return work + int64(4*len(p.moves)*len(tight)*len(tight)), p.spacing > 0 && !math.IsInf(p.spacing, 1)
}

// spareIn returns the capacity that the rounded relaxation leaves in a dimension.
func (p *groupProblem) spareIn(k int) int64 {
	in := p.Instance
	spare := in.Capacity[k]
	for class, value := range p.values {
		first := in.Start[class]
		spare -= (int64(in.Copies[class])-value)*in.At(first, k) + value*in.At(first+1, k)
	}
	for _, item := range p.choice[len(p.values):] {
		spare -= in.At(item, k)
	}
	return spare
}

// listMoves finds the cheapest moves of the classes that are not basic.
func (p *groupProblem) listMoves(root *lp.Simplex, change func(from, to int32) []float64) {
	p.moves = p.moves[:0]
	for g := range root.Groups() {
		class, first, end := root.Group(g)
		for column := first; column < end && !slices.Contains(p.basics, class); column++ {
			if item := root.Item(column); item != p.choice[class] {
				loss := root.ReducedCost(column)
				p.moves = append(p.moves, move{
					cost: max(loss, minCost*p.spacing), loss: loss, class: class, item: item,
					copies: root.Copies(column),
				})
			}
		}
	}
	slices.SortStableFunc(p.moves, func(a, b move) int { return cmp.Compare(a.loss, b.loss) })
	p.moves = p.moves[:min(len(p.moves), maxMoves)]
	multiples := make([]float64, len(p.basics))
	for at := range p.moves {
		m := &p.moves[at]
		m.weights = change(p.choice[m.class], m.item)
		p.basis.express(slices.Clone(m.weights), multiples, false)
		m.signature = -signatureOf(multiples)
	}
}

package split

import (
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/pipeline"
	"github.com/mmkp/mmkp/kernel/internal/engine/search"
	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/exact/bblp"
	"github.com/mmkp/mmkp/kernel/internal/exact/mitm"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/presolve"
)

// More boxes in a region even out the work, but each is solved afresh. The numbers were set by hand.
const (
	maxBoxesPerRegion = 32
	maxBitsInAll      = 1 << 28 // of all the boxes of a split
	// Boxes that are cut without a tree differ more in their work.
	minDealtPerRegion, maxDealtPerRegion = 8, 256
)

// Engine is what cutting and searching need of a solve.
type Engine struct {
	Pipeline *pipeline.Pipeline
	Solve    solutions.Solver
}

// Cut divides among the regions all that can beat the pool's best choice and is within a bound. The regions are
// shares of the meet's rounds if that is asked for and suits the problem, and otherwise sets of boxes.
func (e Engine) Cut(pool *solutions.Pool, regions []Region, bound decimal.Number, meets bool) {
	if meets {
		rounds := e.designRounds(pool, bound, len(regions))
		if rounds != nil {
			for i := range regions {
				regions[i].Shared = rounds
			}
			return
		}
	}
	e.cutTree(pool, regions)
}

// beginUnreduced starts a search of the instance that shared rounds are designed for: the problem as
// scaled, with its profits divided. Presolve may change between releases, so it plays no part.
func (e Engine) beginUnreduced(pool *solutions.Pool) *search.Search {
	settings := e.Pipeline.Settings
	settings.Presolve, settings.Symmetry = false, false
	s := e.Pipeline.Begin(pipeline.Pass{Pool: pool}, settings)
	if s != nil {
		presolve.DivideProfits(&s.Instance)
		s.Presolve()
	}
	return s
}

func (e Engine) designRounds(pool *solutions.Pool, bound decimal.Number, shares int) *mitm.SharedRounds {
	s := e.beginUnreduced(pool)
	if s == nil {
		return nil
	}
	defer e.Pipeline.End()
	s.SolveRoot()
	if s.Over() {
		return nil
	}
	var m mitm.Search
	m.Start(s.Job())
	highest := s.Instance.AtLeast(e.Pipeline.Scaler.Profit(bound)+1) - 1
	return m.DesignRounds(highest, shares, e.Pipeline.Budget(monitor.Unlimited))
}

// cutTree deals the open nodes of a best-first tree to the regions, back and forth, so
// that each gets boxes of every size.
func (e Engine) cutTree(pool *solutions.Pool, regions []Region) {
	p, offsets := pool.Problem, pool.Problem.Offsets()
	s := e.Pipeline.Begin(pipeline.Pass{Pool: pool}, e.Pipeline.Settings)
	if s == nil { // a tree on rounded numbers might prune the optimum
		dealItems(offsets, regions)
		return
	}
	defer e.Pipeline.End()
	s.Prepare()
	if s.Over() {
		return
	}
	var tree bblp.Tree
	tree.Start(s.Job())
	boxBits := offsets[len(p.Classes)] + 1
	perRegion := max(1, min(maxBoxesPerRegion, maxBitsInAll/len(regions)/boxBits))
	for turn, snapshot := range tree.Frontier(perRegion * len(regions)) {
		b := newBox(offsets)
		s.Instance.EachLabel(snapshot.Has, func(class int, label int32) {
			if label < 0 {
				label = int32(len(p.Classes[class].Items))
			}
			b.add(offsets[class] + int(label))
		})
		at := turn % (2 * len(regions))
		at = min(at, 2*len(regions)-1-at)
		regions[at].Boxes = append(regions[at].Boxes, b)
	}
}

// dealItems makes a box for each way to choose in the first few classes, and deals them to the regions in turn.
func dealItems(offsets []int, regions []Region) {
	classes, boxes := 0, 1
	for ; classes < len(offsets)-1 && boxes < minDealtPerRegion*len(regions); classes++ {
		size := offsets[classes+1] - offsets[classes]
		if classes > 0 && boxes*size > maxDealtPerRegion*len(regions) {
			break
		}
		boxes *= size
	}
	for turn := range boxes {
		b, digits := newBox(offsets), turn
		for class := range classes {
			size := offsets[class+1] - offsets[class]
			b.add(offsets[class] + digits%size)
			digits /= size
		}
		for bit := offsets[classes]; bit < offsets[len(offsets)-1]; bit++ {
			b.add(bit)
		}
		regions[turn%len(regions)].Boxes = append(regions[turn%len(regions)].Boxes, b)
	}
}

package kernel

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/mmkp/mmkp/kernel/internal/presolve"
	"github.com/mmkp/mmkp/kernel/internal/search"
)

// MaxParts is the most parts that [Split] makes.
const MaxParts = 1 << 14

// PartID says which part of which split something belongs to.
type PartID struct {
	Split string `json:"split"` // the same for all parts of one call of Split
	Index int    `json:"index"` // from 0
	Count int    `json:"count"`
}

// Part is a share of the search of one problem. Store it as JSON, unchanged.
type Part struct {
	PartID
	// Start is the best choice known at the split, which the part need only beat.
	Start []int `json:"start"`
	// Bound is the whole problem's at the split, or nil if that is infeasible.
	Bound *Number `json:"bound"`
	// Region is what to search, in a form private to this package.
	Region json.RawMessage `json:"region"`
	// Digest ties the fields above to each other and to the problem.
	Digest string `json:"digest"`
}

// region is the boxes of a tree's frontier, or a share of the meet's rounds.
type region struct {
	Boxes  []box          `json:"boxes,omitempty"`
	Ladder *search.Ladder `json:"ladder,omitempty"`
}

// box is a bitset of the items that may be taken: for each class in order its items,
// and then, if it is optional, a bit for leaving it empty.
type box []byte

// Split cuts a problem into parts that can be solved on separate machines by
// [SolvePart], and whose results [Merge] joins.
//
// It first solves for as long as the options' limits allow, so set one: the better
// the choice that this finds, the less the parts have to do. If it ends in a proof,
// the parts are empty. Otherwise they are shares of the meet's partitions, which
// divide its table as well as its probes, or sets of subtrees below orbital
// branches, as options.Method says or, by default, as suited that first solve.
func Split(ctx context.Context, problem Problem, count int, options Options) ([]Part, Result, error) {
	if count < 1 || count > MaxParts {
		return nil, Result{}, fmt.Errorf("the number of parts is %d; it must be from 1 to %d", count, MaxParts)
	}
	options.Gap = 0
	s := new(Solver)
	result, err := s.Solve(ctx, problem, options)
	if err != nil {
		return nil, result, err
	}
	regions := make([]region, count)
	if result.Status != Optimal && result.Status != Infeasible {
		meets := options.Method == MethodMeet || options.Method == MethodAuto && s.search.MeetLeads()
		options.TimeLimit, options.NodeLimit, options.Start, options.Progress = 0, 0, result.Choice, nil
		// Cutting is quick, and must not be stopped halfway.
		if err := s.begin(context.WithoutCancel(ctx), problem, options, nil); err != nil {
			return nil, result, err
		}
		if !meets || !s.cutRounds(regions, problem.gain(*result.Bound)) {
			s.cutTree(regions)
		}
		if s.ledger.choice != nil {
			result.Choice, result.Objective = s.ledger.choice, &s.ledger.evaluation.Objective
			result.Status, result.Items, result.Usage = Feasible, problem.itemNames(result.Choice), s.ledger.evaluation.Usage
		}
	}
	parts, err := sealParts(&problem, regions, result)
	return parts, result, err
}

// cutRounds gives each region the same rounds of the meet, if that suits.
func (s *Solver) cutRounds(regions []region, bound Number) bool {
	if !s.flatten(&s.problem) {
		return false
	}
	presolve.DivideProfits(&s.search.Instance)
	s.host.pass = s.direct()
	settings := s.settings(s.host.pass)
	settings.Presolve, settings.Symmetry = false, false
	s.search.Begin(settings)
	ladder := s.search.Ladder(bound.floorInUnits(s.scaler.valueExponent()))
	if ladder == nil {
		return false
	}
	s.collect()
	for i := range regions {
		regions[i].Ladder = ladder
	}
	return true
}

// cutTree deals the frontier of a best-first tree to the regions, back and forth, so
// that each gets boxes of every size.
func (s *Solver) cutTree(regions []region) {
	p, in := &s.problem, &s.search.Instance
	offsets := p.boxOffsets()
	bits := offsets[len(p.Classes)]
	if !s.flatten(p) { // a rounded problem's tree proves too little to cut by
		dealItems(p, regions)
		return
	}
	s.host.pass = s.direct()
	settings := s.settings(s.host.pass)
	settings.Method = search.Tree
	s.search.Begin(settings)
	perRegion := max(1, min(32, 1<<28/len(regions)/(bits+1)))
	for turn, snapshot := range s.search.Frontier(perRegion * len(regions)) {
		b := make(box, (bits+7)/8)
		in.EachLabel(snapshot.Has, func(class int, label int32) {
			if label < 0 {
				label = int32(len(p.Classes[class].Items))
			}
			b.add(offsets[class] + int(label))
		})
		at := turn % (2 * len(regions))
		at = min(at, 2*len(regions)-1-at)
		regions[at].Boxes = append(regions[at].Boxes, b)
	}
	s.collect()
}

// dealItems cuts by the items of the first few classes, in turn.
func dealItems(p *Problem, regions []region) {
	offsets := p.boxOffsets()
	classes, boxes := 0, 1
	for ; classes < len(p.Classes) && boxes < 8*len(regions); classes++ {
		size := offsets[classes+1] - offsets[classes]
		if classes > 0 && boxes*size > 256*len(regions) {
			break
		}
		boxes *= size
	}
	for turn := range boxes {
		b, digits := make(box, (offsets[len(p.Classes)]+7)/8), turn
		for class := range classes {
			size := offsets[class+1] - offsets[class]
			b.add(offsets[class] + digits%size)
			digits /= size
		}
		for bit := offsets[classes]; bit < offsets[len(p.Classes)]; bit++ {
			b.add(bit)
		}
		regions[turn%len(regions)].Boxes = append(regions[turn%len(regions)].Boxes, b)
	}
}

func (b box) add(bit int) { b[bit/8] |= 1 << (bit % 8) }

func (b box) has(bit int) bool { return bit/8 < len(b) && b[bit/8]>>(bit%8)&1 == 1 }

// boxOffsets returns where each class starts in a box, and then its length.
func (p *Problem) boxOffsets() []int {
	offsets := make([]int, len(p.Classes)+1)
	for i, class := range p.Classes {
		if offsets[i+1] = offsets[i] + len(class.Items); class.Optional {
			offsets[i+1]++
		}
	}
	return offsets
}

func sealParts(p *Problem, regions []region, known Result) ([]Part, error) {
	parts, problemDigest, all := make([]Part, len(regions)), p.digest(), sha256.New()
	for i, r := range regions {
		text, err := json.Marshal(r)
		if err != nil {
			return nil, err
		}
		parts[i] = Part{PartID: PartID{Index: i, Count: len(parts)}, Start: known.Choice, Bound: known.Bound, Region: text}
		all.Write([]byte(parts[i].digest(problemDigest, r)))
	}
	split := hex.EncodeToString(all.Sum(nil)[:12])
	for i, r := range regions {
		parts[i].Split = split
		parts[i].Digest = parts[i].digest(problemDigest, r)
	}
	return parts, nil
}

// The digests below are part of the stored form, so what they cover must not change.

func (p *Problem) digest() string {
	hash := sha256.New()
	fmt.Fprintln(hash, p.Minimize)
	for _, d := range p.Dimensions {
		fmt.Fprintln(hash, d.Min, d.Max)
	}
	for _, class := range p.Classes {
		fmt.Fprintln(hash, class.Optional, len(class.Items))
		for _, item := range class.Items {
			fmt.Fprintln(hash, item.Value, item.Weights)
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// digest reads the region's values, not its text, so reformatting a file is harmless.
func (p *Part) digest(problem string, r region) string {
	hash := sha256.New()
	fmt.Fprintln(hash, problem, p.Split, p.Index, p.Count, p.Start, p.Bound)
	for _, b := range r.Boxes {
		fmt.Fprintf(hash, "%x\n", []byte(b))
	}
	if r.Ladder != nil {
		fmt.Fprintf(hash, "%x\n", r.Ladder.Prices)
		for _, d := range r.Ladder.Rounds {
			fmt.Fprintln(hash, d.Target, d.Hashed, d.Raised, d.Steps, d.Stairs)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

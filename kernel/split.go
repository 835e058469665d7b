package kernel

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
	"github.com/mmkp/mmkp/kernel/internal/query/split"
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
	// Start is the best choice known at the split, which the part need only beat. If the
	// problem has counts, it is in a form private to this package.
	Start []int `json:"start"`
	// Bound is the whole problem's at the split, or nil if that is infeasible.
	Bound *Number `json:"bound"`
	// Region is what to search, in a form private to this package.
	Region json.RawMessage `json:"region"`
	// Digest ties the fields above to each other and to the problem.
	Digest string `json:"digest"`
}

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
	s := new(Solver)
	options.Gap = 0
	if err := s.begin(ctx, problem, options, 1); err != nil {
		return nil, Result{}, err
	}
	result, err := s.solve()
	if err != nil {
		return nil, Result{}, err
	}
	if err := s.useStoredLowering(); err != nil {
		return nil, Result{}, err
	}
	regions := make([]split.Region, count)
	if !s.pool.Proved() {
		meets := options.Method == MethodMeet ||
			options.Method == MethodAuto && s.pipeline.Search.Leader() == monitor.PhaseMITM
		s.control.Reset(context.WithoutCancel(ctx), 0, 0) // cutting is quick, and must not be stopped halfway
		s.pool.OnReport = nil
		s.partsEngine().Cut(&s.pool, regions, *s.pool.Bound, meets)
		cut, err := s.result() // cutting may have found a better choice
		if err != nil {
			return nil, Result{}, err
		}
		if !s.pool.Proved() {
			cut.Stop = result.Stop
			cut.RoundingLoss = result.RoundingLoss
		}
		cut.Stats = result.Stats
		result = cut
	}
	parts, err := s.seal(regions, result.Bound)
	return parts, result, err
}

// useStoredLowering moves the pool to the lowering that parts refer to. That one is the same in every release,
// so a stored part keeps its meaning, while the one that a solve uses is free to improve.
func (s *Solver) useStoredLowering() error {
	stored, err := multiplicity.LowerStored(&s.problem)
	if err != nil {
		return err
	}
	old := s.lowering
	s.lowering = stored
	s.pool.Move(stored.Problem, func(choice []int) []int { return s.lowered(old.Lift(choice)) })
	return s.pool.Err
}

// seal makes a part of each region. The split's ID is a digest of them all.
func (s *Solver) seal(regions []split.Region, bound *Number) ([]Part, error) {
	parts := make([]Part, len(regions))
	problem := s.problemDigest()
	all := sha256.New()
	for index, region := range regions {
		parts[index] = Part{PartID: PartID{Index: index, Count: len(parts)}, Bound: bound}
		if best := s.pool.Best(); best != nil {
			parts[index].Start = best.Choice
		}
		all.Write([]byte(parts[index].digest(problem, region)))
	}
	id := hex.EncodeToString(all.Sum(nil)[:12])
	for index, region := range regions {
		text, err := json.Marshal(region)
		if err != nil {
			return nil, err
		}
		part := &parts[index]
		part.Split, part.Region = id, text
		part.Digest = part.digest(problem, region)
	}
	return parts, nil
}

func (s *Solver) problemDigest() string {
	return split.ProblemDigest(s.pool.Problem, len(s.problem.Dimensions))
}

func (p *Part) digest(problem string, r split.Region) string {
	return r.Digest(problem, p.Split, p.Index, p.Count, p.Start, p.Bound)
}

func (id PartID) valid() bool { return id.Index >= 0 && id.Index < id.Count && id.Count <= MaxParts }

func (s *Solver) partsEngine() split.Engine {
	s.pipeline.Settings = s.settings()
	return split.Engine{Pipeline: &s.pipeline, Solve: s.fill}
}

// SolvePart searches one part of the problem that it was split from. The options'
// limits apply to the part as a whole. Their Start is used if it betters the part's own.
func SolvePart(ctx context.Context, problem Problem, part Part, options Options) (PartResult, error) {
	s := new(Solver)
	if err := s.begin(ctx, problem, options, forPart); err != nil {
		return PartResult{}, err
	}
	var region split.Region
	pool := &s.pool
	err := json.Unmarshal(part.Region, &region)
	if err != nil || !part.valid() || part.Digest != part.digest(s.problemDigest(), region) {
		return PartResult{}, errors.New("the part is damaged, or was split from another problem")
	}
	if part.Start != nil {
		if err := pool.Problem.ValidateChoice(part.Start); err != nil {
			return PartResult{}, fmt.Errorf("the part's start: %w", err)
		}
		if !pool.Consider(slices.Clone(part.Start)) { // the region holds only what beats it
			return PartResult{}, errors.New("the part was cut from a choice that does not fit; split the problem again")
		}
	}
	pool.TightenBound(pool.Problem.GainOf(part.Bound.pointer()))
	if err := s.partsEngine().Search(pool, region, part.Index, part.Count); err != nil {
		return PartResult{}, fmt.Errorf("the part cannot be solved: %w", err)
	}
	r, err := s.result()
	if err != nil {
		return PartResult{}, err
	}
	return PartResult{
		PartID: part.PartID, Minimize: problem.Minimize, Done: pool.Proved(),
		Choice: r.Choice, Taken: r.Taken, Objective: r.Objective,
		Bound: r.Bound, SplitBound: part.Bound,
		Nodes: r.Stats.Nodes, Seconds: r.Stats.Elapsed.Seconds(),
	}, nil
}

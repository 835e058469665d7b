package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// PartResult is what one part found. Alone it proves nothing about the whole
// problem; pass it to [Merge]. It can be stored as JSON.
type PartResult struct {
	PartID
	Minimize bool `json:"minimize"`
	// Done says that searching the part further can gain nothing.
	Done bool `json:"done"`
	// Choice is the best found in the part, or the part's Start, or nil.
	Choice    []int   `json:"choice"`
	Objective *Number `json:"objective"`
	// Bound holds within the part, and SplitBound for the whole problem. Each is nil
	// where nothing fits.
	Bound      *Number `json:"bound"`
	SplitBound *Number `json:"split_bound"`
	Nodes      int64   `json:"nodes"`
	Seconds    float64 `json:"seconds"`
}

// SolvePart searches one part of the problem that it was split from. The options'
// limits apply to the part as a whole. Their Start is used if it betters the part's own.
func SolvePart(ctx context.Context, problem Problem, part Part, options Options) (PartResult, error) {
	s, began := new(Solver), time.Now()
	if err := s.begin(ctx, problem, options, nil); err != nil {
		return PartResult{}, err
	}
	var r region
	if json.Unmarshal(part.Region, &r) != nil || part.Digest != part.digest(problem.digest(), r) || !part.valid() {
		return PartResult{}, errors.New("the part is damaged, or was split from another problem")
	}
	l := &s.ledger
	if part.Start != nil {
		if err := problem.validateChoice(part.Start); err != nil {
			return PartResult{}, fmt.Errorf("the part's start: %w", err)
		}
		l.consider(slices.Clone(part.Start))
	}
	l.bounded = true
	if part.Bound != nil {
		l.bound = new(problem.gain(*part.Bound))
	}
	search := s.searchBoxes
	if r.Ladder != nil {
		search = s.searchShare
	}
	if err := search(r, part.PartID); err != nil {
		return PartResult{}, fmt.Errorf("the part cannot be solved: %w", err)
	}
	result := PartResult{
		PartID: part.PartID, Minimize: problem.Minimize, Done: l.proved(), Choice: l.choice, SplitBound: part.Bound,
		Nodes: s.control.Nodes(), Seconds: time.Since(began).Seconds(),
	}
	if l.choice != nil {
		result.Objective = &l.evaluation.Objective
	}
	if l.bound != nil {
		result.Bound = new(problem.gain(*l.bound))
	}
	return result, nil
}

func (id PartID) valid() bool { return id.Index >= 0 && id.Index < id.Count && id.Count <= MaxParts }

func (s *Solver) searchShare(r region, id PartID) error {
	if fits := s.flatten(&s.problem); s.control.Stopped() {
		return nil
	} else if !fits {
		return errors.New("the problem has too many digits for it")
	}
	s.host.pass = s.direct()
	if err := s.search.RunShare(s.settings(s.host.pass), r.Ladder, id.Index, id.Count); err != nil {
		return err
	}
	s.collect()
	return nil
}

// searchBoxes solves each box as a problem of its own, in which presolve and the
// orbits are found afresh.
func (s *Solver) searchBoxes(r region, _ PartID) error {
	var inner Solver
	var bound *Number
	l := &s.ledger
	for _, b := range r.Boxes {
		options, within := s.remainingOptions()
		if !within {
			return nil // the boxes that are left have only the bound of the split
		}
		problem, labels := s.problem.restrict(b)
		result, err := inner.solveAbove(s.control.Context(), problem, options, l.toBeat())
		if err != nil {
			return err
		}
		s.control.Claim(result.Stats.Nodes)
		for i, j := range result.Choice {
			if j >= 0 {
				result.Choice[i] = labels[i][j]
			}
		}
		if result.Choice != nil {
			l.consider(result.Choice)
		}
		if result.Bound != nil {
			bound = greater(bound, new(problem.gain(*result.Bound)))
		}
	}
	l.tighten(bound)
	return nil
}

// remainingOptions returns the options for one box, or false if no limit has room left.
func (s *Solver) remainingOptions() (Options, bool) {
	options := s.options
	options.Start = nil
	if s.options.Progress != nil {
		options.Progress = func(p Progress) { // a box's bound says nothing of the others
			p.Elapsed, p.Nodes, p.Bound = s.control.Elapsed(), p.Nodes+s.control.Nodes(), s.problem.gain(*s.ledger.bound)
			if l := &s.ledger; l.choice != nil && (p.Objective == nil || s.problem.gain(*p.Objective).Cmp(l.gain()) <= 0) {
				p.Objective, p.Improved = new(l.evaluation.Objective), false
			}
			s.options.Progress(p)
		}
	}
	if options.TimeLimit > 0 {
		options.TimeLimit = max(1, options.TimeLimit-s.control.Elapsed())
	}
	if options.NodeLimit > 0 {
		if options.NodeLimit -= s.control.Nodes(); options.NodeLimit == 0 {
			return options, false
		}
	}
	return options, s.ledger.bound != nil && !s.control.Stopped()
}

// restrict returns the problem with only a box's items, and their indices in p.
func (p *Problem) restrict(b box) (Problem, [][]int) {
	restricted, labels, offsets := *p, make([][]int, len(p.Classes)), p.boxOffsets()
	restricted.Classes = make([]Class, len(p.Classes))
	for i, class := range p.Classes {
		kept := &restricted.Classes[i]
		kept.Optional = class.Optional && b.has(offsets[i]+len(class.Items))
		for j, item := range class.Items {
			if b.has(offsets[i] + j) {
				kept.Items, labels[i] = append(kept.Items, item), append(labels[i], j)
			}
		}
	}
	return restricted, labels
}

// Merge joins the results of the parts of one split, in any order and with repeats.
// The Result has the overall status, choice, objective and bound, and the parts'
// nodes and time added up. It is Optimal or Infeasible only if every part is there.
// Merge also returns the indices of the parts that are missing or not done.
func Merge(results []PartResult) (merged Result, open []int, err error) {
	if len(results) == 0 {
		return Result{}, nil, errors.New("there are no results to merge")
	}
	first := results[0]
	sense := Problem{Minimize: first.Minimize}
	gain := func(value *Number) *Number {
		if value == nil {
			return nil
		}
		return new(sense.gain(*value))
	}
	var best, bound *Number
	byIndex := map[int]PartResult{}
	for _, r := range results {
		switch {
		case r.Split != first.Split || r.Count != first.Count || r.Minimize != first.Minimize:
			return Result{}, nil, fmt.Errorf("the results are of different splits: %s in %d parts, and %s in %d", first.Split, first.Count, r.Split, r.Count)
		case !r.valid() || (r.Choice == nil) != (r.Objective == nil):
			return Result{}, nil, fmt.Errorf("the result of part %d of %d is damaged", r.Index, r.Count)
		}
		if found := gain(r.Objective); greater(best, found) != best {
			best, merged.Choice, merged.Objective = found, r.Choice, r.Objective
		}
		old, seen := byIndex[r.Index]
		if oldBound := gain(old.Bound); !seen || greater(gain(r.Bound), oldBound) == oldBound && !old.Done {
			byIndex[r.Index] = r
		}
	}
	for index := range first.Count {
		r, seen := byIndex[index]
		if !seen {
			r.Bound = first.SplitBound
		}
		if bound = greater(bound, gain(r.Bound)); !r.Done {
			open = append(open, index)
		}
		merged.Stats.Nodes += r.Nodes
		merged.Stats.Elapsed += time.Duration(r.Seconds * float64(time.Second))
	}
	merged.Bound = gain(greater(best, bound))
	switch complete := len(byIndex) == first.Count; {
	case complete && best != nil && greater(best, bound) == best:
		merged.Status = Optimal
	case best != nil:
		merged.Status = Feasible
	case complete && bound == nil:
		merged.Status = Infeasible
	}
	return merged, open, nil
}

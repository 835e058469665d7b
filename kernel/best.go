package kernel

import (
	"context"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/solutions"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
	"github.com/mmkp/mmkp/kernel/internal/problem/multiplicity"
	"github.com/mmkp/mmkp/kernel/internal/query/differ"
)

// Ranking is the best few choices of a problem.
type Ranking struct {
	// Results holds them, the best first. Each Bound holds for the choices that could take that rank, and
	// the Status is Optimal where the rank is proved. An infeasible problem has none.
	Results []Result
	Proved  int // how many of the first are proved to be the best
	// Result is as from [Solve], but its Stop is also set if only later ranks are unproved or missing.
	Result
}

// A [Problem.Origin] may have these methods.
type (
	// ranker lists the best choices itself, as when the problem keeps only some solutions of its model.
	ranker interface {
		Best(context.Context, Problem, int, Options) (Ranking, error)
	}
	// rowMapper gives one number to the items that stand for the same row of a table.
	rowMapper interface{ RowOf(class, item int) int }
)

// Best finds the k best distinct choices, or all if there are fewer. Choices that tie, or differ only among
// interchangeable classes, count as distinct. [Options.Differ] asks for choices that lie further apart.
func Best(ctx context.Context, problem Problem, k int, options Options) (Ranking, error) {
	if k < 1 {
		return Ranking{}, fmt.Errorf("the number of choices is %d; it must be 1 or more", k)
	}
	if origin, ok := problem.Origin.(ranker); ok {
		return origin.Best(ctx, problem, k, options)
	}
	var rowOf func(class, item int) int
	if origin, ok := problem.Origin.(rowMapper); ok {
		rowOf = origin.RowOf
	}
	s := new(Solver)
	wanted, rank := k, s.rankAtOnce
	if options.Differ > 0 || rowOf != nil {
		wanted = 1
		rank = func(k int) (Ranking, error) { return s.rankInTurn(k, rowOf) }
	}
	if err := s.begin(ctx, problem, options, wanted); err != nil {
		return Ranking{}, err
	}
	ranking, err := rank(k)
	if err != nil {
		return Ranking{}, err
	}
	for ranking.Proved < len(ranking.Results) && ranking.Results[ranking.Proved].Status == Optimal {
		ranking.Proved++
	}
	return ranking, nil
}

// rankAtOnce lists the k best in one search, whose cutoff is the k-th best gain so far.
func (s *Solver) rankAtOnce(k int) (Ranking, error) {
	s.pool.KeepBest(k, s.lowering.Spellings, s.lowering.Spell)
	whole, err := s.solve()
	if err != nil {
		return Ranking{}, err
	}
	entries := s.pool.Ranked()
	results := make([]Result, len(entries))
	for rank, entry := range entries {
		results[rank], err = s.certify(entry, *decimal.Greater(s.pool.Bound, &entry.Gain))
		if err != nil {
			return Ranking{}, err
		}
		if results[rank].Status != Optimal {
			results[rank].Stop = whole.Stop
		}
	}
	return Ranking{Results: results, Result: whole}, nil
}

// rankInTurn solves once for each rank, with a rule against each choice listed before it.
func (s *Solver) rankInTurn(k int, rowOf func(class, item int) int) (Ranking, error) {
	whole, err := s.solve()
	if err != nil || whole.Objective == nil {
		return Ranking{Result: whole}, err
	}
	first, err := s.certify(s.pool.Best(), *s.pool.DualBound())
	if err != nil {
		return Ranking{}, err
	}
	first.Stop = whole.Stop
	ranking := Ranking{Results: []Result{first}}
	stop := StopNone // of the last solve
	for len(ranking.Results) < k {
		next, rank, err := s.nextRank(ranking.Results, rowOf)
		if err != nil {
			return Ranking{}, err
		}
		stop = next.Stop
		if next.Objective == nil {
			break
		}
		ranking.Results = append(ranking.Results[:rank], next)
	}

	ranking.Result = ranking.Results[0]
	ranking.Notes, ranking.Stats = s.pool.Notes, s.stats()
	ranking.Orbits, ranking.DimensionOrbits = whole.Orbits, whole.DimensionOrbits
	if whole.RoundingLoss != nil {
		ranking.RoundingLoss = new(Number(s.gain(ranking.Bound).Sub(s.gain(ranking.Objective))))
	}
	ranking.Stop = stop
	for _, r := range ranking.Results { // a limit or rounding says more than the gap
		if r.Stop != StopNone && (ranking.Stop == StopNone || ranking.Stop == StopGap) {
			ranking.Stop = r.Stop
		}
	}
	return ranking, nil
}

// nextRank finds the best choice that differs from those of some results, and its rank among them.
func (s *Solver) nextRank(results []Result, rowOf func(class, item int) int) (r Result, rank int, err error) {
	if s.control.Stopped() {
		return Result{Stop: s.stopReason(false)}, 0, nil
	}
	earlier := make([][]model.Taken, len(results))
	for at := range results {
		earlier[at] = results[at].taken()
	}
	rules, err := differ.Problem(&s.problem, rowOf, earlier, s.options.Differ)
	if err != nil {
		return Result{}, 0, err
	}
	lowering, err := multiplicity.LowerBest(rules, 1)
	if err != nil {
		return Result{}, 0, err
	}
	// The rules' own classes have no value, so they multiply the meet's lists, which only reduced costs keep short.
	if s.options.Method == MethodMeet && len(rules.Classes) > len(s.problem.Classes) {
		s.options.Method = MethodAuto
		s.pool.Note("the meet does not suit choices that must differ in their copies, so the tree took over")
	}
	pool := solutions.Pool{Request: solutions.Request{Problem: lowering.Problem, Gap: s.options.Gap}}
	s.fill(&pool)
	best := pool.Best()
	switch {
	case pool.Err != nil || pool.Infeasible():
		return Result{Status: Infeasible}, 0, pool.Err
	case best == nil:
		return Result{Stop: s.stopReason(false)}, 0, nil
	}

	// After an unproved rank, a later choice can be better. It meets that rank's rules too, so it takes
	// its place and its bound, and the ranks below are found again.
	for rank < len(results) && s.gain(results[rank].Objective).Cmp(best.Gain) >= 0 {
		rank++
	}
	bound := s.gain(results[min(rank, len(results)-1)].Bound) // that rank had fewer rules
	if rank == len(results) && pool.DualBound().Cmp(bound) < 0 {
		bound = *pool.DualBound()
	}
	taken := slices.DeleteFunc(lowering.Lift(best.Choice), func(t model.Taken) bool {
		return t.Class >= len(s.problem.Classes)
	})
	r, err = s.certifyTaken(taken, best.Gain, bound)
	if r.Status == Feasible {
		r.Stop = s.stopReason(s.withinGap(r))
	}
	return r, rank, err
}

// taken returns a result's choice as a list of items, whichever form it has.
func (r *Result) taken() []model.Taken {
	if r.Choice != nil {
		return model.TakenOf(r.Choice)
	}
	return viewTaken(r.Taken)
}

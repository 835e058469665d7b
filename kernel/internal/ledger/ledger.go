// Package ledger holds what is known about a problem, exactly, over all the passes that a solve
// makes. A choice enters it only through the exact check.
//
// It speaks in gains: values, negated if the problem is to be minimised.
package ledger

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/decimal"
	"github.com/mmkp/mmkp/kernel/internal/model"
	"github.com/mmkp/mmkp/kernel/internal/pass"
)

// Solver fills in a ledger, as far as its terms and the solve's limits allow.
type Solver func(*Ledger)

// Terms is what is asked.
type Terms struct {
	Problem *model.Problem
	Cutoff  *decimal.Number // a gain reached elsewhere, or nil
	Hint    []int           // a choice to search around, which need not fit, or nil
	Gap     float64
	Work    board.Work // the most to spend in a pass; 0 is no limit
	// OnReport, if set, is called when the best choice improves and several times a second,
	// with the ledger up to date. It may call Consider.
	OnReport func(improved bool)
}

// Entry is a choice that fits.
type Entry struct {
	Choice []int
	Gain   decimal.Number
	model.Evaluation
}

// Ledger is the terms, and what has been found.
type Ledger struct {
	Terms
	// Entries holds the best choices, the best first.
	Entries []Entry
	// Bound is a gain that no choice outside Entries exceeds, and at least ToBeat. It is nil if
	// there is no such choice, or no pass has reported yet.
	Bound *decimal.Number
	// MostLost is the most that rounding the values can have lost, if they were rounded.
	MostLost *decimal.Number

	Closed                  bool // the last pass ran to its end
	Spent                   board.Work
	Orbits, DimensionOrbits []int // of the first pass that had any, largest first
	Notes                   []string
	// Err is set if the search vouched for a choice that fails the exact check.
	Err error

	keep     int // how many entries are wanted
	spell    func(choice []int) string
	bounded  bool
	improved bool // since the last report
	spelt    map[string]bool
	check    func([]int) (*decimal.Number, bool)
}

// Open starts a ledger afresh.
func (l *Ledger) Open(terms Terms) {
	*l = Ledger{Terms: terms, Entries: l.Entries[:0], keep: 1, check: l.check}
}

// KeepBest asks for so many of the best choices, not one. Two that spell alike are the same.
func (l *Ledger) KeepBest(count int, spell func(choice []int) string) {
	l.keep, l.spell, l.spelt = count, spell, map[string]bool{}
	for _, e := range l.Entries {
		l.repeats(e.Choice)
	}
}

// Lists reports whether more than the best choice is wanted.
func (l *Ledger) Lists() bool { return l.keep > 1 }

// Forget drops the references to the caller's data.
func (l *Ledger) Forget() {
	clear(l.Entries)
	l.Open(Terms{})
}

// Best returns the best choice, or nil.
func (l *Ledger) Best() *Entry {
	if len(l.Entries) == 0 {
		return nil
	}
	return &l.Entries[0]
}

// Consider checks a choice, and takes it over if it is among the best so far.
func (l *Ledger) Consider(choice []int) (fits, kept bool) {
	if best := l.Best(); best != nil && slices.Equal(choice, best.Choice) {
		return true, false
	}
	e := l.Problem.Evaluate(choice)
	if !e.Feasible {
		return false, false
	}
	gain := l.Problem.Gain(e.Objective)
	at := sort.Search(len(l.Entries), func(at int) bool { return l.Entries[at].Gain.Cmp(gain) < 0 })
	if at == l.keep || l.Lists() && l.repeats(choice) {
		return true, false
	}
	l.Entries = slices.Insert(l.Entries[:min(len(l.Entries), l.keep-1)], at, Entry{choice, gain, e})
	l.improved = l.improved || at == 0
	return true, true
}

// repeats reports whether a choice was listed before. One that has since dropped out is no
// better than the last entry, so it is not missed.
func (l *Ledger) repeats(choice []int) bool {
	spelling := l.spell(choice)
	seen := l.spelt[spelling]
	l.spelt[spelling] = true
	return seen
}

// ToBeat returns the gain that a choice must exceed to be of use, or nil.
func (l *Ledger) ToBeat() *decimal.Number {
	if len(l.Entries) < l.keep {
		return l.Cutoff
	}
	return decimal.Greater(new(l.Entries[len(l.Entries)-1].Gain), l.Cutoff)
}

// Tighten records a bound on the choices outside Entries that exceed ToBeat.
func (l *Ledger) Tighten(bound *decimal.Number) {
	if !l.bounded || decimal.Greater(bound, l.Bound) == l.Bound {
		l.Bound, l.bounded = bound, true
	}
	l.Bound = decimal.Greater(l.Bound, l.ToBeat())
}

// Ceiling returns a gain that no choice at all exceeds, or nil if none fits.
func (l *Ledger) Ceiling() *decimal.Number {
	if best := l.Best(); best != nil {
		return decimal.Greater(l.Bound, new(best.Gain))
	}
	return l.Bound
}

// Proved reports whether no choice outside Entries exceeds ToBeat.
func (l *Ledger) Proved() bool {
	beat := l.ToBeat()
	return l.bounded && decimal.Greater(beat, l.Bound) == beat
}

// Infeasible reports whether it is proved that nothing fits.
func (l *Ledger) Infeasible() bool { return l.bounded && l.Ceiling() == nil }

// RoundingLoss returns the most by which rounding can have left the best choice short, or nil.
func (l *Ledger) RoundingLoss() *decimal.Number {
	if l.MostLost == nil || l.Best() == nil {
		return nil
	}
	if open := l.Ceiling().Sub(l.Best().Gain); open.Cmp(*l.MostLost) < 0 {
		return &open
	}
	return l.MostLost
}

// Note adds a sentence for the user, once.
func (l *Ledger) Note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(l.Notes, text) {
		l.Notes = append(l.Notes, text)
	}
}

var errRefused = errors.New("internal fault: the search returned a choice that fails the exact check")

// Request returns the pass that searches the ledger's problem as it stands.
func (l *Ledger) Request() pass.Request {
	if l.check == nil {
		l.check = func(choice []int) (*decimal.Number, bool) {
			fits, _ := l.Consider(choice)
			if !fits {
				l.Err = errRefused
			}
			return l.ToBeat(), l.improved
		}
	}
	r := pass.Request{
		Problem: l.Problem, Beat: l.ToBeat(), Start: l.Hint, Work: l.Work, Gap: board.Gap{Relative: l.Gap},
		Check: l.check, Eager: l.OnReport != nil, Every: l.Lists(), Twins: l.keep - 1,
	}
	if best := l.Best(); best != nil {
		r.Start = best.Choice
	}
	if l.Work == 0 {
		r.Work = board.Unlimited
	}
	if l.improved = false; l.OnReport != nil {
		r.Report = l.Report
	}
	return r
}

// Report takes in a bound, calls OnReport if anything fits, and returns ToBeat.
func (l *Ledger) Report(bound *decimal.Number) *decimal.Number {
	if l.Tighten(bound); l.OnReport != nil && l.Ceiling() != nil {
		l.OnReport(l.improved)
	}
	l.improved = false
	return l.ToBeat()
}

// Enter records the answer to a pass whose bound is a gain of the ledger's problem.
func (l *Ledger) Enter(answer pass.Answer) {
	l.Tighten(answer.Bound)
	l.Closed, l.Spent = answer.Closed, l.Spent+answer.Spent
	if answer.HandedOver {
		l.Note("the meet does not suit this problem, so the tree took over")
	}
	keepSizes(&l.Orbits, answer.Orbits)
	keepSizes(&l.DimensionOrbits, answer.DimensionOrbits)
}

func keepSizes(kept *[]int, sizes []int) {
	if *kept == nil && len(sizes) > 0 {
		*kept = slices.Sorted(slices.Values(sizes))
		slices.Reverse(*kept)
	}
}

package kernel

import "slices"

// ledger is what a solve knows about the user's problem, exactly. A choice enters
// it only through the exact check. It speaks in gains: values, negated if the
// problem is to be minimised.
type ledger struct {
	problem *Problem
	cutoff  *Number // a gain reached elsewhere

	choice     []int
	evaluation Evaluation
	bound      *Number // once bounded, nil means that nothing fits
	bounded    bool

	mostLost *Number // by rounding the values, if they were
	orbits   []int
	notes    []string
}

// gain turns a value into a gain, or a gain into a value.
func (p *Problem) gain(n Number) Number {
	if p.Minimize {
		return n.Neg()
	}
	return n
}

// consider checks a choice, and keeps it if it is the best so far.
func (l *ledger) consider(choice []int) (fits, better bool) {
	if l.choice != nil && slices.Equal(choice, l.choice) {
		return true, false
	}
	e := l.problem.evaluate(choice)
	better = e.Feasible && (l.choice == nil || l.problem.gain(e.Objective).Cmp(l.gain()) > 0)
	if better {
		l.choice, l.evaluation = choice, e
	}
	return e.Feasible, better
}

func (l *ledger) gain() Number { return l.problem.gain(l.evaluation.Objective) }

// toBeat returns the gain that a choice must exceed to be of use, or nil.
func (l *ledger) toBeat() *Number {
	if l.choice == nil {
		return l.cutoff
	}
	return greater(new(l.gain()), l.cutoff)
}

// greater returns the greater of two bounds, where nil is below all.
func greater(a, b *Number) *Number {
	if a == nil || b != nil && b.Cmp(*a) > 0 {
		return b
	}
	return a
}

// tighten records a bound on the choices that exceed toBeat.
func (l *ledger) tighten(bound *Number) {
	if bound = greater(bound, l.toBeat()); !l.bounded || greater(bound, l.bound) == l.bound {
		l.bound, l.bounded = bound, true
	}
}

// proved reports whether no choice exceeds toBeat.
func (l *ledger) proved() bool {
	known := l.toBeat()
	return l.bound == nil || known != nil && l.bound.Cmp(*known) <= 0
}

func (l *ledger) roundingLoss() *Number {
	if l.mostLost == nil || l.choice == nil {
		return nil
	}
	if open := l.bound.Sub(l.gain()); open.Cmp(*l.mostLost) < 0 {
		return &open
	}
	return l.mostLost
}

func (l *ledger) note(text string) {
	if !slices.Contains(l.notes, text) {
		l.notes = append(l.notes, text)
	}
}

// noteOrbits keeps the orbits of the first pass that has any.
func (l *ledger) noteOrbits(sizes []int) {
	if l.orbits == nil && len(sizes) > 0 {
		l.orbits = slices.Sorted(slices.Values(sizes))
		slices.Reverse(l.orbits)
	}
}

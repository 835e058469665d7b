package mip

import (
	"slices"

	"github.com/mmkp/mmkp/format/internal/abort"
)

// Running sums, s[i] = s[i-1] + a·x[i], fill a triangle if each is written out as a dimension. So in a long chain only
// those are written out whose limits can bind.

// lengths estimates, by defined variable, the terms of its sum once that is written out.
func (l *lowering) lengths(definitions []definition) map[int]int {
	lengths := make(map[int]int, len(definitions))
	for _, d := range slices.Backward(definitions) {
		length := 0
		for _, term := range d.sum.Terms {
			length += max(1, lengths[term.Variable])
		}
		lengths[d.variable] = min(length, len(l.columns))
	}
	return lengths
}

// deferChains leaves the sums of sums as they are until the user's limits are known, if writing them out would make
// the model many times its size.
func (l *lowering) deferChains(definitions []definition) {
	const growth, smallModel = 8, 1 << 16
	lengths, excess := l.lengths(definitions), 0
	for _, d := range definitions {
		excess += lengths[d.variable] - growth*len(d.sum.Terms)
	}
	for _, d := range definitions {
		if excess > smallModel {
			l.rows[d.row].deferred = lengths[d.variable] > len(d.sum.Terms)
		}
	}
}

// finishChains drops each deferred row whose limits cannot bind, and writes out the others.
//
// A sum's span follows from the bounds of the free variables alone. What a later sum's limits imply for an earlier one
// rests on that span and on rows that stay, so no two rows are dropped on the strength of each other.
func (l *lowering) finishChains() {
	if !slices.ContainsFunc(l.rows, func(row scaledRow) bool { return row.deferred }) {
		return
	}
	spans := l.clone()
	for _, d := range slices.Backward(l.definitions) {
		span := spans.span(d.sum)
		if d.scale.Cmp(one) != 0 || span.has(isOutOfRange) {
			span = Range{}
		}
		spans.columns[d.variable].Range = span
	}
	implied := map[int]Range{} // by variable, what the limits of later sums imply
	lengths, total := l.lengths(l.definitions), 0
	for _, d := range l.definitions {
		row := &l.rows[d.row]
		if d.loose || !row.deferred {
			continue
		}
		known := spans.span(row.Sum)
		if d.scale.Cmp(one) == 0 && row.Name == l.variable(d.variable).Name {
			known = known.intersect(implied[d.variable])
			spans.implyEarlier(d.sum, row.intersect(implied[d.variable]), implied)
		}
		needed := row.pinned || l.options.Needed != nil && l.options.Needed(row.Name)
		row.deferred, row.dropped = false, !needed && row.bindingOn(known) == (Range{})
		if row.dropped {
			row.Row = Row{}
			continue
		}
		total += lengths[d.variable]
		if total > maxTerms {
			abort.At(row.Line, "the running sums, such as %s, have limits that would take too many terms to write "+
				"out; use a general solver", excerpt(row.Name))
		}
	}
	l.expandAll()
}

// implyEarlier notes what the limits of a running sum imply for the sum that it continues.
func (l *lowering) implyEarlier(sum Sum, limits Range, implied map[int]Range) {
	at := slices.IndexFunc(sum.Terms, func(term Term) bool {
		return l.columns[term.Variable].definedBy > 0 && term.Coefficient.Cmp(one) == 0
	})
	if at < 0 {
		return
	}
	earlier := sum.Terms[at].Variable
	_, increment := sum.split(earlier)
	for _, side := range sides {
		if limit, least := limits.end(side), l.span(increment).end(-side); limit != nil && least != nil {
			implied[earlier] = implied[earlier].narrowed(side, limit.Sub(*least))
		}
	}
}

package meet

import (
	"math"
	"slices"
)

// list builds one list. A table entry and a probe match if their weights add up to
// the spare capacity, so the probes are negated and start from that.
func (r *Round) list(s *side, into *list, outer bool, skip int) (more bool) {
	select {
	case into.scratch = <-r.scratch:
	default:
		into.scratch = new(scratch)
	}
	defer func() {
		r.scratch <- into.scratch
		into.scratch = nil
	}()
	b := lister{
		list: into, options: s.options, stages: s.stages[:s.divider], signatures: make([]signature, len(s.options)),
		residues: r.residues, outer: outer, stopped: r.Control.Stopped, skip: skip, room: math.MaxInt32,
	}
	var seed, otherSeed signature
	expected, others, negate := s.innerSize, s.stages[s.divider:], s == &r.plan.probe
	if negate {
		otherSeed = r.sign(func(k int) int64 { return r.plan.costs.spare[k] })
	}
	if outer {
		b.stages, others, seed, otherSeed = others, b.stages, otherSeed, seed
		b.room, expected = s.chunk, min(s.outerSize, float64(s.chunk))
	}
	for at, o := range s.options {
		if b.signatures[at] = r.signMove(r.plan.moves[o.move]); negate {
			b.signatures[at] = b.signatures[at].negated(r.residues)
		}
	}
	grid := r.plan.Grid != nil
	if r.Shares > 1 && !grid {
		b.highest = r.partners(s, others, b.signatures, otherSeed, !outer)
	} else {
		b.highest = slices.Repeat([]int32{endKey}, int(r.residues))
	}
	more = b.build(seed, r.plan.Steps, int(expected))
	if grid {
		r.placeInSlabs(into, negate, negate && outer)
	}
	if into.sort(r.residues, r.plan.Steps, b.stopped); grid && !b.stopped() {
		r.placeInCells(into, negate, negate && outer)
	}
	r.sliceSpent.Add(visitWork*int64(b.visited) + (r.plan.Grid.entryWork()-visitWork)*int64(len(into.unsorted)))
	return more
}

// partners returns, by the residue of a set modulo the shares, the highest key with which it
// has a partner in the round's share. The stages are those of the side's other list, whose sets
// start from seed. A set with a higher key need not be listed; with many shares, that is most.
//
// The cheapest set of each residue is found stage by stage. It is enough to extend that one, as
// any move open to a dearer set is open to it.
func (r *Round) partners(s *side, stages []stage, signatures []signature, seed signature, outer bool) []int32 {
	shares := uint32(r.Shares)
	cheapest, leastKey := slices.Repeat([]int32{endKey}, r.Shares), slices.Repeat([]int32{endKey}, r.Shares)
	if cheapest[seed.residue%shares], leastKey[seed.residue%shares] = 0, 0; outer {
		leastKey[seed.residue%shares] = -r.plan.Steps
	}
	before := make([]int32, shares)
	for _, st := range stages {
		copy(before, cheapest)
		for at := st.first; at < st.end; at++ {
			o, to := s.options[at], signatures[at].residue%shares
			for _, cost := range before {
				if key := cost + o.cost; cost <= o.limit {
					if cheapest[to] = min(cheapest[to], key); outer {
						key = cost - o.limit
					}
					leastKey[to] = min(leastKey[to], key)
				}
				if to++; to == shares {
					to = 0
				}
			}
		}
	}
	highest := make([]int32, r.residues)
	for residue := range highest {
		highest[residue] = -leastKey[(uint32(r.Share)+r.residues-uint32(residue))%shares]
	}
	return highest
}

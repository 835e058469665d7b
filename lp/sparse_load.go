package lp

import (
	"math"
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
)

// In the sparse form a Snapshot has a second bitset, of the keys, as ties among them are common. Each further word
// holds a basic item or slack, from 1, above its norm. A word of 0 holds nothing, and a dimension that is short of a
// basic column gets its slack.

func (m *Model) split(p Snapshot) (live, keys Snapshot, basis []uint64) {
	words, box := m.itemWords(), m.boxWords()
	return p[:words], p[box : box+words], p[box+words:]
}

// slackWord returns the word of a dimension's slack, with a norm of 1.
func (m *Model) slackWord(k int32) uint64 {
	return uint64(m.problem.Items()+1+int(k))<<32 | uint64(math.Float32bits(1))
}

// Carry turns a snapshot of a sparse model into one for this model, which is sparse and has the same items. Dimension k
// there is renumbered[k] here, or gone if that is −1; this model's other dimensions are new. The basis stays optimal
// for the dimensions that are kept, if those that are gone were slack.
func (m *Model) Carry(p Snapshot, renumbered []int32) Snapshot {
	_, _, basis := m.split(p)
	head := len(p) - len(basis)
	kept := 0
	items := uint64(m.problem.Items())
	p = p[:head]
	for _, word := range basis {
		if word>>32 > items {
			k := renumbered[word>>32-items-1]
			if k < 0 {
				continue
			}
			word = (items+1+uint64(k))<<32 | word&math.MaxUint32
		}
		p = append(p, word)
	}
	for _, k := range renumbered {
		kept = max(kept, int(k)+1)
	}
	for k := kept; k < len(m.rows); k++ {
		p = append(p, m.slackWord(int32(k)))
	}
	return p
}

func (s *Simplex) saveSparse(to Snapshot) {
	work := s.work
	_, keys, basis := work.model.split(to)
	for _, item := range work.settled {
		keys.add(item)
	}
	for r, c := range s.basis {
		name := int(s.columns[c].item)
		if name < 0 {
			name = work.model.problem.Items() + int(work.dimOf[c])
		}
		basis[r] = uint64(name+1)<<32 | uint64(math.Float32bits(s.norms[r]))
	}
	for r := work.dims; r < len(work.dimOf); r++ {
		basis[r] = work.model.slackWord(work.dimOf[r])
	}
}

// loadSparse loads a snapshot in which no class is empty, or else all items.
func (s *Simplex) loadSparse(work *Workspace, from Snapshot) {
	model := work.model
	if from == nil {
		s.pack(work, nil, nil)
		s.useSlackBasisSparse()
		return
	}
	// The basis is only dual feasible with all of its own items, so those that were dropped get columns, and leave by
	// pivots.
	live, keys, basis := model.split(from)
	items := uint64(model.problem.Items())
	work.present = append(work.present[:0], from[:model.boxWords()]...)
	present := work.present
	for i, word := range keys {
		present[i] |= word
	}
	for _, word := range basis {
		if name := word>>32 - 1; name < items {
			present.add(int32(name))
		}
	}
	s.pack(work, present, keys)
	s.basis, s.norms = s.basis[:0], s.norms[:0]
	for _, word := range basis {
		c := int32(-1)
		if name := word>>32 - 1; name < items {
			c = work.moved[name]
		} else if word != 0 {
			c = work.rowOf[name-items]
		}
		if c >= 0 {
			s.basis, s.norms = append(s.basis, c), append(s.norms, math.Float32frombits(uint32(word)))
		}
	}
	s.factorise()
	s.reprice()
	for c := work.dims; c < len(s.columns); c++ {
		if !live.Has(s.columns[c].item) {
			s.Remove(c)
		}
	}
}

// pack gives columns to the items that are present, or to all, and notes them in the workspace's moved. Without keys,
// each class has its first item as key.
func (s *Simplex) pack(work *Workspace, present, keys Snapshot) {
	model := work.model
	problem := work.model.problem
	dims := work.dims
	count := problem.Items()
	if present != nil {
		count = 0
		for _, word := range present[:model.itemWords()] {
			count += bits.OnesCount64(word)
		}
	}
	unsettled := count - problem.Classes()
	s.reserveSparse(work, dims+min(count, 2*unsettled+1), min(problem.Classes(), unsettled))
	s.matrix = &s.ownMatrix
	s.profit = 0
	work.moved = buffer.Sized(work.moved, problem.Items())
	for k := range dims {
		s.columns[k], s.residual[k] = columnInfo{-1, -1}, model.capacity(int(work.dimOf[k]))
	}
	end, groups := int32(dims), int32(0)
	for i := range problem.Classes() {
		first, key := end, end
		for j := problem.Start[i]; j < problem.Start[i+1]; j++ {
			if present == nil || present.Has(j) {
				if keys != nil && keys.Has(j) {
					key = end
				}
				s.columns[end], work.moved[j] = columnInfo{j, groups}, end
				end++
			}
		}
		item, open := s.columns[key].item, model.rangeOf(i, present)
		s.charge(item, open.copies)
		if end > first+1 {
			s.groups[groups] = group{class: int32(i), first: first, end: end, key: key, countRange: open}
			groups++
		} else {
			work.settled[i], end = item, first
		}
	}
	s.chargeCommitted(present)
	s.reserveSparse(work, int(end), int(groups)) // which only trims
	s.live = int(end)
	s.matrix.build(work, s.columns, s.groups)
	clear(s.table)
	clear(s.counted)
	for c := int(end); c < simd.Padded(int(end)); c++ {
		s.loss[c], s.reduced[c] = removed, removed
	}
	work.Work += int64(packWork + packItemWork*problem.Items() + packClassWork*problem.Classes() +
		packColumnWork*int(end) + packEntryWork*len(s.matrix.byColumn.entries))
}

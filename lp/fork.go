package lp

import (
	"encoding/binary"
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
)

// Fork makes s a packed copy of a solved parent, without its removed columns and
// settled classes. A family records settled classes in one place, so it must be
// used like a stack: once the parent changes again, s is spent.
func (s *Simplex) Fork(parent *Simplex) {
	work := parent.work
	dims := work.dims
	s.reserve(work, parent.cull(0x1p1000), len(parent.groups))
	kept, end, groups := work.kept, int32(dims), int32(0)
	for index, g := range parent.groups {
		live := countBits(kept, g.first, g.end)
		if live == 1 {
			work.settled[g.class] = parent.columns[g.key].item
			kept[g.key>>3] &^= 1 << (g.key & 7)
			continue
		}
		s.groups[groups] = group{g.class, end, end + live, end + countBits(kept, g.first, g.key), g.basics}
		work.regrouped[index], end, groups = groups, end+live, groups+1
	}

	work.moved = buffer.Sized(work.moved, len(parent.columns))
	moved, columns, at := work.moved, s.columns, int32(0)
	for word := 0; 64*word < len(moved); word++ {
		for marks := binary.LittleEndian.Uint64(kept[8*word:]); marks != 0; marks &= marks - 1 {
			c := 64*word + bits.TrailingZeros64(marks)
			info := parent.columns[c]
			if info.group >= 0 {
				info.group = work.regrouped[info.group]
			}
			columns[at], moved[c] = info, at
			at++
		}
	}
	work.tier.Compress(s.table, s.stride, parent.table, parent.stride, dims+2, kept[:len(parent.loss)/simd.Block])
	s.trim(int(end), int(groups))
	for r, c := range parent.basis {
		s.basis[r] = moved[c]
	}
	copy(s.inverse, parent.inverse)
	copy(s.values, parent.values)
	copy(s.residual, parent.residual)
	s.profit, s.lead, s.bound, s.age = parent.profit, parent.lead, parent.bound, parent.age
}

// countBits counts the bits first ≤ b < end of a bitset that has 8 bytes to spare.
func countBits(set []uint8, first, end int32) (count int32) {
	const step = 56 // what one load holds at any offset
	for ; first < end; first += step {
		window := binary.LittleEndian.Uint64(set[first>>3:]) >> (first & 7)
		count += int32(bits.OnesCount64(window & (1<<(uint(min(end-first, step))&63) - 1)))
	}
	return count
}

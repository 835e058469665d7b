package multiknapsack

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/algo/subsetsum"
)

// sums holds, for each of a list's last places, the subset sums of the sizes from there on, as
// a bitset. Where the room is too wide for that, sizes are counted in coarser units, rounded
// down, and a query is widened by what that can lose. So it never denies a sum that exists.
type sums struct {
	bits        []uint64
	counts      []int64 // by row: how many sizes it has taken in
	words       int
	droppedBits uint
}

// begin starts with the empty list, for sums up to room.
func (s *sums) begin(room int64, maxWords int) {
	s.droppedBits = 0
	for room>>s.droppedBits/64 >= int64(maxWords) {
		s.droppedBits++
	}
	s.words = int(room>>s.droppedBits/64) + 1
	s.bits, s.counts = buffer.Sized(s.bits, (maxSumRows+1)*s.words), append(s.counts[:0], 0)
	clear(s.bits[:s.words])
	s.bits[0] = 1
}

// prepend adds a row with some copies of one more size, and returns the words that it touched.
func (s *sums) prepend(size, copies int64) int {
	last := len(s.counts) - 1
	if last == maxSumRows {
		return 0
	}
	from, to := s.bits[last*s.words:][:s.words], s.bits[(last+1)*s.words:][:s.words]
	copy(to, from)
	step, touched := size>>s.droppedBits, 0
	for taken := int64(1); taken <= copies && step > 0 && taken*step/64 < int64(s.words); taken++ {
		touched += subsetsum.OrShifted(to, from, taken*step)
	}
	s.counts = append(s.counts, s.counts[last]+copies)
	return touched
}

// reaches reports whether the list's last count places may have a sum from least to most,
// which is at most the room.
func (s *sums) reaches(count int, least, most int64) bool {
	if count > maxSumRows || least <= 0 {
		return most >= 0
	}
	if s.droppedBits > 0 {
		least, most = max(0, least>>s.droppedBits-s.counts[count]), most>>s.droppedBits
	}
	row := s.bits[count*s.words:][:s.words]
	mask := ^uint64(0) << (least % 64)
	for at := least / 64; at <= most/64; at++ {
		if at == most/64 {
			mask &= ^uint64(0) >> (63 - most%64)
		}
		if row[at]&mask != 0 {
			return true
		}
		mask = ^uint64(0)
	}
	return false
}

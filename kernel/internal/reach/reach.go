// Package reach finds the totals that choices can reach in one row.
//
// Where those have gaps, the linear relaxation ends inside one and nothing can be
// pruned. Lowering a capacity or a bound to the next reachable total loses no
// choice, and closes the gap.
package reach

import (
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// Set holds the reachable totals up to a limit, ignoring all capacities.
type Set struct {
	words, scratch []uint64
	limit          int64
}

// Work returns about how many words Build would touch.
func Work(in *flat.Instance, limit int64) float64 {
	return float64(in.Items()+in.Classes()) * float64(limit/64+1)
}

// Build finds the totals of a row up to limit ≥ 0. Each class ORs together one
// shifted copy of the set for each item. It gives up, and reports false, if
// stopped says so.
func (s *Set) Build(in *flat.Instance, row flat.Row, limit int64, stopped func() bool) bool {
	size := int(limit/64 + 1)
	from, to, used := buffer.Zeroed(s.words, size), buffer.Zeroed(s.scratch, size), 1
	from[0] = 1
	for i := range in.Classes() {
		if used > 1024 && stopped() {
			return false
		}
		next := int(min(int64(size), int64(used)+in.Peak(row, i)/64+1))
		clear(to[:next])
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			if value := row.At(j); value <= limit {
				orShifted(to[value/64:next], from[:used], uint(value%64))
			}
		}
		from, to, used = to, from, next
	}
	s.words, s.scratch, s.limit = from, to, limit
	return true
}

func orShifted(to, from []uint64, shift uint) {
	var carry uint64
	for at, word := range from[:min(len(from), len(to))] {
		to[at] |= word<<(shift&63) | carry
		carry = word >> 1 >> ((63 - shift) & 63)
	}
	if len(from) < len(to) {
		to[len(from)] |= carry
	}
}

// Floor returns the greatest total at most v that may be reachable, or v itself
// outside the set's range.
func (s *Set) Floor(v int64) int64 {
	if v < 0 || v > s.limit {
		return v
	}
	at := v / 64
	word := s.words[at] & (2<<(v%64) - 1)
	for word == 0 { // ends, as each class has an item of value 0
		at--
		word = s.words[at]
	}
	return 64*at + int64(bits.Len64(word)) - 1
}

// Ceil returns the least total at least v that may be reachable.
func (s *Set) Ceil(v int64) int64 {
	if v < 0 || v > s.limit {
		return v
	}
	word := s.words[v/64] &^ (1<<(v%64) - 1)
	for at := v / 64; ; word = s.words[at] {
		if word != 0 {
			return min(64*at+int64(bits.TrailingZeros64(word)), s.limit+1)
		}
		if at++; at == int64(len(s.words)) {
			return s.limit + 1
		}
	}
}

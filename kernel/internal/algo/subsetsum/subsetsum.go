// Package subsetsum finds the totals that choices can reach in one row, by Bellman's dynamic programme for subset sum
// on a bitset, 64 totals at a time.
//
// Where those have gaps, the linear relaxation ends inside one and nothing can be
// pruned. Lowering a capacity or a bound to the next reachable total loses no
// choice, and closes the gap.
package subsetsum

import (
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
)

// Set holds the totals, up to a limit, of one number from each of some classes.
type Set struct {
	words, scratch []uint64
	used           int // the words from here on are 0
	limit          int64
}

// Work returns about the most that adding so many numbers costs, with each class's 0 among them.
func Work(numbers int, limit int64) float64 { return float64(numbers) * float64(limit/64+4) }

// Bytes returns the memory that a set needs.
func Bytes(limit int64) float64 { return float64(limit)/4 + 16 }

// Begin starts with no class, and a limit ≥ 0.
func (s *Set) Begin(limit int64) {
	size := int(limit/64 + 1)
	s.words = buffer.Zeroed(s.words, size)
	s.scratch = buffer.Sized(s.scratch, size)
	s.used = 1
	s.limit = limit
	s.words[0] = 1
}

// Add includes a class, which has a 0 besides the given numbers. It ORs in one shifted copy of
// the set for each. It gives up, and reports false, if stopped says so.
func (s *Set) Add(numbers []int64, stopped func() bool) bool {
	const pollWords = 1024 // a smaller set takes less time than a look at the clock
	from := s.scratch[:s.used]
	copy(from, s.words)
	for _, number := range numbers {
		if len(from) > pollWords && stopped() {
			return false
		}
		if number > 0 && number <= s.limit {
			OrShifted(s.words, from, number)
			s.used = max(s.used, min(len(s.words), len(from)+int(number/64)+1))
		}
	}
	return true
}

// Has reports whether a total from 0 to the limit is reached.
func (s *Set) Has(total int64) bool { return s.words[total/64]>>(total%64)&1 == 1 }

// OrShifted adds to one bitset the totals of another plus a number, which must be within the first. It returns how
// many words it read.
func OrShifted(to, from []uint64, number int64) int {
	to, shift := to[number/64:], uint(number%64)
	var carry uint64
	for at, word := range from[:min(len(from), len(to))] {
		to[at] |= word<<(shift&63) | carry
		carry = word >> 1 >> ((63 - shift) & 63)
	}
	if len(from) < len(to) {
		to[len(from)] |= carry
	}
	return min(len(from), len(to))
}

// Floor returns the greatest total at most v that may be reachable, or v itself
// outside the set's range.
func (s *Set) Floor(v int64) int64 {
	if v < 0 || v > s.limit {
		return v
	}
	at := v / 64
	word := s.words[at] & (2<<(v%64) - 1)
	for word == 0 { // it ends, as the total 0 is reached
		at--
		word = s.words[at]
	}
	return 64*at + int64(bits.Len64(word)) - 1
}

package simd

import "math"

// OrderedSlack is how far past its result AddOrdered may read and write.
const OrderedSlack = 16

// AddOrdered sets dst[j] to values[j] + addend while keys[j] ≤ limit, and
// returns how many it set. A key above the limit must end the run. All three
// slices need OrderedSlack places after that key; those of dst are spoilt.
func (t Tier) AddOrdered(dst, values []uint32, keys []int32, addend uint32, limit int32) int {
	if t != Go {
		return addOrdered(t == AVX512, &dst[0], &values[0], &keys[0], addend, limit)
	}
	for j, key := range keys {
		if key > limit {
			return j
		}
		dst[j] = values[j] + addend
	}
	return len(keys)
}

// Prefetch starts to bring the first cache lines of both slices near, for a later AddOrdered. It reads
// nothing, so they may be shorter.
func (t Tier) Prefetch(values []uint32, keys []int32, lines int) {
	if t != Go {
		prefetch(&values[0], &keys[0], lines)
	}
}

// vectorHashes returns how many hashes the assembly takes: whole words of marks.
func (t Tier) vectorHashes(words []uint32, shift uint, hashes []uint32) int {
	_ = words[uint32(math.MaxUint32)>>shift]
	if t == Go {
		return 0
	}
	return len(hashes) &^ 63
}

// filterBits returns the three bits that a hash has in its word of a Bloom filter.
func filterBits(hash uint32) uint32 { return 1<<(hash&31) | 1<<(hash>>5&31) | 1<<(hash>>10&31) }

// FilterAdd enters hashes in a Bloom filter: each sets three bits of the word at
// hash >> shift. The shift must be below 32.
func (t Tier) FilterAdd(words []uint32, shift uint, hashes []uint32) {
	n := t.vectorHashes(words, shift, hashes)
	if n > 0 {
		filterAdd(&words[0], uint32(shift), &hashes[0], n)
	}
	for _, hash := range hashes[n:] {
		words[hash>>(shift&31)] |= filterBits(hash)
	}
}

// FilterTest sets the bitset marks to the hashes whose bits are all in the filter.
func (t Tier) FilterTest(marks []uint64, words []uint32, shift uint, hashes []uint32) {
	n := t.vectorHashes(words, shift, hashes)
	rest := marks[n/64:]
	if n > 0 {
		filterTest(t == AVX512, &marks[0], &words[0], uint32(shift), &hashes[0], n)
	}
	clear(rest)
	for j, hash := range hashes[n:] {
		if filterBits(hash)&^words[hash>>(shift&31)] == 0 {
			rest[j/64] |= 1 << (j % 64)
		}
	}
}

// MaxPlus sets dst[j] to max(keep[j], take[j] + gain). The length of dst must be a positive
// multiple of 16, and it must overlap neither of the others.
func (t Tier) MaxPlus(dst, keep, take []int32, gain int32) {
	keep, take = keep[:len(dst)], take[:len(dst)]
	if t != Go {
		maxPlus(t == AVX512, &dst[0], &keep[0], &take[0], len(dst), gain)
		return
	}
	for j := range dst {
		dst[j] = max(keep[j], take[j]+gain)
	}
}

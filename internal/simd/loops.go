package simd

import (
	"math"
	"math/bits"
)

// ratioBias is added to each reduced cost in a ratio test, so that among ties
// the largest pivot wins.
const ratioBias = 0x1p-44

// OrderedSlack is how far past its result AddOrdered may read and write.
const OrderedSlack = 16

func combineGo(dst, factors, matrix []float64, stride int) {
	for j := 0; j < len(dst); j += 4 {
		var a, b, c, d float64
		at := j
		for _, factor := range factors {
			row := matrix[at : at+4 : at+4]
			a += factor * row[0]
			b += factor * row[1]
			c += factor * row[2]
			d += factor * row[3]
			at += stride
		}
		out := dst[j : j+4 : j+4]
		out[0], out[1], out[2], out[3] = a, b, c, d
	}
}

func subtractOuterGo(matrix []float64, stride int, factors, vector []float64) {
	for k, factor := range factors {
		row := matrix[k*stride:][:len(vector)]
		for j, v := range vector {
			row[j] -= factor * v
		}
	}
}

func sumSquaresGo(dst, matrix []float64, stride, rows int) {
	clear(dst)
	for k := range rows {
		for j, v := range matrix[k*stride:][:len(dst)] {
			dst[j] += v * v
		}
	}
}

// indexMask covers the low bits of a float64 in which steepest carries an index
// below n, so that one maximum finds both the value and its place.
func indexMask(n int) uint64 { return 1<<bits.Len(uint(n-1)) - 1 }

func steepestGo(gain, cost []float64, least float64) int {
	var top uint64
	mask := indexMask(len(gain))
	cost = cost[:len(gain)]
	for j, g := range gain {
		if g > least {
			c := cost[j]
			if c < 0 {
				c = 0
			}
			top = max(top, math.Float64bits(g/(c+ratioBias))&^mask|uint64(j))
		}
	}
	return steepestIndex(top, mask)
}

func steepestIndex(top, mask uint64) int {
	if top <= mask {
		return -1
	}
	return int(top & mask)
}

func deficitGo(values []float64) (sum float64) {
	for _, v := range values {
		if v < 0 {
			sum -= v
		}
	}
	return sum
}

func cullGo(kept []uint8, values, twin []float64, limit float64) (count int) {
	for block := range len(values) / Block {
		var mask uint8
		for j := block * Block; j < (block+1)*Block; j++ {
			if values[j] <= limit {
				mask |= 1 << (j % Block)
			} else {
				values[j], twin[j] = math.Inf(1), math.Inf(1)
			}
		}
		kept[block] = mask
		count += bits.OnesCount8(mask)
	}
	return count
}

func compressGo(dst []float64, dstStride int, src []float64, srcStride, rows int, kept []uint8) {
	to := 0
	for block, mask := range kept {
		for ; mask != 0; mask &= mask - 1 {
			from := block*Block + bits.TrailingZeros8(mask)
			for k := range rows {
				dst[k*dstStride+to] = src[k*srcStride+from]
			}
			to++
		}
	}
}

func addOrderedGo(dst, values []uint32, keys []int32, addend uint32, limit int32) int {
	for j, key := range keys {
		if key > limit {
			return j
		}
		dst[j] = values[j] + addend
	}
	return len(keys)
}

// filterBits returns the three bits that a hash has in its word of a Bloom filter.
func filterBits(hash uint32) uint32 { return 1<<(hash&31) | 1<<(hash>>5&31) | 1<<(hash>>10&31) }

func filterAddGo(words []uint32, shift uint, hashes []uint32) {
	for _, hash := range hashes {
		words[hash>>(shift&31)] |= filterBits(hash)
	}
}

func filterTestGo(marks []uint64, words []uint32, shift uint, hashes []uint32) {
	clear(marks)
	for j, hash := range hashes {
		if filterBits(hash)&^words[hash>>(shift&31)] == 0 {
			marks[j/64] |= 1 << (j % 64)
		}
	}
}

func maxPlusGo(dst, keep, take []int32, gain int32) {
	keep, take = keep[:len(dst)], take[:len(dst)]
	for j := range dst {
		dst[j] = max(keep[j], take[j]+gain)
	}
}

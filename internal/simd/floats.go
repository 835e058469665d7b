package simd

import (
	"math"
	"math/bits"
)

// Combine sets dst[j] to the sum of factors[k] × matrix[k][j].
func (t Tier) Combine(dst, factors, matrix []float64, stride int) {
	if t != Go {
		_ = matrix[(len(factors)-1)*stride+len(dst)-1]
		combine(t == AVX512, &dst[0], len(dst), &factors[0], len(factors), &matrix[0], stride)
		return
	}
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

// SubtractOuter takes factors[k] × vector[j] from matrix[k][j].
func (t Tier) SubtractOuter(matrix []float64, stride int, factors, vector []float64) {
	if t != Go {
		_ = matrix[(len(factors)-1)*stride+len(vector)-1]
		subtractOuter(t == AVX512, &vector[0], len(vector), &factors[0], len(factors), &matrix[0], stride)
		return
	}
	for k, factor := range factors {
		row := matrix[k*stride:][:len(vector)]
		for j, v := range vector {
			row[j] -= factor * v
		}
	}
}

// SumSquares sets dst[j] to the sum of the squares of matrix[k][j].
func (t Tier) SumSquares(dst, matrix []float64, stride, rows int) {
	if t != Go {
		_ = matrix[(rows-1)*stride+len(dst)-1]
		sumSquares(t == AVX512, &dst[0], len(dst), rows, &matrix[0], stride)
		return
	}
	clear(dst)
	for k := range rows {
		for j, v := range matrix[k*stride:][:len(dst)] {
			dst[j] += v * v
		}
	}
}

// ratioBias is added to each cost in a ratio test, so that among ties the largest pivot wins.
const ratioBias = 0x1p-44

// Steepest is the ratio test. Among the j with gain[j] > least and a finite
// cost[j], it returns one with the most gain for its cost, or −1.
func (t Tier) Steepest(gain, cost []float64, least float64) int {
	// A ratio carries its index in its low bits, so that one maximum finds both the value and its place.
	var top uint64
	mask := uint64(1)<<bits.Len(uint(len(gain)-1)) - 1
	cost = cost[:len(gain)]
	if t != Go {
		top = math.Float64bits(steepest(t == AVX512, &gain[0], &cost[0], len(gain), least, ratioBias, mask))
	} else {
		for j, g := range gain {
			if g > least {
				c := cost[j]
				if c < 0 {
					c = 0
				}
				top = max(top, math.Float64bits(g/(c+ratioBias))&^mask|uint64(j))
			}
		}
	}
	if top <= mask {
		return -1
	}
	return int(top & mask)
}

// Deficit returns the sum of the magnitudes of the negative values.
func (t Tier) Deficit(values []float64) (sum float64) {
	if t != Go {
		return deficit(t == AVX512, &values[0], len(values))
	}
	for _, v := range values {
		if v < 0 {
			sum -= v
		}
	}
	return sum
}

// Cull sets values[j] and twin[j] to +Inf where values[j] > limit. It marks the
// other places in the bitset kept, and returns their number.
func (t Tier) Cull(kept []uint8, values, twin []float64, limit float64) (count int) {
	if t != Go {
		_, _ = twin[len(values)-1], kept[len(values)/Block-1]
		return cull(t == AVX512, &kept[0], &values[0], &twin[0], len(values), limit)
	}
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

// Compress copies the columns of src that the bitset kept marks to the front of
// dst. It may write over the Block places after them, so each row of dst needs
// that much room. dst and src must not overlap.
func (t Tier) Compress(dst []float64, dstStride int, src []float64, srcStride, rows int, kept []uint8) {
	if t != Go {
		_, _ = dst[rows*dstStride-1], src[(rows-1)*srcStride+len(kept)*Block-1]
		compress(t == AVX512, &dst[0], dstStride, &src[0], srcStride, rows, &kept[0], len(kept))
		return
	}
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

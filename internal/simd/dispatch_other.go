//go:build !amd64 || purego

package simd

// This build has only the portable tier. dispatch_amd64.go documents the methods.
const best = Go

// Combine runs its portable loop.
func (Tier) Combine(dst, factors, matrix []float64, stride int) {
	combineGo(dst, factors, matrix, stride)
}

// SubtractOuter runs its portable loop.
func (Tier) SubtractOuter(matrix []float64, stride int, factors, vector []float64) {
	subtractOuterGo(matrix, stride, factors, vector)
}

// SumSquares runs its portable loop.
func (Tier) SumSquares(dst, matrix []float64, stride, rows int) {
	sumSquaresGo(dst, matrix, stride, rows)
}

// Steepest runs its portable loop.
func (Tier) Steepest(gain, cost []float64, least float64) int {
	return steepestGo(gain, cost, least)
}

// Deficit runs its portable loop.
func (Tier) Deficit(values []float64) float64 { return deficitGo(values) }

// Cull runs its portable loop.
func (Tier) Cull(kept []uint8, values, twin []float64, limit float64) int {
	return cullGo(kept, values, twin, limit)
}

// Compress runs its portable loop.
func (Tier) Compress(dst []float64, dstStride int, src []float64, srcStride, rows int, kept []uint8) {
	compressGo(dst, dstStride, src, srcStride, rows, kept)
}

// Prefetch does nothing.
func (Tier) Prefetch([]uint32, []int32, int) {}

// AddOrdered runs its portable loop.
func (Tier) AddOrdered(dst, values []uint32, keys []int32, addend uint32, limit int32) int {
	return addOrderedGo(dst, values, keys, addend, limit)
}

// FilterAdd runs its portable loop.
func (Tier) FilterAdd(words []uint32, shift uint, hashes []uint32) { filterAddGo(words, shift, hashes) }

// FilterTest runs its portable loop.
func (Tier) FilterTest(marks []uint64, words []uint32, shift uint, hashes []uint32) {
	filterTestGo(marks, words, shift, hashes)
}

// ScoreProducts runs its portable loop.
func (Tier) ScoreProducts(marks []uint64, scores, matrix, factors []float32, limit float32) {
	scoreProductsGo(marks, scores, matrix, factors, limit)
}

// ScorePeaks runs its portable loop.
func (Tier) ScorePeaks(marks []uint64, scores, matrix, factors, floors []float32, limit float32) {
	scorePeaksGo(marks, scores, matrix, factors, floors, limit)
}

// MaxPlus runs its portable loop.
func (Tier) MaxPlus(dst, keep, take []int32, gain int32) { maxPlusGo(dst, keep, take, gain) }

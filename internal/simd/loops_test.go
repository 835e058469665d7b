package simd

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

const guard = -12345

// sample is one size, alignment and tier to test at. Its data are small whole
// numbers, so that fused and separate multiply-adds agree exactly.
type sample struct {
	*testing.T
	tier            Tier
	n, rows, offset int
	random          *rand.Rand
	framed          [][]float64
}

func (s *sample) floats(n int) []float64 {
	frame := slices.Repeat([]float64{guard}, s.offset+1+n+Block)
	s.framed = append(s.framed, frame)
	inner := frame[s.offset+1:][:n:n]
	for j := range inner {
		inner[j] = float64(s.random.IntN(41) - 20)
	}
	return inner
}

func (s *sample) same(got, want []float64) {
	s.Helper()
	if !slices.Equal(got, want) {
		s.Fatalf("n=%d rows=%d offset=%d:\n got %v\nwant %v", s.n, s.rows, s.offset, got, want)
	}
}

func everySample(t *testing.T, test func(*sample)) {
	for _, tier := range Available() {
		t.Run(tier.String(), func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for n := Block; n <= 12*Block; n += Block {
				for offset := range Block {
					for rows := 1; rows < 8; rows++ {
						s := &sample{T: t, tier: tier, n: n, rows: rows, offset: offset, random: random}
						test(s)
						for _, frame := range s.framed {
							s.same(frame[:offset+1], slices.Repeat([]float64{guard}, offset+1))
							s.same(frame[len(frame)-Block:], slices.Repeat([]float64{guard}, Block))
						}
					}
				}
			}
		})
	}
}

func TestMatrixLoops(t *testing.T) {
	everySample(t, func(s *sample) {
		stride := s.n + 3
		matrix := s.floats((s.rows-1)*stride + s.n)
		factors := s.floats(s.rows)
		vector := s.floats(s.n)
		combined := make([]float64, s.n)
		squares := make([]float64, s.n)
		updated := slices.Clone(matrix)
		for k, factor := range factors {
			for j, v := range matrix[k*stride:][:s.n] {
				combined[j] += factor * v
				squares[j] += v * v
				updated[k*stride+j] -= factor * vector[j]
			}
		}
		got := s.floats(s.n)
		s.tier.Combine(got, factors, matrix, stride)
		s.same(got, combined)
		s.tier.SumSquares(got, matrix, stride, s.rows)
		s.same(got, squares)
		s.tier.SubtractOuter(matrix, stride, factors, vector)
		s.same(matrix, updated)
	})
}

func TestSteepest(t *testing.T) {
	everySample(t, func(s *sample) {
		gain := s.floats(s.n)
		cost := s.floats(s.n)
		least := float64(3 * s.rows)
		ratio := func(j int) float64 { return gain[j] / (max(cost[j], 0) + ratioBias) }
		top := 0.0
		for j := range cost {
			cost[j] += 18
			if s.random.IntN(3) == 0 {
				cost[j] = math.Inf(1)
			}
			if gain[j] > least {
				top = max(top, ratio(j))
			}
		}
		got := s.tier.Steepest(gain, cost, least)
		if got != Go.Steepest(gain, cost, least) || (got < 0) != (top == 0) || got >= 0 && ratio(got) < top*(1-1e-12) {
			s.Fatalf("picked %d of gain %v, cost %v; the best ratio is %v", got, gain, cost, top)
		}
	})
}

func TestDeficitCullCompress(t *testing.T) {
	everySample(t, func(s *sample) {
		values := s.floats(s.n)
		twin := s.floats(s.n)
		limit := float64(8*s.rows - 30)
		src, dstStride := s.floats(s.rows*s.n), s.n+Block
		wantValues := slices.Clone(values)
		wantTwin := slices.Clone(twin)
		wantRows := make([][]float64, s.rows)
		deficit := 0.0
		for j, v := range values {
			deficit += max(-v, 0)
			if v > limit {
				wantValues[j], wantTwin[j] = math.Inf(1), math.Inf(1)
				continue
			}
			for k := range wantRows {
				wantRows[k] = append(wantRows[k], src[k*s.n+j])
			}
		}
		s.same([]float64{s.tier.Deficit(values)}, []float64{deficit})

		kept, marked := make([]uint8, s.n/Block), 0
		count := s.tier.Cull(kept, values, twin, limit)
		for _, mask := range kept {
			marked += bits.OnesCount8(mask)
		}
		s.same(values, wantValues)
		s.same(twin, wantTwin)
		s.same([]float64{float64(count)}, []float64{float64(marked)})

		dst := s.floats(s.rows * dstStride)
		s.tier.Compress(dst, dstStride, src, s.n, s.rows, kept)
		for k, want := range wantRows {
			s.same(dst[k*dstStride:][:count], want)
		}
	})
}

func TestAddOrdered(t *testing.T) {
	for _, tier := range Available() {
		for want := range 70 {
			for offset := range OrderedSlack {
				size := offset + want + OrderedSlack
				dst := make([]uint32, size+1)
				values := make([]uint32, size)
				keys := make([]int32, size)
				for j := range want + 1 { // the keys after the first large one are small again
					values[offset+j], keys[offset+j] = math.MaxUint32-uint32(j), int32(j-want+1)
				}
				if got := tier.AddOrdered(dst[offset:size], values[offset:], keys[offset:], 101, 0); got != want {
					t.Fatalf("%v: set %d values, want %d", tier, got, want)
				}
				for j, v := range dst {
					if inside := j >= offset && j < offset+want; inside && v != uint32(100-j+offset) ||
						(j < offset || j == size) && v != 0 {
						t.Fatalf("%v: dst[%d] = %d with %d values at %d", tier, j, v, want, offset)
					}
				}
			}
		}
	}
}

func TestFilter(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, tier := range Available() {
		for n := range 300 {
			shift, hashes := uint(26+n%6), make([]uint32, n%7+n)[n%7:]
			for j := range hashes {
				hashes[j] = random.Uint32()
			}
			words, wantWords := make([]uint32, 1<<(32-shift)), make([]uint32, 1<<(32-shift))
			tier.FilterAdd(words, shift, hashes[:n/2])
			Go.FilterAdd(wantWords, shift, hashes[:n/2])
			marks := slices.Repeat([]uint64{math.MaxUint64}, (n+63)/64+1)
			wantMarks := slices.Clone(marks)
			tier.FilterTest(marks[:len(marks)-1], words, shift, hashes)
			Go.FilterTest(wantMarks[:len(marks)-1], words, shift, hashes)
			if !slices.Equal(words, wantWords) || !slices.Equal(marks, wantMarks) {
				t.Fatalf("%v, %d hashes: words %x, want %x; marks %x, want %x", tier, n, words, wantWords, marks,
					wantMarks)
			}
			for j := range n / 2 {
				if marks[j/64]>>(j%64)&1 == 0 {
					t.Fatalf("%v: hash %d of %d was added, but not found", tier, j, n)
				}
			}
		}
	}
}

func TestMaxPlus(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, tier := range Available() {
		for trial := range 5 * 16 {
			n := 16 * (1 + trial%5)
			offset := trial % 16
			gain := random.Int32N(41) - 20
			table, dst := make([]int32, offset+n), slices.Repeat([]int32{guard}, offset+n+1)
			for j := range table {
				table[j] = random.Int32N(41) - 20
			}
			want := slices.Clone(dst)
			for j := range n {
				want[offset+j] = max(table[offset+j], table[j]+gain)
			}
			tier.MaxPlus(dst[offset:][:n], table[offset:], table, gain)
			if !slices.Equal(dst, want) {
				t.Fatalf("%v, trial %d: got %v, want %v", tier, trial, dst, want)
			}
		}
	}
}

// Package simd holds the solver's vector loops. Each is a method with a portable Go loop, which defines it, and a call
// of generated AVX2 or AVX-512 assembly. A blank read before that call makes the bounds check that the assembly omits.
//
// Float vectors have a length that is a multiple of [Block]; callers pad them.
// A matrix is a slice with a stride: row k starts at k × stride.
package simd

//go:generate go run -C asm . -out ../loops_amd64.s -stubs ../loops_amd64.go -pkg simd

// Block is the number of float64 values in the widest vector.
const Block = 8

// Padded rounds n up to whole blocks.
func Padded(n int) int { return (n + Block - 1) &^ (Block - 1) }

// Tier is an instruction set. The zero Tier is portable Go. Using a tier above
// [Best] faults, so check before forcing one.
type Tier uint8

// The tiers, each of which includes those before it.
const (
	Go Tier = iota
	AVX2
	AVX512
)

// Best returns the widest tier that this CPU and build can run.
func Best() Tier { return best }

// Available returns every tier up to Best.
func Available() []Tier { return []Tier{Go, AVX2, AVX512}[:best+1] }

func (t Tier) String() string { return [...]string{"go", "avx2", "avx512"}[t] }

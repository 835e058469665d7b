//go:build !purego

package simd

import "github.com/klauspost/cpuid/v2"

var best = func() Tier {
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT, cpuid.BMI1):
		return Go
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ):
		return AVX2
	}
	return AVX512
}()

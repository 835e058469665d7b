//go:build !amd64 || purego

package simd

// This build has only the portable tier, so nothing calls these stand-ins for the assembly.
const best = Go

func combine(bool, *float64, int, *float64, int, *float64, int)                {}
func subtractOuter(bool, *float64, int, *float64, int, *float64, int)          {}
func sumSquares(bool, *float64, int, int, *float64, int)                       {}
func steepest(bool, *float64, *float64, int, float64, float64, uint64) float64 { return 0 }
func deficit(bool, *float64, int) float64                                      { return 0 }
func cull(bool, *uint8, *float64, *float64, int, float64) int                  { return 0 }
func compress(bool, *float64, int, *float64, int, int, *uint8, int)            {}
func addOrdered(bool, *uint32, *uint32, *int32, uint32, int32) int             { return 0 }
func maxPlus(bool, *int32, *int32, *int32, int, int32)                         {}
func filterTest(bool, *uint64, *uint32, uint32, *uint32, int)                  {}
func filterAdd(*uint32, uint32, *uint32, int)                                  {}
func prefetch(*uint32, *int32, int)                                            {}

func scoreProducts(bool, *uint64, *float32, *float32, int, *float32, int, float32)        {}
func scorePeaks(bool, *uint64, *float32, *float32, int, *float32, *float32, int, float32) {}

//go:build !linux

package memory

import "math"

func processRoom() int64 { return math.MaxInt64 }

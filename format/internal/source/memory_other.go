//go:build !linux

package source

import "math"

func processRoom() int64 { return math.MaxInt64 }

// Package buildinfo says which build is running, and on what.
package buildinfo

import (
	"runtime"
	"runtime/debug"

	"github.com/klauspost/cpuid/v2"

	"github.com/mmkp/mmkp/internal/simd"
)

// release is set by the linker in a release build.
var release string

// Build describes the binary and the machine.
type Build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
	Cores    int    `json:"cores"`
	Vector   string `json:"vector"`
}

// Current returns the running build.
func Current() Build {
	version := release
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = info.Main.Version
	}
	return Build{
		Version: version, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		CPU: cpuid.CPU.BrandName, Cores: runtime.GOMAXPROCS(0), Vector: simd.Best().String(),
	}
}

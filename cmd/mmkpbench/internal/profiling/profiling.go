// Package profiling writes pprof profiles, and holds the workloads that we tune on.
package profiling

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"

	"github.com/pkg/profile"

	"github.com/mmkp/mmkp/kernel"
)

// Kinds returns the kinds of profile.
func Kinds() []string { return []string{"cpu", "heap", "allocs", "mutex", "block", "trace"} }

// Write profiles some work, and writes PREFIX + KIND + ".pprof" (".out" for a trace) in dir. Only one may
// run at a time.
func Write(kind, dir, prefix string, work func()) (path string, err error) {
	const sampleBytes = 4096 // the memory kinds sample nothing without a rate
	modes := map[string][]func(*profile.Profile){
		"cpu":    {profile.CPUProfile},
		"heap":   {profile.MemProfileHeap, profile.MemProfileRate(sampleBytes)},
		"allocs": {profile.MemProfileAllocs, profile.MemProfileRate(sampleBytes)},
		"mutex":  {profile.MutexProfile},
		"block":  {profile.BlockProfile},
		"trace":  {profile.TraceProfile},
	}[kind]
	// The library ends the process if it cannot write, and chooses its own file names, so it
	// gets a fresh folder that is known to work.
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	scratch, err := os.MkdirTemp(dir, ".profile-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	running := profile.Start(append(modes, profile.ProfilePath(scratch), profile.NoShutdownHook, profile.Quiet)...)
	work()
	running.Stop()
	written, err := os.ReadDir(scratch)
	if err != nil || len(written) != 1 {
		return "", fmt.Errorf("the %s profile was not written", kind)
	}
	path = filepath.Join(dir, prefix+kind+filepath.Ext(written[0].Name()))
	return path, os.Rename(filepath.Join(scratch, written[0].Name()), path)
}

// LabelPhases returns an Options.OnPhase that gives each sample the label "phase".
func LabelPhases() func(kernel.Phase) {
	var labelled [kernel.PhaseKnapsacks + 1]context.Context
	for phase := range labelled {
		labelled[phase] = pprof.WithLabels(context.Background(), pprof.Labels("phase", kernel.Phase(phase).String()))
	}
	return func(phase kernel.Phase) { pprof.SetGoroutineLabels(labelled[phase]) }
}

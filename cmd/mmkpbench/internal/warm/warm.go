// Package warm shortens the start of the process, by being imported and by [Expect].
//
// Much of that start is page faults, as the initialisers and a small solve fill the first megabyte or two of the heap.
// On Linux this package asks for huge pages there, so two faults do for hundreds. It is only advice: if it
// fails, nothing changes.
package warm

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

const (
	largeFile = 1 << 20
	// firstHeap is the heap at which the first collection of a small file's solve starts, in place of the usual
	// 4 MiB. That collection takes milliseconds however little it finds, as it starts threads and touches new pages.
	firstHeap, usualFirstHeap = 32 << 20, 4 << 20
)

var prepared atomic.Bool

// Expect prepares the heap for the first file that the process reads.
func Expect(file string) {
	if prepared.Swap(true) {
		return
	}
	if info, err := os.Stat(file); err == nil && info.Size() > largeFile {
		growOnHugePages()
		return
	}
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(100 * firstHeap / usualFirstHeap)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

package warm

import (
	"runtime"
	"syscall"
	"unsafe"
)

const (
	hugePage     = 2 << 20
	madvCollapse = 25 // since Linux 6.1: make one huge page of what is in small ones
)

var probe *[64]byte // a variable of the package, so that what it points to is on the heap

func init() {
	probe = new([64]byte)
	start := uintptr(unsafe.Pointer(probe)) &^ (hugePage - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, 2*hugePage, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, hugePage, madvCollapse)
}

var block []byte // a variable of the package, so that the allocation is not optimised away

// growOnHugePages puts the next 32 MiB of the heap on huge pages too. The heap maps its pages afresh as it grows,
// which forgets any advice, so it is grown by a block that is never touched, and then collected.
func growOnHugePages() {
	block = make([]byte, 16*hugePage)
	_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE)
	block = nil
	runtime.GC()
}

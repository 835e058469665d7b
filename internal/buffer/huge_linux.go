package buffer

import (
	"syscall"
	"unsafe"
)

// adviseHuge asks for huge pages under a large, fresh slice, and so under its neighbours on the same
// ones. Touching it page by page would otherwise cost more than filling it. The advice is only that, so
// its failure is ignored.
func adviseHuge[T any](s []T) {
	const least, hugePage = 256 << 10, 2 << 20
	size := uintptr(len(s)) * unsafe.Sizeof(s[0])
	if size < least {
		return
	}
	start := uintptr(unsafe.Pointer(&s[0]))
	first, end := start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE)
}

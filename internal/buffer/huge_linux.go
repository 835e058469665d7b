package buffer

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHuge asks for huge pages under a large, fresh slice. Touching it page by page would
// otherwise cost more than filling it. The advice is only that, so its failure is ignored.
func adviseHuge[T any](s []T) {
	const least = 4 << 20
	size := uintptr(len(s)) * unsafe.Sizeof(s[0])
	if size < least {
		return
	}
	start, page := unsafe.Pointer(&s[0]), uintptr(os.Getpagesize())
	skip := -uintptr(start) & (page - 1)
	_ = syscall.Madvise(unsafe.Slice((*byte)(start), size)[skip:][:(size-skip)&^(page-1)], syscall.MADV_HUGEPAGE)
}

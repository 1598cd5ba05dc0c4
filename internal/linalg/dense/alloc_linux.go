package dense

import (
	"syscall"
	"unsafe"
)

// adviseHuge asks for huge pages beneath data, if it fills a fair share of one.
// The pages at its ends also hold its neighbours on the heap, which gain too.
func adviseHuge(data []float64) {
	const page = 2 << 20
	if 8*len(data) < page/4 {
		return
	}
	first, last := uintptr(unsafe.Pointer(&data[0]))/page, uintptr(unsafe.Pointer(&data[len(data)-1]))/page
	// A refusal only leaves the pages small.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, first*page, (last-first+1)*page, syscall.MADV_HUGEPAGE)
}

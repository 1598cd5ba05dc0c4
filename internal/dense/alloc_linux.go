package dense

import (
	"syscall"
	"unsafe"
)

// adviseHuge asks for the whole huge pages within data.
func adviseHuge(data []float64) {
	const page = 2 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(data))), 8*len(data))
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(data))) % page)
	if pages := (len(bytes) - skip) / page; pages > 0 {
		// A refusal only leaves the pages small.
		_ = syscall.Madvise(bytes[skip:skip+pages*page], syscall.MADV_HUGEPAGE)
	}
}

package memory

import (
	"syscall"
	"unsafe"
)

func systemLimits() limits { return limits{usual: physical(), ceiling: unlimited} }

func physical() int64 {
	// The layout of MEMORYSTATUSEX.
	status := struct {
		length, _ uint32
		physical  uint64
		_         [6]uint64
	}{length: 64}
	proc := syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := proc.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return unlimited
	}
	return int64(status.physical)
}

package cli

import (
	"runtime"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
)

// ballast is never touched, so it takes no memory. It counts as live, which puts off
// the first collection until a solve has allocated as much again.
var ballast []byte

// prepareHeap spares a short solve the third of its time that would go to page faults
// and to collecting a tiny heap. A library may not do this to its host; a command may.
// Under a tight limit on memory it does nothing, since huge pages are never half full.
func prepareHeap() {
	const ballastBytes, hugeBytes = 24 << 20, 48 << 20
	if memory.Limit() < 16*(ballastBytes+hugeBytes) {
		return
	}
	dense.HugePages = true
	ballast = make([]byte, ballastBytes)
	// The first objects reuse this range, and so lie on huge pages where there are any.
	dense.Alloc(hugeBytes / 8)
	runtime.GC()
	runtime.KeepAlive(ballast)
}

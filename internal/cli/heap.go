package cli

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
)

// ballast is never touched, so it takes no memory. It counts as live, which puts off
// the first collection until a solve has allocated as much again.
var ballast []byte

// prepareHeap spares a short solve the third of its time that would go to page faults
// and to collecting a tiny heap. A library may not do this to its host; a command may.
// Under a tight limit on memory it does nothing, since huge pages are never half full.
func prepareHeap(short bool) {
	const ballastBytes, hugeBytes = 24 << 20, 48 << 20
	if memory.Limit() < 16*(ballastBytes+hugeBytes) {
		return
	}
	dense.HugePages = true
	if short {
		putOffCollection()
		return
	}
	ballast = make([]byte, ballastBytes)
	// The first objects reuse this range, and so lie on huge pages where there are any.
	dense.Alloc(hugeBytes / 8)
	runtime.GC()
	runtime.KeepAlive(ballast)
}

// putOffCollection does the work of the ballast without a collection, which would take longer
// than a tiny solve.
func putOffCollection() {
	const firstPercent = 1000 // of the runtime's least heap, 4 MB
	if usual := debug.SetGCPercent(firstPercent); usual < 0 || usual > firstPercent {
		debug.SetGCPercent(usual)
	} else {
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

// The sizes of file under which a solve is likely to take a few milliseconds. The clients of csdp
// write small dense problems, with twenty digits to a number.
const tinyBytes, tinyClientBytes = 4 << 10, 128 << 10

// tiny reports whether the problem that a command is given is a file of less than so many bytes.
func tiny(args []string, bytes int64) bool {
	if len(args) == 0 {
		return false
	}
	info, err := os.Stat(args[0])
	return err == nil && info.Mode().IsRegular() && info.Size() < bytes
}

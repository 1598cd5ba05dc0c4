//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns the peak resident memory of a process. Linux starts the count
// at the parent's, so this program reads no problem while it times.
func peakBytes(state *os.ProcessState) float64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return math.NaN()
	case runtime.GOOS == "darwin":
		return float64(usage.Maxrss)
	}
	return 1024 * float64(usage.Maxrss)
}

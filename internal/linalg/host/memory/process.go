package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// An allowance divides the memory of a whole process. Only a program's main function may
// set one: a library does not know what else its host holds.
type allowance struct {
	total float64
	fixed float64 // for the program itself, and for what [Settle] has found
}

var confined atomic.Pointer[allowance]

const (
	// programBytes is the code, the runtime's tables and the first stacks.
	programBytes = 16e6
	// A share of the rest, up to a bound, is slack: it lets the collector, whose limit is
	// soft, run behind for a moment. What remains is for the work.
	slackShare, mostSlack = 0.1, 4e9
)

func (a *allowance) work() int64 {
	rest := a.total - a.fixed
	return int64(max(1, rest-min(slackShare*rest, mostSlack)))
}

// gross returns the total whose share for the work is net.
func gross(net float64) float64 {
	if a := confined.Load(); a != nil {
		return net + min(net*slackShare/(1-slackShare), mostSlack) + a.fixed
	}
	return net
}

// Confine holds the whole process to total bytes, or for zero to the default, until
// release is called. [Limit] is then what that leaves for the work, which Go's collector
// keeps to, and an [Error] speaks of the whole.
func Confine(total int64) (release func()) {
	if total == 0 {
		total = system().usual
	}
	whole := float64(min(total, Ceiling()))
	// A limit too small for the program cannot be kept. It still bounds the problem.
	a := &allowance{total: whole, fixed: min(programBytes, whole/2)}
	confined.Store(a)
	before := debug.SetMemoryLimit(-1) // from GOMEMLIMIT
	debug.SetMemoryLimit(min(before, max(a.work()+programBytes/4, programBytes)))
	return func() {
		confined.Store(nil)
		debug.SetMemoryLimit(before)
	}
}

// Settle takes out of a confined process's [Limit] whatever it holds beyond the counted
// bytes, which later estimates will include. A reader, say, may keep a file's decimals.
func Settle(counted float64) {
	const negligible = 1.0 / 32 // of the total, and not worth a collection
	a := confined.Load()
	if a == nil || a.total < 2*programBytes {
		return
	}
	extra := heapBytes() - counted
	if extra > negligible*a.total {
		runtime.GC()
		extra = heapBytes() - counted
	}
	if extra < negligible*a.total {
		extra = 0
	}
	confined.CompareAndSwap(a, &allowance{total: a.total, fixed: min(programBytes+extra, a.total)})
}

func heapBytes() float64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

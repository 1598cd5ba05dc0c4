package memory

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

const (
	// runtimeReserve is address space that the Go runtime takes as the heap grows: it
	// maps arenas of 64 MiB, aligned, and starts a few threads of its own.
	runtimeReserve = 192 << 20
	// threadReserve is what the C library, if it is linked, maps for a thread: a stack
	// and an arena.
	threadReserve = 72 << 20
)

func systemLimits() limits {
	l := limits{usual: min(physical(), cgroupLimit(os.DirFS("/"))), ceiling: unlimited}
	free := freeAddresses()
	if free == unlimited {
		return l
	}
	l.threads = int(min(max(2, free/4/threadReserve), 1<<20))
	reserve := runtimeReserve + threadReserve*int64(min(l.threads, runtime.NumCPU()))
	l.ceiling = max(free-reserve, free/4, 1)
	return l
}

// freeAddresses returns what ulimit -v and ulimit -d leave. Both count what is mapped
// already, and the runtime reserves most of a gigabyte before the program starts.
func freeAddresses() int64 {
	free := int64(unlimited)
	for resource, field := range map[int]int{syscall.RLIMIT_AS: 0, syscall.RLIMIT_DATA: 5} {
		var r syscall.Rlimit
		if syscall.Getrlimit(resource, &r) != nil || r.Cur >= unlimited {
			continue
		}
		var mapped int64
		statm, _ := os.ReadFile("/proc/self/statm")
		if pages := strings.Fields(string(statm)); field < len(pages) {
			mapped, _ = strconv.ParseInt(pages[field], 10, 64)
		}
		free = min(free, int64(r.Cur)-mapped*int64(os.Getpagesize()))
	}
	return free
}

func physical() int64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return unlimited
	}
	return int64(info.Totalram) * int64(info.Unit)
}

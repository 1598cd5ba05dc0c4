package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// runtimeReserve is address space that the Go runtime takes as the heap grows:
// it maps arenas of 64 MiB, aligned, and each thread has a stack.
const runtimeReserve = 192 << 20

func systemLimit() int64 {
	root := os.DirFS("/")
	limit := min(physical(), cgroupLimit(root))
	// Both resource limits count what is mapped already, and the runtime
	// reserves most of a gigabyte of addresses before the program starts.
	statm, _ := fs.ReadFile(root, "proc/self/statm")
	pages := strings.Fields(string(statm))
	for resource, field := range map[int]int{syscall.RLIMIT_AS: 0, syscall.RLIMIT_DATA: 5} {
		var r syscall.Rlimit
		if syscall.Getrlimit(resource, &r) != nil || r.Cur >= unlimited {
			continue
		}
		var mapped int64
		if field < len(pages) {
			mapped, _ = strconv.ParseInt(pages[field], 10, 64)
		}
		free := int64(r.Cur) - mapped*int64(os.Getpagesize())
		limit = min(limit, max(free-runtimeReserve, free/4, 0))
	}
	return limit
}

func physical() int64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return unlimited
	}
	return int64(info.Totalram) * int64(info.Unit)
}

// cgroupLimit returns the least limit on the process's control groups, of either
// version, and their ancestors. In a container the group's own path is often
// hidden, and its limit shows at the root.
func cgroupLimit(root fs.FS) int64 {
	limit := int64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		mount, file := "sys/fs/cgroup", "memory.max"
		switch {
		case len(fields) < 3:
			continue
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		case fields[1] != "":
			continue
		}
		for dir := path.Join("/", fields[2]); ; dir = path.Dir(dir) {
			text, _ := fs.ReadFile(root, path.Join(mount, dir, file))
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit
}

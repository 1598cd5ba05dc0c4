package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A hierarchy is where one version of control groups keeps its limits on memory.
type hierarchy struct {
	system, controller string // as /proc names them
	mount              string // the usual place
	files              []string
}

var hierarchies = [...]hierarchy{
	{"cgroup", "memory", "/sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}},
	// Above memory.high a process is not killed, but slowed almost to a halt.
	{"cgroup2", "", "/sys/fs/cgroup", []string{"memory.max", "memory.high"}},
}

// cgroupLimit returns the least limit on the process's control group and its
// ancestors. Only one version has the controller of memory: the first, if that lists it.
func cgroupLimit(root fs.FS) int64 {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for _, h := range hierarchies {
		for line := range strings.Lines(string(groups)) {
			fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
			if len(fields) != 3 || !slices.Contains(strings.Split(fields[1], ","), h.controller) {
				continue
			}
			mount, group := h.mount, fields[2]
			if _, err := fs.Stat(root, path.Join(".", mount, group, h.files[0])); err != nil {
				mounts, _ := fs.ReadFile(root, "proc/self/mountinfo") // which is slow, beside a tiny solve
				mount, group = h.locate(string(mounts), group)
			}
			return h.least(root, mount, group)
		}
	}
	return unlimited
}

// locate returns where the hierarchy is mounted, and the path of group from there. A
// container mounts only its own branch, yet may name its groups from the host's root.
func (h hierarchy) locate(mounts, group string) (mount, below string) {
	mount, below = h.mount, group
	for line := range strings.Lines(mounts) {
		// id parent device BRANCH MOUNT options… - SYSTEM source CONTROLLERS
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.system ||
			h.controller != "" && !slices.Contains(strings.Split(kind[2], ","), h.controller) {
			continue
		}
		if rest, ok := strings.CutPrefix(group+"/", strings.TrimSuffix(place[3], "/")+"/"); ok {
			mount, below = place[4], rest // a later mount covers an earlier one
		}
	}
	return mount, below
}

// least returns the least limit from group up to the mount.
func (h hierarchy) least(root fs.FS, mount, group string) int64 {
	limit := int64(unlimited)
	for dir := path.Join("/", group); ; dir = path.Dir(dir) {
		for _, file := range h.files {
			text, _ := fs.ReadFile(root, path.Join(".", mount, dir, file))
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
		}
		if dir == "/" {
			return limit
		}
	}
}

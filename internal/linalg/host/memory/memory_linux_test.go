package memory

import (
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none": {nil, unlimited},
		"an ancestor in version 2": {map[string]string{
			"proc/self/cgroup":             "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max": "max\n",
			"sys/fs/cgroup/a/memory.max":   "4096\n",
			"sys/fs/cgroup/memory.max":     "8192\n",
		}, 4096},
		"a hidden path in version 1": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:blkio,memory:/docker/1\nnonsense\n",
			"sys/fs/cgroup/x/memory.max":                 "1\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2048\n",
		}, 2048},
		"memory.high": {map[string]string{
			"proc/self/cgroup":            "0::/a\n",
			"sys/fs/cgroup/a/memory.max":  "8192\n",
			"sys/fs/cgroup/a/memory.high": "1024\n",
		}, 1024},
		"a subgroup inside a container, in version 1": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/1/job\n",
			"proc/self/mountinfo": "33 32 0:30 /docker/1/job /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n" +
				"36 32 0:33 /docker/1 /sys/fs/cgroup/memory ro master:9 - cgroup cgroup rw,memory\n" +
				"37 32 0:33 /docker/1/j /elsewhere ro - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "2048\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "512\n",
		}, 512},
		"version 2 in an unusual place": {map[string]string{
			"proc/self/cgroup":    "0::/a\n",
			"proc/self/mountinfo": "42 32 0:39 / /cg rw - cgroup2 none rw\n",
			"cg/a/memory.max":     "256\n",
		}, 256},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}

func TestLimitIsWithinPhysicalMemory(t *testing.T) {
	if got := Limit(); got <= 0 || got > physical() || physical() == unlimited {
		t.Errorf("limit %d with %d physical", got, physical())
	}
}

package dense

import (
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestTheHeapIsAdvisedOnlyOnRequest(t *testing.T) {
	advised := func() bool {
		defer runtime.KeepAlive(Alloc(1 << 20))
		maps, err := os.ReadFile("/proc/self/smaps")
		if err != nil {
			t.Skip(err)
		}
		return strings.Contains(string(maps), " hg")
	}
	if advised() {
		t.Fatal("the library gave advice unasked")
	}
	HugePages = true
	defer func() { HugePages = false }()
	if !advised() {
		t.Skip("this kernel takes no such advice")
	}
}

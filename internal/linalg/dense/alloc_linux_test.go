package dense

import (
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestTheHeapIsAdvisedOnlyOnRequest(t *testing.T) {
	advised := func(numbers int) bool {
		defer runtime.KeepAlive(Alloc(numbers))
		maps, err := os.ReadFile("/proc/self/smaps")
		if err != nil {
			t.Skip(err)
		}
		return strings.Contains(string(maps), " hg")
	}
	if advised(0) {
		t.Skip("the process has such advice already, as it does under an emulator")
	}
	if advised(1 << 20) {
		t.Fatal("the library gave advice unasked")
	}
	HugePages = true
	defer func() { HugePages = false }()
	if !advised(1 << 20) {
		t.Skip("this kernel takes no such advice")
	}
}

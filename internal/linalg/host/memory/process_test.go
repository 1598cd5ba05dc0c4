package memory

import (
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestConfineSpeaksOfTheWholeProcess(t *testing.T) {
	usual, collector := Limit(), debug.SetMemoryLimit(-1)
	release := Confine(400e6)
	limit := Limit()
	if soft := debug.SetMemoryLimit(-1); limit < 300e6 || limit > soft || soft > 380e6 {
		t.Errorf("the work has %d bytes, and the collector %d", limit, soft)
	}
	if got := (&Error{Need: float64(limit), Limit: limit}).Error(); strings.Count(got, "400 MB") != 2 {
		t.Error(got)
	}

	kept := make([]byte, 100e6)
	Settle(40e6)
	runtime.KeepAlive(kept)
	if less := limit - Limit(); less < 50e6 || less > 60e6 {
		t.Errorf("60 MB that were not counted took %d bytes from the work", less)
	}

	if release(); Limit() != usual || debug.SetMemoryLimit(-1) != collector {
		t.Error("the limits outlive their release")
	}
}

func TestNoLimitIsAboveTheCeiling(t *testing.T) {
	defer Confine(1 << 62)()
	if Limit() > Ceiling() {
		t.Errorf("the limit is %d, and the ceiling %d", Limit(), Ceiling())
	}
}

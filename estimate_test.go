package conepath_test

import (
	"runtime"
	"testing"

	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// What a method holds between its steps is within its estimate.
func TestMethodsEstimateTheirMemory(t *testing.T) {
	p := generate.MaxCut(1, 150, 5)
	for _, m := range []interface {
		sdp.Method
		sdp.MemoryEstimator
	}{
		longstep.LongStep{}, longstep.TwoSided{}, shortstep.Method{},
		predcorr.Practical{}, affine.Method{}, affine.Trajectory{},
	} {
		before, held := liveBytes(), int64(0)
		settings := sdp.Settings{MaxIterations: 8, Threads: 1, Observer: func(sdp.Progress) { held = max(held, liveBytes()-before) }}
		if _, err := m.Run(t.Context(), p, settings); err != nil {
			t.Fatal(err)
		}
		if estimate := m.Memory(p, settings); held > estimate {
			t.Errorf("%T holds %d bytes, and estimates %d", m, held, estimate)
		}
	}
}

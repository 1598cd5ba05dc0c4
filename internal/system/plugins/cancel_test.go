package plugins_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// A fuse is a context that ends once it has been asked often enough.
type fuse struct {
	context.Context //nolint:containedctx // it is one
	left            atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// A plug-in that is interrupted must not be taken for one that has failed.
func TestInterruptedRunSaysCanceled(t *testing.T) {
	const plenty, parts = 1 << 40, 23
	p := generate.MaxCut(1, 6, 3)
	for _, method := range []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}, longstep.TwoSided{}, predcorr.Method{}} {
		for _, m := range []centralmap.CentralMap{centralmap.V2(), formula.MustParse("sqrt(X)*S*sqrt(X)")} {
			run := func(checks int64) (sdp.Result, int64) {
				ctx := &fuse{Context: t.Context()}
				ctx.left.Store(checks)
				result, err := method.Run(ctx, p, sdp.Settings{Map: m, Threads: 1, MaxIterations: 6})
				if err != nil {
					t.Fatalf("%T with %v, after %d checks: %v", method, m, checks, err)
				}
				return result, checks - ctx.left.Load()
			}
			_, all := run(plenty)
			for part := range int64(parts) {
				if result, _ := run(part * all / parts); result.Status != sdp.Canceled {
					t.Errorf("%T with %v, after %d of %d checks: %s", method, m, part*all/parts, all, result.Message)
				}
			}
		}
	}
}

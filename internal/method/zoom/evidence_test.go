package zoom_test

import (
	"math"
	"testing"

	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// None of these has an X ≻ 0 that is feasible, however small the residual becomes.
func TestNoEvidenceWithoutAnInterior(t *testing.T) {
	for seed := range uint64(12) {
		p := generate.Disguise(seed+1, generate.Disguise(seed, generate.Gap(seed, 2+int(seed%2))))
		start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
		start.X.Scale(1e20)
		start.S.Scale(1e20)
		out, err := zoom.Run(t.Context(), zoom.Task{
			Problem: p.Rational(), Method: longstep.Mehrotra{}, Digits: 32, MostDigits: 64, Work: math.Inf(1),
			Settings: sdp.Settings{Start: &start, Tolerance: 1e-7, MaxIterations: 100, Threads: 1, MaxMemory: 1 << 30},
			Enough:   func(s *zoom.Standing) bool { return s.Evidence.HasUpper },
		})
		if err != nil || out.Evidence.HasUpper || out.Errors[0] > 1e-15 {
			t.Errorf("seed %d: evidence %v at errors %.0e, and %v", seed, out.Evidence, out.Errors, err)
		}
	}
}

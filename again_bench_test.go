package conepath_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// BenchmarkAgain changes a problem by 1% again and again, and solves it cold and prepared in turn.
func BenchmarkAgain(b *testing.B) {
	for _, c := range []struct {
		name, what string
		p          *sdp.Problem
	}{
		{"portfolio", "b", generate.Portfolio(1, 500, 20)},
		{"portfolio", "A", generate.Portfolio(1, 500, 20)},
		{"lmi", "b", generate.Lyapunov(1, 15, 4)},
		{"lmi", "A", generate.Lyapunov(1, 15, 4)},
		{"maxcut", "C", generate.MaxCut(1, 100, 6)},
	} {
		b.Run(c.name+"/"+c.what, func(b *testing.B) {
			prepared, rng, opts := conepath.Prepare(c.p), rand.New(rand.NewPCG(1, 1)), conepath.Options{Threads: 1}
			_, _ = prepared.Solve(b.Context(), opts)
			var iterations [2]int
			var elapsed [2]time.Duration
			for b.Loop() {
				shake(rng, c.p, c.what, 0.01)
				cold, _ := conepath.Solve(b.Context(), c.p, opts)
				warm, _ := prepared.Solve(b.Context(), opts)
				for i, r := range []sdp.Result{cold, warm} {
					if iterations[i], elapsed[i] = iterations[i]+r.Iterations, elapsed[i]+r.Elapsed; r.Status != sdp.Optimal {
						b.Fatal(r.Status, r.Message)
					}
				}
			}
			b.ReportMetric(float64(iterations[0])/float64(b.N), "cold-iterations")
			b.ReportMetric(elapsed[0].Seconds()*1e3/float64(b.N), "cold-ms")
			b.ReportMetric(float64(iterations[1])/float64(iterations[0]), "of-iterations")
			b.ReportMetric(float64(elapsed[1])/float64(elapsed[0]), "of-time")
		})
	}
}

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
			var race tally
			for b.Loop() {
				shake(rng, c.p, c.what, 0.01)
				cold, _ := conepath.Solve(b.Context(), c.p, opts)
				warm, _ := prepared.Solve(b.Context(), opts)
				if race.add(cold, warm); warm.Status != sdp.Optimal {
					b.Fatal(warm.Status, warm.Message)
				}
			}
			race.report(b)
		})
	}
}

// BenchmarkCutoff solves max-cuts of 30 nodes whole, and with a cutoff on either side of the optimum.
func BenchmarkCutoff(b *testing.B) {
	for name, margin := range map[string]float64{"crossed by 3%": 0.03, "crossed by 0.3%": 0.003, "missed by 0.3%": -0.003} {
		b.Run(name, func(b *testing.B) {
			var race tally
			for seed := uint64(0); b.Loop(); seed++ {
				p := generate.MaxCut(seed, 30, 8)
				whole, _ := conepath.Solve(b.Context(), p, conepath.Options{Threads: 1})
				cutoff := whole.PrimalObjective * (1 + margin)
				cut, _ := conepath.Solve(b.Context(), p, conepath.Options{Threads: 1, CutoffAbove: &cutoff})
				race.add(whole, cut)
			}
			race.report(b)
		})
	}
}

// A tally compares solves with plain ones.
type tally struct {
	iterations [2]int
	elapsed    [2]time.Duration
}

func (t *tally) add(plain, other sdp.Result) {
	for i, r := range []sdp.Result{plain, other} {
		t.iterations[i], t.elapsed[i] = t.iterations[i]+r.Iterations, t.elapsed[i]+r.Elapsed
	}
}

func (t *tally) report(b *testing.B) {
	b.ReportMetric(float64(t.iterations[0])/float64(b.N), "plain-iterations")
	b.ReportMetric(t.elapsed[0].Seconds()*1e3/float64(b.N), "plain-ms")
	b.ReportMetric(float64(t.iterations[1])/float64(t.iterations[0]), "of-iterations")
	b.ReportMetric(float64(t.elapsed[1])/float64(t.elapsed[0]), "of-time")
}

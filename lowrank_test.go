package conepath_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// Whether the low-rank method wins or is defeated, the answer is the loop's.
func TestLowRankAgreesWithTheLoop(t *testing.T) {
	const n = 200
	cut := generate.MaxCut(1, n, 6)
	unbounded := generate.Inequalities(generate.FixEdges(cut, 500, 0), n)
	unbounded.A[n], unbounded.C = unbounded.A[n][:1], append(unbounded.C, sdp.Entry{Block: 1, Value: -1})
	for _, c := range []struct {
		name string
		p    *sdp.Problem
		wins bool
	}{
		{"max-cut", cut, true},
		{"bisection", generate.Partition(1, n, 6), true},
		{"box", generate.Merge(generate.Inequalities(generate.Torus(1, 14), 0)), true},
		{"bad scaling", generate.ScaleRows(1, generate.ScaleCone(1, cut, 100), 1e3), true},
		{"tiny objective", generate.Trade(generate.ScaleRows(1, cut, 2), 1e6), true},
		{"a thin interior", generate.FixEdges(cut, 50, 1-1e-4), false},
		{"high rank", generate.FixEdges(cut, 2, 0), false},
		{"infeasible", generate.FixEdges(cut, 100, 1.001), false},
		{"unbounded", unbounded, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			if testing.Short() && c.name != "max-cut" {
				t.Skip()
			}
			got, err := conepath.Solve(t.Context(), c.p, conepath.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			if c.wins && (got.Approach != sdp.LowRank || !got.Evidence.HasLower || !got.Evidence.HasUpper || c.p.Errors(got.Point).Max() > 1e-7) {
				t.Errorf("%s ended %s with evidence %v and errors %v", got.Approach, got.Status, got.Evidence, c.p.Errors(got.Point))
			}
			want, err := conepath.Solve(t.Context(), c.p, conepath.Options{Threads: 1, NoChordal: true})
			if err != nil || got.Status != want.Status || math.Abs(got.PrimalObjective-want.PrimalObjective) > 1e-6*(1+math.Abs(want.PrimalObjective)) {
				t.Errorf("%s at %v, and the loop has %s at %v (%v)", got.Status, got.PrimalObjective, want.Status, want.PrimalObjective, err)
			}
		})
	}
}

// BenchmarkLargeCut solves max-cut to five digits in 4 GB, on random graphs of mean degree 4.
func BenchmarkLargeCut(b *testing.B) {
	for _, n := range []int{1e4, 1e5, 1e6} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			p := generate.MaxCut(1, n, 4)
			for b.Loop() {
				r, err := conepath.Solve(b.Context(), p, conepath.Options{Tolerance: 1e-5, MaxMemory: 4e9, Factored: true})
				if err != nil || r.Status != sdp.Optimal {
					b.Fatal(r.Status, r.Message, err)
				}
				b.ReportMetric(float64(r.Factored.R[0].RawMatrix().Cols), "columns")
				b.Log(r.Message)
			}
		})
	}
}

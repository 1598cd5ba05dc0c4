package conepath_test

import (
	"fmt"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// BenchmarkGrowth solves each family over a tenfold range of size. A solve frees
// next to nothing, so the bytes that it allocates bound its memory.
func BenchmarkGrowth(b *testing.B) {
	for _, family := range []struct {
		name    string
		sizes   []int
		problem func(size int) *sdp.Problem
	}{
		{"maxcut", []int{300, 1000, 3000}, func(n int) *sdp.Problem { return generate.MaxCut(1, n, 6) }},
		{"theta", []int{60, 200, 600}, func(n int) *sdp.Problem { return generate.Theta(1, n, 8*n) }},
		{"chain", []int{500, 5000, 50000}, func(blocks int) *sdp.Problem { return generate.Chain(1, blocks, 4) }},
		{"cones", []int{1000, 10000, 100000}, func(cones int) *sdp.Problem { return generate.ConeChain(1, cones) }},
	} {
		for _, size := range family.sizes {
			b.Run(fmt.Sprint(family.name, "/", size), func(b *testing.B) {
				p := family.problem(size)
				b.ReportAllocs()
				for b.Loop() {
					result, err := conepath.Solve(b.Context(), p, conepath.Options{})
					if err != nil || result.Status != sdp.Optimal {
						b.Fatal(result.Status, err)
					}
					b.ReportMetric(float64(result.Iterations), "iterations")
					b.ReportMetric(float64(result.Elapsed)/float64(result.Iterations), "ns/iteration")
				}
			})
		}
	}
}

// BenchmarkHermitian solves a Hermitian problem of order 200 and its real embedding by
// turns, and reports the ratio of their times.
func BenchmarkHermitian(b *testing.B) {
	dense, _ := generate.Optimal(1, cone.Cone{{Kind: cone.Hermitian, Order: 400}}, 20)
	for name, p := range map[string]*sdp.Problem{"phasecut": generate.PhaseCut(1, 200, 0), "dense": dense} {
		b.Run(name, func(b *testing.B) {
			pair, spent := [2]*sdp.Problem{p, generate.Embedding(p)}, [2]float64{}
			for b.Loop() {
				for i, p := range pair {
					result, err := conepath.Solve(b.Context(), p, conepath.Options{})
					if err != nil || result.Status != sdp.Optimal {
						b.Fatal(result.Status, err)
					}
					spent[i] += result.Elapsed.Seconds()
				}
			}
			b.ReportMetric(spent[0]/spent[1], "of-embedding")
		})
	}
}

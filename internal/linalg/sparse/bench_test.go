package sparse

import (
	"fmt"
	"slices"
	"testing"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// slackPatterns are like those of the dual slack in max-cut problems.
func slackPatterns() []pattern {
	return []pattern{
		torus("torus800", 100, 8),
		torus("torus2000", 100, 20),
		torus("cube512", 8, 8, 8),
		scattered("graph500", 1, 500, 1223, 2, 2),
		scattered("graph1000", 1, 1000, 5900, 2, 2),
		scattered("graph5000", 1, 5000, 12500, 2, 2),
	}
}

func benchPatterns() []pattern {
	return append(slackPatterns(), torus("cube27000", 30, 30, 30),
		chain("chain10000", 10000, 6, 3, 1), chain("chain100000", 100000, 6, 3, 1))
}

func BenchmarkAnalyze(b *testing.B) {
	for _, p := range benchPatterns() {
		b.Run(p.name, func(b *testing.B) {
			var s *Symbolic
			for b.Loop() {
				s = Analyze(p.n, p.cliques)
			}
			b.ReportMetric(float64(s.Nonzeros()), "nonzeros")
		})
	}
}

func reportRate(b *testing.B, flops float64) {
	b.ReportMetric(flops*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func BenchmarkFactor(b *testing.B) {
	for _, p := range benchPatterns() {
		b.Run(p.name, func(b *testing.B) {
			e, c := engine(b, 0), p.unfactored()
			values := slices.Clone(c.Values)
			for b.Loop() {
				copy(c.Values, values)
				if err := c.Factor(e); err != nil {
					b.Fatal(err)
				}
			}
			reportRate(b, c.Flops())
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, p := range benchPatterns() {
		b.Run(p.name, func(b *testing.B) {
			e := engine(b, 0)
			c, x, rhs := factored(b, e, p), random(p.n, 1), random(p.n, 1)
			for b.Loop() {
				copy(x.Data, rhs.Data)
				c.Solve(e, x.Data)
			}
			reportRate(b, 4*float64(c.Nonzeros()))
		})
	}
}

func BenchmarkSolveMany(b *testing.B) {
	for _, p := range slackPatterns() {
		for _, width := range []int{32, 64} {
			b.Run(fmt.Sprint(p.name, "/", width), func(b *testing.B) {
				var e dense.Engine
				c, x, rhs := factored(b, &e, p), random(p.n, width), random(p.n, width)
				c.PrepareMany()
				for b.Loop() {
					copy(x.Data, rhs.Data)
					c.SolveMany(&e, x)
				}
				reportRate(b, 4*float64(c.Nonzeros()*width))
				b.ReportMetric(c.SolveFlops()*float64(width*b.N)/float64(b.Elapsed().Nanoseconds()), "model-GFLOP/s")
			})
		}
	}
}

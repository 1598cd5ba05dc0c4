package model_test

import (
	"fmt"
	"os"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

// BenchmarkLeastSquares fits 50,000 rows with 50 columns in turn through a model, from gonum's
// matrices to x, and by gonum's QR. Run alone, MB is the most memory that the process has held.
func BenchmarkLeastSquares(b *testing.B) {
	random := newRandom(10)
	a, rhs := randomDense(random, 50_000, 50), randomDense(random, 50_000, 1)
	var modelled, direct float64
	for b.Loop() {
		runtime.GC()
		start := b.Elapsed()
		m, x := leastSquares(a, rhs)
		got := solveModel(b, m).Value(x)
		modelled += (b.Elapsed() - start).Seconds()

		runtime.GC()
		start = b.Elapsed()
		var want mat.Dense
		if err := want.Solve(a, rhs); err != nil || !mat.EqualApprox(got, &want, 1e-5) {
			b.Fatal("the answers differ: ", err)
		}
		direct += (b.Elapsed() - start).Seconds()
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(modelled/direct, "model/QR")
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}

// BenchmarkNearestCorrelation solves one of order 100 through a model, in turn with SDPLIB's theta6
// from the file that the variable THETA6 names.
func BenchmarkNearestCorrelation(b *testing.B) {
	file, err := os.ReadFile(os.Getenv("THETA6"))
	if err != nil {
		b.Skip("set THETA6 to the path of theta6.dat-s")
	}
	g := randomCorrelation(100)
	var modelled, theta float64
	for b.Loop() {
		start := b.Elapsed()
		m, _ := nearestCorrelation(g)
		b.ReportMetric(float64(solveModel(b, m).Result.Iterations), "iterations")
		middle := b.Elapsed()
		solveFile(b, file)
		modelled += (middle - start).Seconds()
		theta += (b.Elapsed() - middle).Seconds()
	}
	b.ReportMetric(modelled/theta, "model/theta6")
}

// BenchmarkDiscountedSum shows that the time for each term does not grow with their number.
func BenchmarkDiscountedSum(b *testing.B) {
	for _, n := range []int{2e3, 2e4, 2e5} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				m := model.New()
				x, s := m.Vector(n, model.Free), model.Expr{}
				for i := range n {
					s = s.Scale(0.9999).Add(x.At(i, 0))
				}
				m.Minimize(s)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/term")
		})
	}
}

// BenchmarkAgain changes each entry of a model's parameters by 1% at random, and solves it in turn
// as a prepared model and from the start, compilation included. Run it with -benchtime 50x.
func BenchmarkAgain(b *testing.B) {
	for _, build := range []func(*changing) string{(*changing).portfolio, (*changing).lmi} {
		c := newChanging()
		b.Run(build(c), func(b *testing.B) {
			prepared, opts := conepath.PrepareModel(c.m), conepath.Options{Threads: 1}
			if _, err := prepared.Solve(b.Context(), opts); err != nil {
				b.Fatal(err)
			}
			var iterations, seconds [2]float64
			for b.Loop() {
				c.shake(b, 0.01)
				for k, p := range []func() (*model.Solution, error){
					func() (*model.Solution, error) { return opts.SolveModel(b.Context(), c.m) },
					func() (*model.Solution, error) { return prepared.Solve(b.Context(), opts) },
				} {
					start := b.Elapsed()
					solution, err := p()
					if err != nil {
						b.Fatal(err)
					}
					seconds[k] += (b.Elapsed() - start).Seconds()
					iterations[k] += float64(solution.Result.Iterations)
				}
			}
			b.ReportMetric(iterations[0]/float64(b.N), "cold-iterations")
			b.ReportMetric(1e3*seconds[0]/float64(b.N), "cold-ms")
			b.ReportMetric(iterations[1]/iterations[0], "of-iterations")
			b.ReportMetric(seconds[1]/seconds[0], "of-time")
		})
	}
}

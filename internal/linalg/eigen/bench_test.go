package eigen

import (
	"fmt"
	"math"
	"testing"

	"github.com/conepath/conepath/internal/dev/openblas"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// benchmark times method on copies of the matrix of each order that source gives.
func benchmark(b *testing.B, source func(n int) dense.Matrix, method func(s *Solver, e *dense.Engine, a dense.Matrix, values []float64) error) {
	for _, n := range []int{3, 10, 20, 50, 100, 200, 500, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var s Solver
			e, original, a, values := engine(b, 0), source(n), dense.New(n, n), make([]float64, n)
			for b.Loop() {
				copy(a.Data, original.Data)
				if err := method(&s, e, a, values); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func randomSymmetric(n int) dense.Matrix { return symmetric(n, gaussian(1, n).At) }

func BenchmarkSymmetric(b *testing.B) { benchmark(b, randomSymmetric, (*Solver).Symmetric) }

func BenchmarkValues(b *testing.B) { benchmark(b, randomSymmetric, (*Solver).Values) }

func BenchmarkSmallest(b *testing.B) {
	benchmark(b, randomSymmetric, func(s *Solver, e *dense.Engine, a dense.Matrix, _ []float64) error {
		_, err := s.Smallest(e, a)
		return err
	})
}

// wellConditioned is like the matrix that OpenBLAS is given: symmetric, random,
// and shifted to a condition number near 2.4.
func wellConditioned(n int) dense.Matrix {
	a := randomSymmetric(n)
	for i := range n {
		a.Set(i, i, a.At(i, i)+5*math.Sqrt(float64(n)))
	}
	return a
}

// BenchmarkSVD takes a matrix that needs one round, and one that needs two or three.
func BenchmarkSVD(b *testing.B) {
	run := func(name string, source func(n int) dense.Matrix) {
		b.Run(name, func(b *testing.B) {
			var ut, vt dense.Matrix
			benchmark(b, func(n int) dense.Matrix {
				ut, vt = dense.New(n, n), dense.New(n, n)
				return source(n)
			}, func(s *Solver, e *dense.Engine, a dense.Matrix, values []float64) error {
				return s.SVD(e, a, values, ut, vt)
			})
		})
	}
	run("shifted", wellConditioned)
	run("gaussian", func(n int) dense.Matrix { return gaussian(1, n) })
}

// BenchmarkAgainstOpenBLAS reports OpenBLAS's time over ours.
func BenchmarkAgainstOpenBLAS(b *testing.B) {
	for _, routine := range []openblas.Routine{openblas.Eigenvectors, openblas.SVD} {
		for _, n := range []int{50, 200, 500, 1000} {
			b.Run(fmt.Sprint(routine, "/", n), func(b *testing.B) {
				var s Solver
				e, original, values := engine(b, 0), wellConditioned(n), make([]float64, n)
				a, ut, vt := dense.New(n, n), dense.New(n, n), dense.New(n, n)
				openblas.Compare(b, routine, n, func() { copy(a.Data, original.Data) }, func() {
					var err error
					if routine == openblas.SVD {
						err = s.SVD(e, a, values, ut, vt)
					} else {
						err = s.Symmetric(e, a, values)
					}
					if err != nil {
						b.Fatal(err)
					}
				})
			})
		}
	}
}

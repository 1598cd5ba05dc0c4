package eigen

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func generalFamilies(n int) []family {
	geometric := func(least float64) dense.Matrix {
		return withValues(n, 1, 2, func(i int) float64 { return math.Pow(least, float64(i)/float64(n)) })
	}
	twoLevels := func(large int, small float64) dense.Matrix {
		return withValues(n, 3, 4, func(i int) float64 {
			if i < large {
				return 1
			}
			return small
		})
	}
	edited := func(edit func(i, j int, v float64) float64) dense.Matrix {
		a := dense.New(n, n)
		a.Dense().Apply(edit, gaussian(5, n).Dense())
		return a
	}
	return []family{
		{"random", gaussian(1, n)},
		{"zero", dense.New(n, n)},
		{"orthogonal", geometric(1)},
		{"condition 10", geometric(0.1)},
		{"condition 1e3", geometric(1e-3)},
		{"condition 1e9", geometric(1e-9)},
		{"condition 1e20", geometric(1e-20)},
		{"just within one round", twoLevels(n/2, 1.01/gramRange)},
		{"on the edge of a round", twoLevels(n/2, 1.0/gramRange)},
		{"one large", twoLevels(1, 1e-7)},
		{"half rank", twoLevels(n/2, 0)},
		{"ones", edited(func(_, _ int, _ float64) float64 { return 1 })},
		{"zero columns", edited(func(_, j int, v float64) float64 { return v * float64(j%2) })},
		{"zero rows", edited(func(i, _ int, v float64) float64 { return v * float64(i%2) })},
		{"graded columns", edited(func(_, j int, v float64) float64 { return v * math.Pow(0.1, float64(j)) })},
		{"graded rows", edited(func(i, _ int, v float64) float64 { return v * math.Pow(0.1, float64(i)) })},
	}
}

func TestSVD(t *testing.T) {
	e := engine(t, 2)
	var s Solver
	for _, n := range []int{1, 2, 3, 10, leafOrder + 1, 100} {
		for _, f := range generalFamilies(n) {
			t.Run(fmt.Sprint(f.name, "/", n), func(t *testing.T) {
				var reference mat.SVD
				if !reference.Factorize(f.matrix.Dense(), mat.SVDNone) {
					t.Fatal("gonum failed")
				}
				want := reference.Values(nil)
				values, ut, vt := make([]float64, n), strided(f.matrix), strided(f.matrix)
				if err := s.SVD(e, strided(f.matrix), values, ut, vt); err != nil {
					t.Fatal(err)
				}
				if !slices.IsSortedFunc(values, func(a, b float64) int { return int(math.Copysign(1, b-a)) }) || values[n-1] < 0 {
					t.Error("the values do not descend to zero or more")
				}
				bound := (roundoff(n) + 4*gramRange*dense.Roundoff) * want[0]
				within(t, "the error in the values", floats.Distance(values, want, math.Inf(1)), bound)
				within(t, "the residual", distance(f.matrix.Dense(), ut, values, vt), bound)
				within(t, "U's loss of orthogonality", skew(ut), roundoff(n))
				within(t, "V's loss of orthogonality", skew(vt), 8*gramRange*gramRange*dense.Roundoff)
			})
		}
	}
}

func TestSVDKeepsTinyValuesOfADiagonalMatrix(t *testing.T) {
	want, values := []float64{1, 1e-9, 1e-25}, make([]float64, 3)
	a := tridiagonal(3, func(i int) float64 { return -want[(i+1)%3] }, constant(0))
	if err := new(Solver).SVD(engine(t, 1), a, values, dense.New(3, 3), dense.New(3, 3)); err != nil {
		t.Fatal(err)
	}
	for i := range want {
		within(t, "the relative error", values[i]/want[i]-1, 4*dense.Roundoff)
	}
}

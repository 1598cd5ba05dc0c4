package eigen

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func operator(a dense.Matrix, scale float64) func(dst, x []float64) {
	return func(dst, x []float64) {
		for i := range dst {
			dst[i] = scale * floats.Dot(a.Row(i), x)
		}
	}
}

func TestLanczosBoundsHoldAtEveryStep(t *testing.T) {
	var l Lanczos
	for _, n := range []int{1, 2, 50} {
		for _, f := range symmetricFamilies(n) {
			t.Run(fmt.Sprint(f.name, "/", n), func(t *testing.T) {
				var reference mat.EigenSym
				reference.Factorize(f.matrix.Sym(), false)
				want := reference.Values(nil)
				slack := roundoff(n) * largest(want)
				value, _ := l.Smallest(n, 2*n, operator(f.matrix, 1), func(value, residual float64) bool {
					within(t, "the fall below the spectrum", min(0, value-want[0]), slack)
					within(t, "the distance to an eigenvalue", value-want[floats.NearestIdx(want, value)], residual+slack)
					return false
				})
				within(t, "the final error", value-want[0], slack)
			})
		}
	}
}

func TestLanczosResidualIsThatOfTheRitzVector(t *testing.T) {
	const n, steps = 80, 12
	a, basis, k := symmetric(n, gaussian(1, n).At), mat.NewDense(n, steps, nil), 0
	value, residual := new(Lanczos).Smallest(n, steps, func(dst, x []float64) {
		basis.SetCol(k, x)
		k++
		operator(a, 1)(dst, x)
	}, nil)

	var projected, vectors mat.Dense
	var ritz mat.EigenSym
	var y, r mat.VecDense
	projected.Product(basis.T(), a.Dense(), basis)
	ritz.Factorize(dense.FromMatrix(&projected).Sym(), true)
	ritz.VectorsTo(&vectors)
	y.MulVec(basis, vectors.ColView(0))
	r.MulVec(a.Dense(), &y)
	r.AddScaledVec(&r, -value, &y)
	within(t, "the error in the residual", residual-mat.Norm(&r, 2), 1e-12)
}

func TestLanczosStopsEarlyAtAnyScale(t *testing.T) {
	const n = 400
	a := tridiagonal(n, func(i int) float64 { return math.Sqrt(float64(i)) - 3 }, constant(0))
	for _, scale := range []float64{1e-250, 1, 1e250} {
		steps := 0
		value, _ := new(Lanczos).Smallest(n, n, operator(a, scale), func(_, residual float64) bool {
			steps++
			return residual < 1e-4*scale
		})
		within(t, "the error", value/scale+3, 1e-7)
		within(t, "the number of steps", float64(steps), 50)
	}
}

func TestLanczosReportsAProductThatIsNotFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		if value, residual := new(Lanczos).Smallest(5, 5, operator(gaussian(1, 5), bad), nil); !math.IsNaN(value) || !math.IsNaN(residual) {
			t.Errorf("got %g and %g", value, residual)
		}
	}
}

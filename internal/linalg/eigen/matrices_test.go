package eigen

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func engine(tb testing.TB, threads int) *dense.Engine {
	e := dense.NewEngine(tb.Context(), threads)
	tb.Cleanup(e.Close)
	return e
}

func gaussian(seed uint64, n int) dense.Matrix {
	rng, a := rand.New(rand.NewPCG(seed, uint64(n))), dense.New(n, n)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return a
}

// symmetric returns the matrix whose lower triangle is given by entry.
func symmetric(n int, entry func(i, j int) float64) dense.Matrix {
	a := dense.New(n, n)
	for i := range n {
		for j := range i + 1 {
			a.Set(i, j, entry(i, j))
			a.Set(j, i, a.At(i, j))
		}
	}
	return a
}

func tridiagonal(n int, diagonal, sub func(i int) float64) dense.Matrix {
	return symmetric(n, func(i, j int) float64 {
		switch i - j {
		case 0:
			return diagonal(i)
		case 1:
			return sub(j)
		}
		return 0
	})
}

func constant(v float64) func(int) float64 { return func(int) float64 { return v } }

// withValues returns U·diag(value)·Vᵀ for the random orthogonal matrices of two seeds.
func withValues(n int, left, right uint64, value func(i int) float64) dense.Matrix {
	orthogonal := func(seed uint64) *mat.Dense {
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(gaussian(seed, n).Dense())
		qr.QTo(&q)
		return &q
	}
	u := orthogonal(left)
	u.Apply(func(_, j int, v float64) float64 { return v * value(j) }, u)
	a := dense.New(n, n)
	a.Dense().Mul(u, orthogonal(right).T())
	return a
}

type family struct {
	name   string
	matrix dense.Matrix
}

// symmetricFamilies returns matrices of order n that have troubled eigensolvers.
func symmetricFamilies(n int) []family {
	share := func(i int) float64 { return float64(i) / float64(n) }
	spectrum := func(value func(int) float64) dense.Matrix { return symmetric(n, withValues(n, 1, 1, value).At) }
	glued := func(glue float64) dense.Matrix {
		return tridiagonal(n, func(i int) float64 { return math.Abs(float64(i%21 - 10)) }, func(i int) float64 {
			if i%21 == 20 {
				return glue
			}
			return 1
		})
	}
	g := gaussian(2, n)
	graded := func(size func(i int) float64) dense.Matrix {
		return symmetric(n, func(i, j int) float64 { return g.At(i, j) * size(i) * size(j) })
	}
	down := func(i int) float64 { return math.Pow(1e-100, share(i)) }
	up := func(i int) float64 { return down(n - 1 - i) }
	return []family{
		{"random", symmetric(n, g.At)},
		{"zero", dense.New(n, n)},
		{"identity", tridiagonal(n, constant(1), constant(0))},
		{"diagonal", tridiagonal(n, func(i int) float64 { return g.At(i, 0) }, constant(0))},
		{"ones", symmetric(n, func(_, _ int) float64 { return 1 })},
		{"laplacian", tridiagonal(n, constant(2), constant(-1))},
		{"nearly identity", tridiagonal(n, constant(1), constant(1e-14))},
		{"clement", tridiagonal(n, constant(0), func(i int) float64 { return math.Sqrt(float64((i + 1) * (n - 1 - i))) })},
		{"wilkinson", tridiagonal(n, func(i int) float64 { return math.Abs(float64(i - n/2)) }, constant(1))},
		{"glued", glued(1e-8)},
		{"barely glued", glued(1e-13)},
		{"repeated", spectrum(func(i int) float64 { return float64(i%3 - 1) })},
		{"clustered", spectrum(func(i int) float64 { return float64(i%2) + 1e-12*share(i) })},
		{"geometric", spectrum(func(i int) float64 { return math.Pow(1e-18, share(i)) })},
		{"graded down", graded(down)},
		{"graded up", graded(up)},
		{"graded tridiagonal", tridiagonal(n, up, up)},
		{"graded with no diagonal", tridiagonal(n, constant(0), down)},
	}
}

// strided returns a copy of a whose rows have NaN between them.
func strided(a dense.Matrix) dense.Matrix {
	b := dense.New(a.Rows, a.Cols+3)
	for i := range b.Data {
		b.Data[i] = math.NaN()
	}
	b = b.View(0, 0, a.Rows, a.Cols)
	for i := range a.Rows {
		copy(b.Row(i), a.Row(i))
	}
	return b
}

// distance returns the largest entry of a − uᵀ·diag(values)·v in size.
func distance(a mat.Matrix, u dense.Matrix, values []float64, v dense.Matrix) float64 {
	var scaled, r mat.Dense
	scaled.Apply(func(i, _ int, x float64) float64 { return x * values[i] }, v.Dense())
	r.Mul(u.Dense().T(), &scaled)
	r.Sub(&r, a)
	return largest(r.RawMatrix().Data)
}

// skew returns the largest entry of qqᵀ − I in size.
func skew(q dense.Matrix) float64 {
	var r mat.Dense
	r.Mul(q.Dense(), q.Dense().T())
	for i := range q.Rows {
		r.Set(i, i, r.At(i, i)-1)
	}
	return largest(r.RawMatrix().Data)
}

func within(t *testing.T, what string, got, bound float64) {
	t.Helper()
	if !(math.Abs(got) <= bound) {
		t.Errorf("%s is %.3g, above %.3g", what, got, bound)
	}
}

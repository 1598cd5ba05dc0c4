package dense

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

func TestCholesky(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, n := range append(orders(), large) {
			a := r.lower(n)
			want := clone(a)
			if _, ok := lapack64.Potrf(want.symmetric()); !ok {
				r.Fatalf("gonum cannot factor order %d", n)
			}
			for _, e := range r.engines {
				got := clone(a)
				if err := e.Cholesky(got); err != nil {
					r.Fatal(n, err)
				}
				r.same(got, want, "order %d, %d threads", n, e.Threads())
			}
		}
	})
}

func TestCholeskyNamesTheBadPivot(t *testing.T) {
	const n = 260
	eachKernel(t, func(r rig) {
		for _, index := range []int{0, 5, 24, 95, 96, 240, n - 1} {
			for _, value := range []float64{0, -2, math.NaN(), math.Inf(1)} {
				a := New(n, n)
				for i := range n {
					a.Set(i, i, 4)
				}
				a.Set(index, index, value)
				var pivot *PivotError
				err := oneOf(r, r.engines).Cholesky(a)
				if !errors.As(err, &pivot) || pivot.Index != index || !floats.Same([]float64{pivot.Value}, []float64{value}) {
					r.Fatalf("pivot %d is %g, but the error is %v", index, value, err)
				}
			}
		}
	})
}

// graded returns a matrix whose eigenvalues fall evenly from 1 to smallest.
func (r rig) graded(n int, smallest float64) Matrix {
	var qr mat.QR
	var q, a mat.Dense
	qr.Factorize(r.matrix(n, n).Dense())
	qr.QTo(&q)
	for i := range n {
		floats.Scale(math.Pow(smallest, float64(i)/float64(2*n-2)), q.RawRowView(i))
	}
	a.Mul(q.T(), &q)
	return FromMatrix(&a)
}

// Residuals must be at rounding level however ill-conditioned the matrix. That
// rules out multiplying by the inverse of a diagonal block.
func TestBackwardStability(t *testing.T) {
	const n, roundoff = 250, 0x1p-53
	var a Matrix
	eachKernel(t, func(r rig) {
		if a.Rows == 0 {
			a = r.graded(n, 1e-15)
		}
		e, l := r.engines[1], clone(a)
		if err := e.Cholesky(l); err != nil {
			r.Fatal(err)
		}
		fillUpper(l, 0)
		check := func(name string, x, y, want mat.Matrix) {
			var residual mat.Dense
			residual.Mul(x, y)
			residual.Sub(&residual, want)
			if size := mat.Norm(&residual, 2) / mat.Norm(x, 2) / mat.Norm(y, 2); !(size <= 4*roundoff) {
				r.Errorf("%s: relative residual %g", name, size)
			}
		}
		check("Cholesky", l.Dense(), l.Dense().T(), a.Dense())
		b := a.View(0, 0, n, 30) // in the range of L's large singular values, where an inverse does worst
		x := FromMatrix(b.Dense())
		e.Trsm(Left, Plain, l, x)
		check("Trsm", l.Dense(), x.Dense(), b.Dense())
	})
}

func TestSingle(t *testing.T) {
	eachKernel(t, func(r rig) {
		var f Single
		for _, n := range append(orders(), large) {
			a, e := r.lower(n), oneOf(r, r.engines)
			scale := make([]float64, n) // beyond the range of single precision
			for i := range n {
				scale[i] = math.Pow(10, 60*r.Float64()-30)
				for j := range i + 1 {
					a.Set(i, j, a.At(i, j)*scale[i]*scale[j])
				}
			}
			want, x := r.vector(n), r.vector(n)
			floats.Div(want.Row(0), scale)
			blas64.Symv(1, a.symmetric(), want.vector(), 0, x.vector())
			before := clone(a)
			if err := e.FactorSingle(&f, a); err != nil {
				r.Fatal(n, err)
			}
			e.SolveSingle(&f, x.Row(0))
			for i := range n {
				if miss := math.Abs(x.At(0, i)-want.At(0, i)) * scale[i]; !(miss < 1e-5) {
					r.Fatalf("order %d: entry %d is off by %g", n, i, miss)
				}
			}
			fillUpper(a, math.NaN())
			r.same(a, before, "order %d: only the upper triangle may change", n)
		}
	})
}

func TestSingleNamesTheBadPivot(t *testing.T) {
	eachKernel(t, func(r rig) {
		var pivot *PivotError
		err := r.engines[0].FactorSingle(new(Single), Square(3, []float64{1, 0, 0, 0, 1, 0, 0, 4, 4}))
		if !errors.As(err, &pivot) || *pivot != (PivotError{2, -12}) {
			r.Errorf("error %v, want pivot 2 = −12", err)
		}
	})
}

// The factor of this matrix decays through the subnormal range.
func TestSingleHasNoSubnormals(t *testing.T) {
	const n = 120
	eachKernel(t, func(r rig) {
		a := New(n, n)
		for i := range n {
			a.Set(i, i, 1)
			if i > 1 {
				a.Set(i, i-1, 0.2)
			}
		}
		a.Set(n-1, 1, 0.2)
		var f Single
		if err := r.engines[0].FactorSingle(&f, a); err != nil {
			r.Fatal(err)
		}
		if last := f.rest.row(n-2, n-1); slices.ContainsFunc(last, func(v float32) bool { return v != 0 && v*v < 0x1p-126 }) {
			r.Errorf("the last row has entries with subnormal squares: %v", last)
		}
	})
}

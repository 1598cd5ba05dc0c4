package dense

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

func TestVectors(t *testing.T) {
	eachKernel(t, func(r rig) {
		for n := range 80 {
			x, y, z := r.vector(n).Row(0), r.vector(n), r.vector(n)
			if got, want := Dot(x, y.Data), floats.Dot(x, y.Row(0)); !(math.Abs(got-want) < 1e-13) {
				r.Fatalf("Dot %d = %g, want %g", n, got, want)
			}
			got, want := clone(y), clone(y)
			Axpy(2, x, got.Data)
			floats.AddScaled(want.Row(0), 2, x)
			r.same(got, want, "Axpy %d", n)

			Scale(-3, got.Row(0))
			floats.Scale(-3, want.Row(0))
			r.same(got, want, "Scale %d", n)

			Axpby(2, x, 0.5, got.Data)
			floats.Scale(0.5, want.Row(0))
			floats.AddScaled(want.Row(0), 2, x)
			r.same(got, want, "Axpby %d", n)

			MulAdd(3, x, z.Data, got.Data)
			floats.AddScaled(want.Row(0), 3, floats.MulTo(z.Row(0), x, z.Row(0)))
			r.same(got, want, "MulAdd %d", n)

			got = r.output(1, n, 0)
			want = clone(got)
			Axpby(2, x, 0, got.Data)
			floats.ScaleTo(want.Row(0), 2, x)
			r.same(got, want, "Axpby %d with β = 0", n)
		}
	})
}

func TestMatrixTimesVector(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, n := range append(orders()[1:], 700) {
			l, x, beta := r.lower(n), r.vector(n), r.beta()
			for _, e := range r.engines {
				got := r.output(1, n, beta)
				want := clone(got)
				e.Symv(1.5, l, x.Row(0), beta, got.Row(0))
				blas64.Symv(1.5, l.symmetric(), x.vector(), beta, want.vector())
				r.same(got, want, "Symv %d", n)

				for _, op := range ops {
					m := n/2 + oneOf(r, edges[1:])
					a, got := r.operand(op, m, n), r.output(1, m, beta)
					want := clone(got)
					e.Gemv(op, 1.5, a, x.Row(0), beta, got.Row(0))
					blas64.Gemv(op.blas(), 1.5, blas64.General(a), x.vector(), beta, want.vector())
					r.same(got, want, "Gemv %d×%d, transposed %v", m, n, op)

					got, want = clone(x), clone(x)
					e.SolveLower(op, l, got.Row(0))
					blas64.Trmv(op.blas(), l.triangle(), got.vector())
					r.same(got, want, "SolveLower %d, transposed %v", n, op)
				}
			}
		}
	})
}

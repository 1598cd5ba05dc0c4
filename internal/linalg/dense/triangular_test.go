package dense

import (
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

func TestTrsmAndTrmm(t *testing.T) {
	sides := map[Side]blas.Side{Left: blas.Left, Right: blas.Right}
	eachKernel(t, func(r rig) {
		for _, n := range append(orders(), large) {
			l := r.lower(n)
			for _, side := range []Side{Left, Right} {
				for _, op := range ops {
					b, e := r.operand(Op(side), n, oneOf(r, edges)), oneOf(r, r.engines)
					got, want := clone(b), clone(b)
					e.Trsm(side, op, l, got)
					blas64.Trsm(sides[side], op.blas(), 1, l.triangle(), blas64.General(want))
					r.same(got, want, "Trsm %d×%d, right %v, transposed %v", b.Rows, b.Cols, side, op)

					got, want = clone(b), clone(b)
					e.Trmm(side, op, l, got)
					blas64.Trmm(sides[side], op.blas(), 1, l.triangle(), blas64.General(want))
					r.same(got, want, "Trmm %d×%d, right %v, transposed %v", b.Rows, b.Cols, side, op)
				}
			}
		}
	})
}

func TestInverses(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, n := range orders() {
			l, e := r.lower(n), oneOf(r, r.engines)
			got, want := clone(l), clone(l)
			e.InvertLower(got)
			lapack64.Trtri(want.triangle())
			r.same(got, want, "InvertLower %d", n)

			got, want = clone(l), clone(l)
			e.CholeskyInverse(got)
			lapack64.Potri(want.triangle())
			for i := range n {
				for j := range i {
					want.Set(j, i, want.At(i, j))
				}
			}
			r.same(got, want, "CholeskyInverse %d", n)
		}
	})
}

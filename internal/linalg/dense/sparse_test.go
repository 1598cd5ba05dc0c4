package dense

import (
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// sparse returns m rows of up to six entries, after one that belongs to no row.
func (r rig) sparse(m, cols int) (a Sparse, other []int32) {
	a, other = Sparse{Start: []int32{1}, Col: []int32{-1}, Val: []float64{0}}, []int32{-1}
	for k := range m {
		for range k % 7 {
			a.Col, a.Val = append(a.Col, int32(r.IntN(cols))), append(a.Val, r.Float64())
			other = append(other, int32(r.IntN(cols)))
		}
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	if r.IntN(2) == 0 {
		for _, i := range r.Perm(m) {
			a.Row = append(a.Row, int32(i))
		}
	}
	return a, other
}

// combine is the definition of both sparse products.
func combine(a Sparse, beta float64, c Matrix, term func(t int32, j int) float64) Matrix {
	want := clone(c)
	for k := range len(a.Start) - 1 {
		i := k
		if a.Row != nil {
			i = int(a.Row[k])
		}
		for j := range c.Cols {
			sum := 0.0
			if beta != 0 {
				sum = beta * c.At(i, j)
			}
			for t := a.Start[k]; t < a.Start[k+1]; t++ {
				sum += a.Val[t] * term(t, j)
			}
			want.Set(i, j, sum)
		}
	}
	return want
}

func TestSparseProducts(t *testing.T) {
	const m, inner = 20, 9
	eachKernel(t, func(r rig) {
		for n := range 135 {
			a, other := r.sparse(m, inner)
			both, beta := r.matrix(2*inner, n), r.beta()
			p, q := both.View(0, 0, inner, n), both.View(inner, 0, inner, n)

			got := r.output(m, n, beta)
			want := combine(a, beta, got, func(t int32, j int) float64 { return p.At(int(a.Col[t]), j) })
			SparseMul(a, p, beta, got)
			r.same(got, want, "SparseMul of width %d", n)

			got = r.output(m, n, beta)
			want = combine(a, beta, got, func(t int32, j int) float64 {
				u, v := int(a.Col[t]), int(other[t])
				return p.At(u, j)*q.At(v, j) + p.At(v, j)*q.At(u, j)
			})
			SparseHadamard(a, other, p, q, beta, got)
			r.same(got, want, "SparseHadamard of width %d", n)
		}
	})
}

func TestSparseMulInPlaceSolves(t *testing.T) {
	const n = 11
	eachKernel(t, func(r rig) {
		l, got, a := r.lower(n), r.matrix(n, 70), Sparse{Start: []int32{0}}
		for i := range n {
			l.Set(i, i, 1)
			for j := range i {
				a.Col, a.Val = append(a.Col, int32(j)), append(a.Val, -l.At(i, j))
			}
			a.Start = append(a.Start, int32(len(a.Col)))
		}
		want := clone(got)
		SparseMul(a, got, 1, got)
		blas64.Trsm(blas.Left, blas.NoTrans, 1, l.triangle(), blas64.General(want))
		r.same(got, want, "unit triangular solve")
	})
}

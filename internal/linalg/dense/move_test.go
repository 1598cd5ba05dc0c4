package dense

import (
	"testing"

	"gonum.org/v1/gonum/mat"
)

// expect returns m with entry (i, j) replaced by f(i, j).
func expect(m Matrix, f func(i, j int) float64) Matrix {
	want := clone(m)
	for i := range m.Rows {
		for j := range m.Cols {
			want.Set(i, j, f(i, j))
		}
	}
	return want
}

func TestMoves(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, n := range orders() {
			e, m := r.engines[1], oneOf(r, orders())
			src, got := r.matrix(m, n), r.output(m, n, 0)
			want := expect(got, src.At)
			e.Copy(got, src)
			r.same(got, want, "Copy %d×%d", m, n)

			got = r.output(n, m, 0)
			want = expect(got, func(i, j int) float64 { return src.At(j, i) })
			e.Transpose(got, src)
			r.same(got, want, "Transpose %d×%d", m, n)

			got = r.lower(n)
			want = expect(got, func(i, j int) float64 { return got.At(max(i, j), min(i, j)) })
			e.MirrorLower(got)
			r.same(got, want, "MirrorLower %d", n)

			got = r.matrix(n, n)
			want = expect(got, func(i, j int) float64 { return got.At(min(i, j), max(i, j)) })
			e.MirrorUpper(got)
			r.same(got, want, "MirrorUpper %d", n)

			got = r.matrix(n, n)
			want = expect(got, func(i, j int) float64 { return (got.At(i, j) + got.At(j, i)) / 2 })
			e.Symmetrize(got)
			r.same(got, want, "Symmetrize %d", n)
			if n > 0 && !mat.Equal(got.Dense(), got.Dense().T()) {
				r.Fatalf("Symmetrize %d is not exactly symmetric", n)
			}
		}
	})
}

func TestConversions(t *testing.T) {
	whole := Square(3, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9})
	corner := whole.View(1, 1, 2, 2)
	for _, c := range []struct {
		got  Matrix
		want []float64
	}{
		{FromMatrix(corner.Dense()), []float64{5, 6, 8, 9}},
		{FromMatrix(corner.Dense().T()), []float64{5, 8, 6, 9}},
		{FromMatrix(corner.Sym()), []float64{5, 6, 6, 9}},
		{FromMatrix(mat.NewDiagDense(2, []float64{1, 2})), []float64{1, 0, 0, 2}},
	} {
		if !mat.Equal(c.got.Dense(), mat.NewDense(2, 2, c.want)) {
			t.Errorf("got %v, want %v", c.got.Data, c.want)
		}
	}
}

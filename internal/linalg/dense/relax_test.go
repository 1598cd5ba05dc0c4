package dense

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestRelaxFollowsItsFormula(t *testing.T) {
	const rows, lo, hi, omega = 9, 1, 8, 1.75
	eachKernel(t, func(r rig) {
		for _, width := range []int{8, 16, 24, 32, 40, 48, 56, 64, 72, 136} {
			a, start := Sparse{Start: []int32{0}}, New(rows, width)
			for i := range rows {
				for range i % 4 { // row 4 has no neighbour
					a.Col, a.Val = append(a.Col, int32((i+1+r.IntN(rows-1))%rows)), append(a.Val, r.NormFloat64())
				}
				a.Start = append(a.Start, int32(len(a.Col)))
				for j := range width {
					start.Set(i, j, r.NormFloat64())
				}
				Scale(1/Norm(start.Row(i)), start.Row(i))
			}
			want := Packed(rows, width, slices.Clone(start.Data))
			for i := lo; i < hi; i++ {
				g := make([]float64, width)
				for p := a.Start[i]; p < a.Start[i+1]; p++ {
					floats.AddScaled(g, -a.Val[p], want.Row(int(a.Col[p])))
				}
				if size := floats.Norm(g, 2); size > 0 {
					floats.Scale((1-omega)*size, want.Row(i))
					floats.AddScaled(want.Row(i), omega, g)
					floats.Scale(1/floats.Norm(want.Row(i), 2), want.Row(i))
				}
			}

			double, single, narrow := slices.Clone(start.Data), slices.Clone(start.Data), make([]float32, len(a.Val))
			for p, v := range a.Val {
				narrow[p] = float32(v)
			}
			Relax(&a, a.Val, lo, hi, omega, double, make([]float64, width))
			InSingle(single, func(x []float32) { Relax(&a, narrow, lo, hi, omega, x, make([]float32, width)) })
			d, s := floats.Distance(double, want.Data, 1), floats.Distance(single, want.Data, math.Inf(1))
			if !(d < 1e-12 && s < 1e-5) {
				r.Errorf("width %d: off by %g in double precision, and %g in single", width, d, s)
			}
		}
	})
}

func TestRelaxRefusesAnIndexOutOfRange(t *testing.T) {
	eachKernel(t, func(r rig) {
		defer func() {
			if recover() == nil {
				r.Error("no panic")
			}
		}()
		Relax(&Sparse{Start: []int32{0, 1}, Col: []int32{2}}, []float64{1}, 0, 1, 1, make([]float64, 2*Lanes), make([]float64, Lanes))
	})
}

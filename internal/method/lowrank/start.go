package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// Compress returns a start that stands for a valid dense point. It has the same X if that has a low
// rank, as an answer does, and otherwise the leading columns of a factor of X.
func (f *Form) Compress(point sdp.Point) *sdp.FactoredPoint {
	start := &sdp.FactoredPoint{R: make([]*mat.Dense, len(f.p.Cone)), Y: point.Y}
	for k, b := range f.p.Cone {
		if b.Kind == cone.PSD {
			start.R[k] = f.leading(dense.Square(b.Order, point.X.Raw(k)), f.scale[f.first[k]:f.first[k+1]]).Dense()
			continue
		}
		for i, v := range point.X.Raw(k) {
			start.X = append(start.X, sdp.Entry{Block: k, Row: i, Col: i, Value: v})
		}
	}
	return start
}

// leading returns the first columns of the Cholesky factor of x, with pivots chosen in the units of R.
func (f *Form) leading(x dense.Matrix, scale []float64) dense.Matrix {
	// The factor ends once what is left of the diagonal is nothing, beside the spheres. If more than
	// little is left of it at the width that is enough, x is no answer, and not worth so many columns.
	const nothing, little = 1e-12, 1e-5
	r, left := dense.New(x.Rows, min(x.Rows, f.enough())), make([]float64, x.Rows)
	for i, s := range scale {
		if s > 0 {
			left[i] = x.At(i, i) / s / s
		}
	}
	width := 0
	for ; width < r.Cols; width++ {
		p := floats.MaxIdx(left)
		if !(left[p] > nothing) {
			break
		}
		root, pivot := math.Sqrt(left[p])*scale[p], r.Row(p)[:width]
		for i, s := range scale {
			if left[i] > 0 {
				most := math.Sqrt(left[i]) // which only an indefinite x exceeds
				v := max(-most, min((x.At(p, i)-dense.Dot(pivot, r.Row(i)[:width]))/root/s, most))
				r.Set(i, width, v*s)
				left[i] -= v * v
			}
		}
	}
	if slices.Max(left) > little {
		width = min(width, f.firstWidth())
	}
	return r.View(0, 0, x.Rows, max(1, width))
}

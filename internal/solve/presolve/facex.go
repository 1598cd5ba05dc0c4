package presolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// significant is the least ratio to the largest entry of a matrix at which an entry
// is taken at its word. A smaller one may be the rounding error of a zero.
const significant = 1e-8

// faceOfX removes the rows of X that a constraint forces to zero: one that sets a
// positive combination of diagonal entries to zero. Other semidefinite constraints
// force a face too, but only for rank one is there a sparse basis for it.
//
// The way back takes yᵢ of such a constraint large enough for S to be in the cone,
// which costs nothing as bᵢ = 0. If cushion is not nil, it is called just before.
func (w *work) faceOfX(cushion func(sdp.Point)) bool {
	marked := make([]bool, w.rows.count())
	forcing := map[int]sdp.Matrix{}
	var order []int
	for i, a := range w.p.A {
		if !semidefiniteDiagonal(a) || slices.ContainsFunc(a, func(e sdp.Entry) bool { return !w.basic(e.Block) }) {
			continue
		}
		sign := math.Copysign(1, a[0].Value)
		switch b := sign * w.p.B[i]; {
		case b < -w.slack:
			reason := fmt.Sprintf("constraint matrix %d (counting from 1) is semidefinite where it matters, and its right-hand side has the other sign", i+1)
			w.proposeY(reason, func(y []float64) { y[i] = -sign })
		case b <= 0:
			w.Inexact = w.Inexact || b < 0
			forcing[i], order = a, append(order, i)
			for _, e := range a {
				row, _ := w.rows.of(e)
				marked[row] = true
			}
		}
	}
	if w.Finding != nil || len(order) == 0 {
		return w.Finding != nil
	}
	removed := w.dropRows(marked)
	for _, i := range order {
		w.dropConstraint(i)
	}
	w.FaceOfX, w.singularX = true, w.FaceOfS
	w.record(undo(func(e *dense.Engine, point sdp.Point, tau float64) bool {
		if point.S == nil {
			return true
		}
		for _, entry := range removed {
			factor := tau
			if entry.matrix != objective {
				factor = -point.Y[entry.matrix]
			}
			sdp.Matrix{entry.Entry}.AddTo(point.S, factor)
		}
		if cushion != nil && tau != 0 && point.X != nil {
			cushion(point)
		}
		amounts, exact := shortfalls(e, point.S, w.rows, marked)
		for _, i := range order {
			multiple := 0.0
			for _, entry := range forcing[i] {
				row, _ := w.rows.of(entry)
				multiple, amounts[row] = max(multiple, amounts[row]/math.Abs(entry.Value)), 0
			}
			point.Y[i] = -math.Copysign(multiple, forcing[i][0].Value)
			forcing[i].AddTo(point.S, -point.Y[i])
		}
		return exact
	}))
	return true
}

// semidefiniteDiagonal reports whether a is diagonal, with significant entries of
// one sign.
func semidefiniteDiagonal(a sdp.Matrix) bool {
	low, high := math.Inf(1), 0.0
	for _, e := range a {
		if e.Row != e.Col || (e.Value > 0) != (a[0].Value > 0) {
			return false
		}
		low, high = min(low, math.Abs(e.Value)), max(high, math.Abs(e.Value))
	}
	return len(a) > 0 && low >= significant*high
}

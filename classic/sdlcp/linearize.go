package sdlcp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/lu"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/theory"
)

// A linearCell is Newton's equation for Φ = νI on one cell, solved for ΔX̃:
//
//	ΔX̃ = h − E(ΔS̃),   h = Φₓ⁻¹(νI − Φ),   E = Φₓ⁻¹Φₛ.
type linearCell struct {
	cell
	t, inverse dense.Matrix // the scaling T, and T⁻¹
	h          []float64
	e          linearMap
}

func linearize(e *dense.Engine, f theory.Framework, c cell, z Pair, nu float64) (_ linearCell, err error) {
	defer lift.Contain(&err)
	var x, s mat.Symmetric = c.Of(z.X).Sym(), c.Of(z.S).Sym()
	t, err := lift.Choose(f.Scaling, x, s)
	if err != nil {
		return linearCell{}, err
	}
	x, s = t.Pair(x, s)
	phi, phiX, phiS, err := lift.Differentiate(f.Map, x, s)
	if err != nil {
		return linearCell{}, err
	}

	target := dense.FromMatrix(phi)
	dense.Scale(-1, target.Data)
	target.AddToDiagonal(nu)
	l := linearCell{cell: c, t: dense.FromMatrix(t.P), inverse: dense.FromMatrix(t.Inverse), h: cone.Svec(target.Sym())}

	if a, b := weights(phiX), weights(phiS); a != nil && b != nil {
		floats.Div(l.h, a)
		l.e.diagonal = floats.DivTo(b, b, a)
		return l, nil
	}
	a, b := dense.New(len(l.h), len(l.h)), columns(e, phiS)
	e.Transpose(a, columns(e, phiX))
	factors := lu.Factor(e, a)
	e.For(b.Rows, func(w *dense.Engine, j int) {
		if w.Err() == nil {
			factors.Solve(w, b.Row(j))
		}
	})
	factors.Solve(e, l.h)
	l.e.columns = b
	return l, e.Err()
}

// A linearMap is an operator in coordinates: a diagonal, or else the matrix
// whose rows are the operator's columns.
type linearMap struct {
	diagonal []float64
	columns  dense.Matrix
}

// subtract sets dst −= op(E)v.
func (m linearMap) subtract(e *dense.Engine, op dense.Op, dst, v []float64) {
	if m.diagonal != nil {
		dense.MulAdd(-1, m.diagonal, v, dst)
		return
	}
	e.Gemv(!op, -1, m.columns, v, 1, dst)
}

// entrywise is the relative misfit allowed to each weight of an operator that is
// taken to act entry by entry.
const entrywise = 1e-10

// weights returns the diagonal of op if it acts entry by entry, as a map's
// derivatives do at a diagonal pair, and nil otherwise.
func weights(op cone.Operator) []float64 {
	v := probe(op.Order() * (op.Order() + 1) / 2)
	diagonal := image(op, slices.Repeat([]float64{1}, len(v)))
	for j, got := range image(op, v) {
		if !(math.Abs(got-diagonal[j]*v[j]) <= entrywise*math.Abs(diagonal[j])) {
			return nil
		}
	}
	return diagonal
}

// columns returns the images of the unit vectors, as rows.
func columns(e *dense.Engine, op cone.Operator) dense.Matrix {
	dim := op.Order() * (op.Order() + 1) / 2
	a := dense.New(dim, dim)
	for j := 0; j < dim && e.Err() == nil; j++ {
		a.Set(j, j, 1)
		copy(a.Row(j), image(op, a.Row(j)))
	}
	return a
}

// image applies op in coordinates.
func image(op cone.Operator, v []float64) []float64 { return cone.Svec(op.Apply(cone.Smat(v))) }

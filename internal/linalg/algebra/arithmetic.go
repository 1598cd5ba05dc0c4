package algebra

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// Scale returns αA.
func (a Matrix) Scale(alpha float64) Matrix {
	if a.diagonal != nil {
		return Diagonal(floats.ScaleTo(make([]float64, len(a.diagonal)), alpha, a.diagonal)).On(a.budget)
	}
	c := Wrap(a.Copy()).On(a.budget)
	dense.Scale(alpha, c.stored())
	return c
}

// Plus returns A + βB.
func (a Matrix) Plus(beta float64, b Matrix) Matrix {
	budget := a.conform(b)
	if a.diagonal != nil && b.diagonal != nil {
		return Diagonal(floats.AddScaledTo(make([]float64, len(a.diagonal)), a.diagonal, beta, b.diagonal)).On(budget)
	}
	c := Wrap(a.Copy()).On(budget)
	dense.Axpy(beta, Wrap(b.entries()).stored(), c.stored())
	return c
}

// Minus returns A − B.
func (a Matrix) Minus(b Matrix) Matrix { return a.Plus(-1, b) }

// Mul returns AB.
func (a Matrix) Mul(b Matrix) Matrix {
	budget := a.conform(b)
	switch {
	case a.diagonal != nil && b.diagonal != nil:
		d := slices.Clone(a.diagonal)
		floats.Mul(d, b.diagonal)
		return Diagonal(d).On(budget)
	case a.diagonal != nil:
		c := b.Copy()
		for i, v := range a.diagonal {
			dense.Scale(v, c.Row(i))
		}
		return Wrap(c).On(budget)
	case b.diagonal != nil:
		c := a.Copy()
		for i := range c.Rows {
			floats.Mul(c.Row(i), b.diagonal)
		}
		return Wrap(c).On(budget)
	}
	e := budget.Borrow()
	defer e.Release()
	c := dense.New(a.Order(), a.Order())
	e.Gemm(a.op, b.op, 1, a.full, b.full, 0, c)
	return Wrap(c).On(budget)
}

// MulSym returns AB where that is known to be symmetric, in half the work.
func (a Matrix) MulSym(b Matrix) Matrix {
	if a.diagonal != nil && b.diagonal != nil {
		return a.Mul(b)
	}
	budget := a.conform(b)
	e := budget.Borrow()
	defer e.Release()
	var c dense.Matrix
	if a.diagonal != nil || b.diagonal != nil {
		c = a.Mul(b).full
	} else {
		c = dense.New(a.Order(), a.Order())
		e.GemmLower(a.op, b.op, 1, a.full, b.full, 0, c)
	}
	e.MirrorLower(c)
	return Wrap(c).On(budget)
}

// Congruence returns ABAᵀ for a symmetric B.
func (a Matrix) Congruence(b Matrix) Matrix { return a.Mul(b).MulSym(a.T()) }

// SymMul returns α(AB + BᵀAᵀ)/2.
func (a Matrix) SymMul(alpha float64, b Matrix) Matrix { return a.Mul(b).symmetrize(alpha) }

// SymPart returns α(A + Aᵀ)/2.
func (a Matrix) SymPart(alpha float64) Matrix { return a.Scale(alpha).symmetrize(1) }

// symmetrize is SymPart in place, for a matrix that nobody else holds yet.
func (a Matrix) symmetrize(alpha float64) Matrix {
	if alpha != 1 {
		dense.Scale(alpha, a.stored())
	}
	if a.diagonal == nil {
		new(dense.Engine).Symmetrize(a.full)
	}
	return a
}

// Weigh returns the symmetric matrix whose entries with i ≥ j are those of A
// times weight(i, j).
func Weigh(a mat.Symmetric, weight func(i, j int) float64) Matrix {
	return weigh(dense.FromMatrix(a), weight)
}

// weigh is Weigh in place.
func weigh(c dense.Matrix, weight func(i, j int) float64) Matrix {
	for i := range c.Rows {
		row := c.Row(i)[:i+1]
		for j := range row {
			row[j] *= weight(i, j)
		}
	}
	new(dense.Engine).MirrorLower(c)
	return Wrap(c)
}

// LowerHalf returns the lower triangular N with N + Nᵀ = A, for a symmetric A.
func (a Matrix) LowerHalf() Matrix {
	c := a.Copy()
	for i := range c.Rows {
		row := c.Row(i)
		row[i] /= 2
		clear(row[i+1:])
	}
	return Wrap(c).On(a.budget)
}

// MirrorLower returns the symmetric matrix that has the lower triangle of A.
func (a Matrix) MirrorLower() Matrix {
	c := a.Copy()
	new(dense.Engine).MirrorLower(c)
	return Wrap(c).On(a.budget)
}

// Map returns the diagonal matrix of f(dᵢ).
func Map(d []float64, f func(float64) float64) Matrix {
	mapped := make([]float64, len(d))
	for i, v := range d {
		mapped[i] = f(v)
	}
	return Diagonal(mapped)
}

// Reciprocal returns 1/v.
func Reciprocal(v float64) float64 { return 1 / v }

// MulVec returns Av.
func (a Matrix) MulVec(v []float64) []float64 {
	image := make([]float64, a.Order())
	if a.diagonal != nil {
		return floats.MulTo(image, a.diagonal, v)
	}
	new(dense.Engine).Gemv(a.op, 1, a.full, v, 0, image)
	return image
}

// Column returns a copy of column j.
func (a Matrix) Column(j int) []float64 {
	column := make([]float64, a.Order())
	for i := range column {
		column[i] = a.At(i, j)
	}
	return column
}

package block

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A field is the arithmetic of a block of matrices. A Hermitian block is a [psd] block of
// its real embedding, in the field of complex numbers: every route serves it, and the
// plug-ins see the embedding.
type field interface {
	cholesky(e *dense.Engine, a dense.Matrix) error
	// invert sets dst to (LLᵀ)⁻¹.
	invert(e *dense.Engine, dst, l dense.Matrix)
	// rows views the rows of a that a product has to give, and fill finds the others.
	rows(a dense.Matrix) dense.Matrix
	sparseRows(a dense.Sparse) dense.Sparse // which overwrites a
	fill(a dense.Matrix)
	// symmetrize sets a to its symmetric part, from those rows.
	symmetrize(e *dense.Engine, a dense.Matrix)
	// project makes a the nearest matrix of the field.
	project(a dense.Matrix)
}

func fieldOf(shape cone.Block) field {
	if shape.Kind == cone.Hermitian {
		return complexField{}
	}
	return realField{}
}

type realField struct{}

func (realField) cholesky(e *dense.Engine, a dense.Matrix) error { return e.Cholesky(a) }
func (realField) rows(a dense.Matrix) dense.Matrix               { return a }
func (realField) sparseRows(a dense.Sparse) dense.Sparse         { return a }
func (realField) symmetrize(e *dense.Engine, a dense.Matrix)     { e.Symmetrize(a) }
func (realField) fill(dense.Matrix)                              {}
func (realField) project(dense.Matrix)                           {}

func (realField) invert(e *dense.Engine, dst, l dense.Matrix) {
	e.Copy(dst, l)
	e.CholeskyInverse(dst)
}

type complexField struct{}

func (complexField) cholesky(e *dense.Engine, a dense.Matrix) error { return e.CholeskyComplex(a) }
func (complexField) invert(e *dense.Engine, dst, l dense.Matrix)    { e.InverseComplex(dst, l) }
func (complexField) rows(a dense.Matrix) dense.Matrix               { return a.EvenRows() }
func (complexField) symmetrize(_ *dense.Engine, a dense.Matrix)     { dense.SymmetrizeComplex(a) }
func (complexField) fill(a dense.Matrix)                            { a.FillOddRows() }
func (complexField) project(a dense.Matrix)                         { a.AverageTwins() }

func (complexField) sparseRows(a dense.Sparse) dense.Sparse {
	rows, end := len(a.Start)/2, int32(0)
	for i := range rows {
		lo, hi := a.Start[2*i], a.Start[2*i+1]
		copy(a.Col[end:], a.Col[lo:hi])
		copy(a.Val[end:], a.Val[lo:hi])
		a.Start[i], end = end, end+hi-lo
	}
	a.Start = append(a.Start[:rows], end)
	return a
}

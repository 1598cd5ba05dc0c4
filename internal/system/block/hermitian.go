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
	fill(a dense.Matrix)
	// project makes those rows the ones of the nearest matrix of the field.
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
func (complexField) fill(a dense.Matrix)                            { a.FillOddRows() }
func (complexField) project(a dense.Matrix)                         { a.AverageTwins() }

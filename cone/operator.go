package cone

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// An Operator is a linear map from the symmetric matrices of one order to
// themselves. It holds no mutable state, so it is safe for concurrent use.
//
// An operator may also be an [Adjointer], an [Inverter] or a [Rooter]. As in
// gonum, a mismatch of orders is a programming error, and panics.
type Operator interface {
	// Order returns the order of the matrices that the operator acts on.
	Order() int
	// Apply returns the image of a as a new matrix, and leaves a as it is.
	Apply(a mat.Symmetric) *mat.SymDense
}

// An Adjointer is an operator that knows its adjoint. [Adjoint] uses it.
type Adjointer interface {
	Operator
	Adjoint() Operator
}

// An Inverter is an operator that knows its inverse. [Inverse] uses it.
type Inverter interface {
	Operator
	Inverse() (Operator, error)
}

// A Rooter is an operator that knows its square root. [Sqrt] uses it.
type Rooter interface {
	Operator
	Sqrt() (Operator, error)
}

// Func returns the operator on matrices of order n that apply computes.
func Func(n int, apply func(a mat.Symmetric) *mat.SymDense) Operator {
	return &function{n, apply}
}

type function struct {
	n     int
	apply func(mat.Symmetric) *mat.SymDense
}

func (f *function) Order() int { return f.n }

func (f *function) Apply(a mat.Symmetric) *mat.SymDense {
	conform(f, a.SymmetricDim())
	return f.apply(a)
}

func conform(op Operator, n int) {
	if op.Order() != n {
		panic(mat.ErrShape)
	}
}

// argument returns a copy of a, which op is about to act on.
func argument(op Operator, a mat.Symmetric) algebra.Matrix {
	conform(op, a.SymmetricDim())
	return algebra.From(a)
}

// checkImage returns an error unless image, which op has returned, has the order of op.
func checkImage(op Operator, image *mat.SymDense) error {
	if image == nil || image.SymmetricDim() != op.Order() {
		return fmt.Errorf("cone: the operator %T: Apply returned no matrix of order %d", op, op.Order())
	}
	return nil
}

// imageOf returns op(a), for an operator that may be a user's.
func imageOf(op Operator, a mat.Symmetric) *mat.SymDense {
	image := op.Apply(a)
	if err := checkImage(op, image); err != nil {
		panic(err)
	}
	return image
}

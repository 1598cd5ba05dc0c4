package cone

import "gonum.org/v1/gonum/mat"

// An Operator is a linear map from the symmetric matrices of one order to
// themselves. It holds no mutable state, so it is safe for concurrent use.
type Operator interface {
	// Order returns the order of the matrices that the operator acts on.
	Order() int
	// Apply returns the image of a as a new matrix, and leaves a as it is.
	Apply(a mat.Symmetric) *mat.SymDense
}

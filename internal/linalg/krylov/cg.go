// Package krylov solves linear systems from products with their matrices.
package krylov

import (
	"iter"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// ConjugateGradients adds A⁻¹r to x, and keeps r the residual. A and the
// preconditioner T are symmetric positive definite: apply sets dst = Av, and
// precondition sets dst = T⁻¹v.
//
// Before each step it yields the number taken and rᵀT⁻¹r, and the caller breaks when
// that is enough. The sequence ends by itself only if A fails to be definite.
func ConjugateGradients(x, r []float64, apply, precondition func(dst, v []float64)) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		z, p, image := make([]float64, len(r)), make([]float64, len(r)), make([]float64, len(r))
		for k, previous := 0, math.Inf(1); ; k++ {
			precondition(z, r)
			energy := dense.Dot(r, z)
			if !yield(k, energy) {
				return
			}
			dense.Axpby(1, z, energy/previous, p)
			apply(image, p)
			curvature := dense.Dot(p, image)
			if !(curvature > 0) {
				return
			}
			dense.Axpy(energy/curvature, p, x)
			dense.Axpy(-energy/curvature, image, r)
			previous = energy
		}
	}
}

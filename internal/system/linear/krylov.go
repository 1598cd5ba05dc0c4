package linear

import "github.com/conepath/conepath/internal/linalg/dense"

// krylov is the storage of [System.iterate].
type krylov struct {
	residual      []float64
	steps, images [][]float64 // the images M·step are orthonormal
	taken         int         // the steps of the last solve
}

const (
	// maxKrylovSteps bounds the products with M in one solve.
	maxKrylovSteps = 24
	// The iteration ends after patience steps in a row that leave more than
	// stagnation of the residual.
	patience, stagnation = 3, 0.9
)

// iterate solves M·dy = rhs by generalised conjugate residuals, preconditioned
// with the factor, and returns the size of the residual. Unlike conjugate
// gradients, the method takes an unsymmetric M, and its residual never grows.
func (s *System) iterate(inverse Inverse, dy, rhs []float64, goal float64, limit int) (float64, error) {
	k := &s.krylov
	k.residual = append(k.residual[:0], rhs...)
	clear(dy)
	size, idle := dense.Norm(rhs), 0
	for k.taken = 0; k.taken < limit && size > goal && idle < patience; k.taken++ {
		i := k.taken
		if i == len(k.steps) {
			k.steps, k.images = append(k.steps, make([]float64, len(dy))), append(k.images, make([]float64, len(dy)))
		}
		step, image := k.steps[i], k.images[i]
		inverse.times(s, step, k.residual)
		if err := s.Apply(image, step); err != nil {
			return size, err
		}
		for j := range i {
			c := dense.Dot(image, k.images[j])
			dense.Axpy(-c, k.images[j], image)
			dense.Axpy(-c, k.steps[j], step)
		}
		length := dense.Norm(image)
		if !(length > 0) {
			break
		}
		dense.Scale(1/length, image)
		dense.Scale(1/length, step)
		c := dense.Dot(k.residual, image)
		dense.Axpy(c, step, dy)
		dense.Axpy(-c, image, k.residual)
		before := size
		if size, idle = dense.Norm(k.residual), idle+1; size < stagnation*before {
			idle = 0
		}
	}
	return size, nil
}

package linear

import (
	"cmp"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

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
func (s *System) iterate(dy, rhs []float64, goal float64, limit int) (float64, error) {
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
		s.invert(step, k.residual)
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

// Iterative hands each system to a function, which is given products with M and a dy
// that is zero. M is never formed.
type Iterative func(apply func(dst, v []float64), rhs, dy []float64) error

// Bytes implements [Solver]. What the function holds is its own affair.
func (Iterative) Bytes(*sdp.Problem) float64 { return 0 }

// Cycles implements [Solver]. Nothing is known of the function, so it is taken to cost
// what the factorisation would.
func (Iterative) Cycles(s *System) (factor, solve float64) { return byStorage(s).Cycles(s) }

// Factor implements [Solver].
func (Iterative) Factor(*System) error { return nil }

// Solve implements [Solver].
func (method Iterative) Solve(s *System, dy, rhs []float64, _ float64) error {
	var failure error
	clear(dy)
	err := method(func(dst, v []float64) { failure = cmp.Or(failure, s.Apply(dst, v)) }, rhs, dy)
	return cmp.Or(failure, err)
}

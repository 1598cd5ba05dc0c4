package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// Lanczos holds the workspace of the Lanczos iteration. The zero value is ready.
type Lanczos struct {
	// Forgetful keeps three vectors in place of all. They then lose their orthogonality, which
	// only repeats values that have converged (Paige, "Accuracy and effectiveness of the
	// Lanczos algorithm for the symmetric eigenproblem").
	Forgetful bool

	basis       []float64 // orthonormal rows
	alpha, beta []float64 // the operator in that basis, a tridiagonal matrix, in units of scale
}

// Smallest estimates the smallest eigenvalue of the symmetric operator of order
// n that apply computes as dst ← Ax, without changing x.
//
// It returns the smallest Ritz value, which is never below the smallest
// eigenvalue, and the norm of its residual: some eigenvalue lies that close to
// it. It stops after maxSteps products, when the Krylov space is exhausted, or
// when enough, which may be nil, accepts the two. Both are NaN if a product is
// not finite. The start is a fixed pseudo-random vector.
func (l *Lanczos) Smallest(n, maxSteps int, apply func(dst, x []float64), enough func(value, residual float64) bool) (value, residual float64) {
	if n == 0 {
		return math.Inf(1), 0
	}
	steps := max(1, min(maxSteps, n))
	kept := steps + 1
	if l.Forgetful {
		kept = 3
	}
	l.basis = resize(l.basis, kept*n)
	l.alpha, l.beta = resize(l.alpha, steps), resize(l.beta, steps)
	row := func(i int) []float64 { return l.basis[i%kept*n:][:n] }
	var random generator
	random.fill(row(0))
	dense.Scale(1/math.Sqrt(dense.Dot(row(0), row(0))), row(0))

	scale, norm := 1.0, 0.0
	for k := range steps {
		q, w := row(k), row(k+1)
		apply(w, q)
		if k == 0 {
			scale = unitScale(largest(w))
		}
		dense.Scale(scale, w)
		if k > 0 {
			dense.Axpy(-l.beta[k-1], row(k-1), w)
		}
		alpha := dense.Dot(q, w)
		dense.Axpy(-alpha, q, w)
		for i := 0; i <= k && !l.Forgetful; i++ {
			dense.Axpy(-dense.Dot(row(i), w), row(i), w)
		}
		beta := math.Sqrt(dense.Dot(w, w))
		if !dense.Finite(alpha + beta) {
			return math.NaN(), math.NaN()
		}
		l.alpha[k], l.beta[k] = alpha, beta
		norm = max(norm, math.Abs(alpha)+beta)

		theta := smallestTridiagonal(l.alpha[:k+1], l.beta)
		value = theta / scale
		residual = beta * lastComponent(l.alpha[:k+1], l.beta, theta, norm) / scale
		if beta <= dense.Roundoff*norm || enough != nil && enough(value, residual) {
			break
		}
		dense.Scale(1/beta, w)
	}
	return value, residual
}

// lastComponent returns the size of the last entry of the unit eigenvector of
// the smallest eigenvalue theta of a Lanczos matrix. The recurrence runs from
// the last entry to the first, the direction in which a converged vector grows.
func lastComponent(d, sub []float64, theta, norm float64) float64 {
	share := 1.0 // the last entry squared, over the sum of the squares so far
	front := 1.0 // likewise the newest entry
	pivot := d[len(d)-1] - theta
	for i := len(d) - 2; i >= 0; i-- {
		ratio := max(pivot, dense.Roundoff*norm) / sub[i]
		front *= ratio * ratio
		share /= 1 + front
		front /= 1 + front
		pivot = d[i] - theta - sub[i]/ratio
	}
	return math.Sqrt(share)
}

package eigen

import (
	"errors"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// The ways in which a decomposition fails, apart from the end of the engine's context.
var (
	ErrNotFinite     = errors.New("eigen: the matrix has a NaN or an infinite entry")
	ErrOverflow      = errors.New("eigen: the norm of the matrix overflows")
	ErrNoConvergence = errors.New("eigen: the iteration did not converge")
)

// Solver holds the workspace of the dense decompositions, which grows to four
// matrices of the largest order that needed vectors. The zero value is ready.
// One goroutine uses it at a time.
//
// The methods for a symmetric matrix read its lower triangle only. Their errors
// are a modest multiple of the roundoff of its norm, at any scale.
type Solver struct {
	reduction
	conqueror *conqueror
	reflector *reflector
	rotation  []float64 // for the later rounds of the SVD
}

// Symmetric overwrites row i of a with a unit eigenvector of values[i]. The values ascend.
func (s *Solver) Symmetric(e *dense.Engine, a dense.Matrix, values []float64) error {
	return s.Some(e, a, values, nil)
}

// Some is [Solver.Symmetric] with only the rows from lo up to hi defined, which saves up to half
// the time. It calls choose once, with the number of negative eigenvalues. A nil choose takes all.
func (s *Solver) Some(e *dense.Engine, a dense.Matrix, values []float64, choose func(negative int) (lo, hi int)) error {
	n := a.Rows
	scale, err := s.reduce(e, a)
	if err != nil {
		return err
	}
	if n <= leafOrder {
		accumulate(a, values)
		if err := implicitQL(s.diagonal, s.sub, a); err != nil {
			return err
		}
		if sortRows(s.diagonal, a); choose != nil {
			choose(negatives(s.diagonal))
		}
		return unscale(values[:n], s.diagonal, scale)
	}

	if s.conqueror == nil {
		s.conqueror, s.reflector = newConqueror(), newReflector()
	}
	c := s.conqueror
	if err := c.solve(e, s.diagonal, s.sub, choose); err != nil {
		return err
	}
	for i, row := range c.ascending {
		values[i] = s.diagonal[row]
	}
	s.reflector.apply(e, a, c.compact(), c.gathered, c.mixing)
	for i := c.wanted.lo; i < c.wanted.hi; i++ {
		copy(a.Row(i), c.vectors.Row(c.ascending[i]))
	}
	if err := e.Err(); err != nil {
		return err
	}
	return unscale(values[:n], values, scale)
}

// Values computes the eigenvalues in ascending order, and destroys a.
func (s *Solver) Values(e *dense.Engine, a dense.Matrix, values []float64) error {
	scale, err := s.reduce(e, a)
	if err != nil {
		return err
	}
	if err := rationalQL(e, s.diagonal, s.sub); err != nil {
		return err
	}
	slices.Sort(s.diagonal)
	return unscale(values[:a.Rows], s.diagonal, scale)
}

// Smallest returns the smallest eigenvalue, or +Inf at order 0, and destroys a.
func (s *Solver) Smallest(e *dense.Engine, a dense.Matrix) (float64, error) {
	scale, err := s.reduce(e, a)
	if err != nil {
		return math.NaN(), err
	}
	value := smallestTridiagonal(s.diagonal, s.sub) / scale
	if a.Rows > 0 && !dense.Finite(value) {
		return math.NaN(), ErrOverflow
	}
	return value, nil
}

func negatives(values []float64) (count int) {
	for _, v := range values {
		if v < 0 {
			count++
		}
	}
	return count
}

// resize returns a slice of length n with undefined contents, in the storage of s if it fits.
func resize[T float64 | int | pole](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// resizeLarge is resize for a matrix's worth of numbers.
func resizeLarge(s []float64, n int) []float64 {
	if cap(s) < n {
		return dense.Alloc(n)
	}
	return s[:n]
}

package eigen

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/conepath/conepath/internal/dense"
)

const epsilon = 0x1p-53

// The ways in which a decomposition fails, apart from cancellation.
var (
	ErrNotFinite     = errors.New("eigen: the matrix has a NaN or an infinite entry")
	ErrNoConvergence = errors.New("eigen: the iteration did not converge")
)

// Solver holds the workspace of the dense decompositions. The zero value is ready.
type Solver struct{ work, values []float64 }

// Symmetric overwrites row i of a with the eigenvector of values[i], in ascending order.
func (s *Solver) Symmetric(e *dense.Engine, a dense.Matrix, values []float64) error {
	if err := s.syev(e, lapack.EVCompute, a, values); err != nil {
		return err
	}
	for i := range a.Rows {
		for j := range i {
			p, q := i*a.Stride+j, j*a.Stride+i
			a.Data[p], a.Data[q] = a.Data[q], a.Data[p]
		}
	}
	return nil
}

// Values computes the eigenvalues in ascending order, and destroys a.
func (s *Solver) Values(e *dense.Engine, a dense.Matrix, values []float64) error {
	return s.syev(e, lapack.EVNone, a, values)
}

// Smallest returns the smallest eigenvalue, and destroys a.
func (s *Solver) Smallest(e *dense.Engine, a dense.Matrix) (float64, error) {
	if a.Rows == 0 {
		return math.Inf(1), nil
	}
	s.values = resize(s.values, a.Rows)
	err := s.Values(e, a, s.values)
	return s.values[0], err
}

// SVD computes a = utᵀ·diag(values)·vt with descending values, and destroys a.
func (s *Solver) SVD(e *dense.Engine, a dense.Matrix, values []float64, ut, vt dense.Matrix) error {
	n := a.Rows
	if err := check(e, a); err != nil || n == 0 {
		return err
	}
	s.work = resize(s.work, 70*n)
	if !(gonum.Implementation{}).Dgesvd(lapack.SVDAll, lapack.SVDAll, n, n, a.Data, a.Stride, values, ut.Data, ut.Stride, vt.Data, vt.Stride, s.work, len(s.work)) {
		return ErrNoConvergence
	}
	e.Copy(a, ut)
	e.Transpose(ut, a)
	return nil
}

func (s *Solver) syev(e *dense.Engine, job lapack.EVJob, a dense.Matrix, values []float64) error {
	n := a.Rows
	if err := check(e, a); err != nil || n == 0 {
		return err
	}
	s.work = resize(s.work, 3*n)
	if !(gonum.Implementation{}).Dsyev(job, blas.Lower, n, a.Data, a.Stride, values, s.work, len(s.work)) {
		return ErrNoConvergence
	}
	return nil
}

func check(e *dense.Engine, a dense.Matrix) error {
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			if v-v != 0 {
				return ErrNotFinite
			}
		}
	}
	return e.Err()
}

// resize returns a slice of length n with undefined contents, in the storage of s if it fits.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

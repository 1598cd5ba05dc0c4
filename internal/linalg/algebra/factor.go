package algebra

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// What can be wrong with a matrix. The messages follow its name.
var (
	ErrNotFinite   = errors.New("has a NaN or an infinite entry")
	ErrNotDefinite = errors.New("is not positive definite")
	ErrSingular    = errors.New("is singular")
)

// Cholesky returns the lower triangular L with A = LLᵀ.
func (a Matrix) Cholesky() (Matrix, error) {
	if !a.Finite() {
		return Matrix{}, ErrNotFinite
	}
	if a.diagonal != nil {
		if slices.ContainsFunc(a.diagonal, func(v float64) bool { return v <= 0 }) {
			return Matrix{}, ErrNotDefinite
		}
		return Map(a.diagonal, math.Sqrt).On(a.budget), nil
	}
	e := a.budget.Borrow()
	defer e.Release()
	l := a.Copy()
	if e.Cholesky(l) != nil {
		return Matrix{}, ErrNotDefinite
	}
	clearUpper(l)
	return Wrap(l).On(a.budget), nil
}

func clearUpper(l dense.Matrix) {
	for i := range l.Rows {
		clear(l.Row(i)[i+1:])
	}
}

// InverseLower returns the inverse of a nonsingular lower triangular matrix.
func (a Matrix) InverseLower() Matrix {
	if a.diagonal != nil {
		return Map(a.diagonal, Reciprocal).On(a.budget)
	}
	e := a.budget.Borrow()
	defer e.Release()
	l := a.Copy()
	e.InvertLower(l)
	return Wrap(l).On(a.budget)
}

// Inverse returns A⁻¹. Ill-conditioning is no error, since the scalings of a
// run are as ill-conditioned as the problem makes them.
func (a Matrix) Inverse() (Matrix, error) {
	if !a.Finite() {
		return Matrix{}, ErrNotFinite
	}
	if err := a.budget.Err(); err != nil { // gonum's inversion cannot be interrupted
		return Matrix{}, err
	}
	inverse := Map(a.diagonal, Reciprocal)
	if a.diagonal == nil {
		inverse = Wrap(dense.New(a.Order(), a.Order()))
		var condition mat.Condition
		if errors.As(inverse.Dense().Inverse(a.Dense()), &condition) && math.IsInf(float64(condition), 0) {
			return Matrix{}, ErrSingular
		}
	}
	if !inverse.Finite() {
		return Matrix{}, ErrSingular
	}
	return inverse.On(a.budget), nil
}

// A Spectral is the symmetric matrix Q·diag(Values)·Qᵀ, with Q orthogonal.
type Spectral struct {
	Values []float64
	Q      Matrix
}

// Eigen decomposes a symmetric matrix. The values ascend unless a is diagonal.
func (a Matrix) Eigen() (Spectral, error) {
	if !a.Finite() {
		return Spectral{}, ErrNotFinite
	}
	if a.diagonal != nil {
		return Spectral{a.diagonal, Identity(a.Order()).On(a.budget)}, nil
	}
	e, w := a.borrow()
	defer w.release(e)
	rows, values := a.Copy(), make([]float64, a.Order())
	err := w.solver.Symmetric(e, rows, values)
	return Spectral{values, Wrap(rows).On(a.budget).T()}, err
}

// Eigenvalues returns those of a symmetric matrix in ascending order, or NaNs
// if it is not finite.
func (a Matrix) Eigenvalues() []float64 {
	if a.diagonal != nil && a.Finite() {
		return slices.Sorted(slices.Values(a.diagonal))
	}
	e, w := a.borrow()
	defer w.release(e)
	values := make([]float64, a.Order())
	if w.solver.Values(e, a.Copy(), values) != nil {
		return slices.Repeat([]float64{math.NaN()}, len(values))
	}
	return values
}

// Polar returns the singular value decomposition A = UΣVᵀ as the matrices
// (AAᵀ)^½ = UΣUᵀ and (AᵀA)^½ = VΣVᵀ. A diagonal A must be positive.
func (a Matrix) Polar() (left, right Spectral, err error) {
	n := a.Order()
	if a.diagonal != nil {
		left = Spectral{a.diagonal, Identity(n).On(a.budget)}
		return left, left, nil
	}
	e, w := a.borrow()
	defer w.release(e)
	values, ut, vt := make([]float64, n), dense.New(n, n), dense.New(n, n)
	err = w.solver.SVD(e, a.Copy(), values, ut, vt)
	return Spectral{values, Wrap(ut).On(a.budget).T()}, Spectral{values, Wrap(vt).On(a.budget).T()}, err
}

// Matrix multiplies the decomposition out.
func (s Spectral) Matrix() Matrix { return s.Q.Congruence(Diagonal(s.Values)) }

// Map returns the matrix function f(A).
func (s Spectral) Map(f func(float64) float64) Spectral {
	return Spectral{Map(s.Values, f).diagonal, s.Q}
}

// Solve returns the U with AU + UA = C, for a symmetric C.
func (s Spectral) Solve(c Matrix) Matrix {
	weight := func(i, j int) float64 { return 1 / (s.Values[i] + s.Values[j]) }
	if s.Q.diagonal != nil { // Q = I
		return weigh(c.Copy(), weight).On(s.Q.budget)
	}
	return s.Q.Congruence(weigh(s.Q.T().Congruence(c).full, weight))
}

// A Pair is two positive definite matrices of one order, with their Cholesky
// factors.
type Pair struct{ X, S, Lx, Ls Matrix }

// NewPair copies and factors (X,S), or says which of them is at fault.
// The budget may be nil; its error comes before any other.
func NewPair(budget *dense.Budget, x, s mat.Symmetric) (Pair, error) {
	if Missing(x) || Missing(s) {
		return Pair{}, errors.New("X or S is nil")
	}
	if n, m := x.SymmetricDim(), s.SymmetricDim(); n != m || n == 0 {
		return Pair{}, fmt.Errorf("X has order %d and S has order %d; they must be equal and positive", n, m)
	}
	p := Pair{X: From(x).On(budget), S: From(s).On(budget)}
	var err error
	if p.Lx, err = p.X.Cholesky(); err != nil {
		return Pair{}, cmp.Or(budget.Err(), fmt.Errorf("X %w", err))
	}
	if p.Ls, err = p.S.Cholesky(); err != nil {
		return Pair{}, cmp.Or(budget.Err(), fmt.Errorf("S %w", err))
	}
	return p, budget.Err()
}

// Missing reports whether a is nil, or a nil pointer to one of gonum's types.
func Missing(a mat.Symmetric) bool {
	return a == nil || a == (*mat.SymDense)(nil) || a == (*mat.DiagDense)(nil)
}

// Diagonals returns the diagonals of X and S, if both are stored as such.
func (p Pair) Diagonals() (x, s []float64, ok bool) {
	return p.X.diagonal, p.S.diagonal, p.X.diagonal != nil && p.S.diagonal != nil
}

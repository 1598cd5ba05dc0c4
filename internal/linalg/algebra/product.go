package algebra

import (
	"fmt"
	"slices"
	"sync"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

// squaringLimit is the largest cond(XS) at which the eigenvalues of XS are
// taken from LₓᵀSLₓ, which costs the small ones that factor in accuracy. Beyond
// it they come from the dearer singular value decomposition of LₛᵀLₓ.
const squaringLimit = 1e5

// DecomposeProduct sets values to the eigenvalues of XS, largest first, and the
// rows of qt to the eigenvectors of LₓᵀSLₓ that go with them. It never reads the
// upper triangles of the Cholesky factors.
func DecomposeProduct(e *dense.Engine, lx, ls dense.Matrix, values []float64, qt dense.Matrix) error {
	return solveProduct(e, lx, ls, values, qt, (*eigen.Solver).Symmetric)
}

// ProductValues is [DecomposeProduct] without the vectors. It destroys scratch.
func ProductValues(e *dense.Engine, lx, ls dense.Matrix, values []float64, scratch dense.Matrix) error {
	return solveProduct(e, lx, ls, values, scratch, (*eigen.Solver).Values)
}

// A workspace is what the decompositions keep between calls.
type workspace struct {
	solver  eigen.Solver
	storage []float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// borrow returns an engine and a workspace, until the workspace's release.
func (a Matrix) borrow() (*dense.Engine, *workspace) {
	return a.budget.Borrow(), workspaces.Get().(*workspace)
}

func (w *workspace) release(e *dense.Engine) {
	e.Release()
	workspaces.Put(w)
}

func solveProduct(e *dense.Engine, lx, ls dense.Matrix, values []float64, qt dense.Matrix,
	decompose func(*eigen.Solver, *dense.Engine, dense.Matrix, []float64) error,
) error {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	n := lx.Rows
	w.storage = slices.Grow(w.storage[:0], n*n)
	m := dense.Square(n, w.storage)
	e.Copy(m, lx)
	clearUpper(m)
	e.Trmm(dense.Left, dense.Transposed, ls, m)

	e.Syrk(dense.Transposed, -1, m, 0, qt) // negated, so that the largest comes first
	e.MirrorLower(qt)
	err := decompose(&w.solver, e, qt, values)
	dense.Scale(-1, values)
	if err == nil && !(values[n-1]*squaringLimit > values[0]) {
		err = w.solver.SVD(e, m, values, dense.New(n, n), qt)
		for i, v := range values {
			values[i] = v * v
		}
	}
	switch {
	case err != nil:
		return fmt.Errorf("the eigenvalues of XS: %w", err)
	case !(values[n-1] > 0):
		return fmt.Errorf("XS %w", ErrSingular)
	}
	return nil
}

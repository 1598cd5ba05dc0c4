package block

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/scaling"
)

// A linearization is all that the plug-ins say about one block at one point.
type linearization struct {
	m          centralmap.CentralMap
	transform  scaling.Transform
	x, s       mat.Symmetric // the scaled pair
	diagonal   bool          // x and s are *mat.DiagDense
	phi        *mat.SymDense
	phiX, phiS cone.Operator
	second     centralmap.Quadratic
}

// A factoredChooser is a set that can start from the Cholesky factors of X and S,
// on the solver's threads.
type factoredChooser interface {
	ChooseFactored(e *dense.Engine, lx, ls dense.Matrix) (scaling.Transform, error)
}

// linearizeAt scales the pair with Cholesky factors lx and ls, and evaluates the
// map there. A scaled pair within tol of diagonal is taken to be diagonal.
func linearizeAt(e *dense.Engine, o Plugins, x, s mat.Symmetric, lx, ls dense.Matrix, tol float64) (*linearization, error) {
	var l linearization
	var err error
	if set, ok := o.Scaling.(factoredChooser); ok {
		l.transform, err = set.ChooseFactored(e, lx, ls)
	} else {
		l.transform, err = o.Scaling.Choose(x, s)
	}
	if err == nil {
		err = checkTransform(l.transform, lx.Rows)
	}
	if err != nil {
		return nil, fmt.Errorf("the scaling set: %w", err)
	}
	l.x, l.s = l.transform.Pair(x, s)
	if l.diagonal = nearlyDiagonal(l.x, tol) && nearlyDiagonal(l.s, tol); l.diagonal {
		l.x, l.s = diagonalOf(l.x), diagonalOf(l.s)
	}
	if err := l.differentiate(o.Map); err != nil {
		return nil, fmt.Errorf("the map: %w", err)
	}
	return &l, nil
}

func checkTransform(t scaling.Transform, n int) error {
	for _, p := range []*mat.Dense{t.P, t.Inverse} {
		if p == nil {
			return errors.New("Choose returned no P, or no inverse of it")
		}
		if rows, cols := p.Dims(); rows != n || cols != n {
			return fmt.Errorf("Choose returned a %d×%d matrix for a pair of order %d", rows, cols, n)
		}
	}
	return nil
}

func diagonalOf(a mat.Symmetric) *mat.DiagDense {
	d := mat.NewDiagDense(a.SymmetricDim(), nil)
	d.DiagFrom(a)
	return d
}

// differentiate evaluates the map and its derivatives at the scaled pair.
func (l *linearization) differentiate(m centralmap.CentralMap) (err error) {
	l.m = m
	if l.phi, l.phiX, l.phiS, err = lift.Differentiate(m, l.x, l.s); err != nil {
		return err
	}
	if l.second, err = m.PhiSecond(l.x, l.s); err != nil {
		return err
	}
	switch {
	case l.second == nil:
		return errors.New("a method returned nil and no error")
	case !dense.Finite(l.phi.Trace()):
		return errors.New("Φ is not finite")
	}
	return nil
}

// rightSide sets h to H = νI − τΦ − T_α[a,b], without the last term if a is nil.
func (l *linearization) rightSide(e *dense.Engine, h dense.Matrix, r *Request, a, b *mat.SymDense) {
	clear(h.Data)
	addUpper(h, -r.Tau, l.phi)
	h.AddToDiagonal(r.Nu)
	if a != nil && !l.subtractRemainder(h, r.Reach, a, b) {
		addUpper(h, -0.5, l.second(a, b))
	}
	e.MirrorUpper(h)
}

// subtractRemainder takes (Φ(X+αa, S+αb) − Φ − αΦₓ(a) − αΦₛ(b))/α² from the upper
// triangle of h. It reports whether α is large enough for that difference, and the
// map has a value there.
func (l *linearization) subtractRemainder(h dense.Matrix, alpha float64, a, b *mat.SymDense) bool {
	const leastReach = 0.01
	if !(alpha >= leastReach) {
		return false
	}
	moved := func(from mat.Symmetric, step *mat.SymDense) *mat.SymDense {
		to := dense.FromMatrix(from)
		addUpper(to, alpha, step)
		return to.Sym()
	}
	phi, err := l.m.Phi(moved(l.x, a), moved(l.s, b))
	if err != nil || phi == nil || phi.SymmetricDim() != h.Rows || math.IsNaN(phi.Trace()) {
		return false
	}
	addUpper(h, -1/(alpha*alpha), phi)
	addUpper(h, 1/(alpha*alpha), l.phi)
	addUpper(h, 1/alpha, l.phiX.Apply(a))
	addUpper(h, 1/alpha, l.phiS.Apply(b))
	return true
}

// addUpper adds αa to the upper triangle of dst, which is all that gonum keeps of a.
func addUpper(dst dense.Matrix, alpha float64, a *mat.SymDense) {
	raw := a.RawSymmetric()
	for i := range dst.Rows {
		dense.Axpy(alpha, raw.Data[i*raw.Stride:][i:raw.N], dst.Row(i)[i:])
	}
}

package block

import (
	"errors"
	"math"
	"slices"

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
	second     centralmap.Quadratic // nil until a request has curvature
}

// A factoredChooser is a set that can start from the Cholesky factors of X and S,
// on the solver's threads.
type factoredChooser interface {
	ChooseFactored(e *dense.Engine, lx, ls dense.Matrix) (scaling.Transform, error)
}

// linearizeAt scales the pair with Cholesky factors lx and ls, and evaluates the map
// there. If the set diagonalizes, what rounding leaves off the diagonal is dropped.
func linearizeAt(e *dense.Engine, o Plugins, x, s mat.Symmetric, lx, ls dense.Matrix, diagonalizes bool) (*linearization, error) {
	l := &linearization{m: o.Map}
	var err error
	if set, ok := o.Scaling.(factoredChooser); ok {
		l.transform, err = set.ChooseFactored(e, lx, ls)
	} else {
		l.transform, err = lift.Choose(o.Scaling, x, s)
	}
	if err != nil {
		return nil, lift.Blame(lift.SetRole, err)
	}
	l.x, l.s = l.transform.Pair(x, s)
	l.diagonal = nearlyDiagonal(l.x, 0) && nearlyDiagonal(l.s, 0)
	if !l.diagonal && diagonalizes {
		tol := l.rounding(x, s)
		l.diagonal = nearlyDiagonal(l.x, tol) && nearlyDiagonal(l.s, tol)
	}
	if l.diagonal {
		l.x, l.s = diagonalOf(l.x), diagonalOf(l.s)
	}
	return l, l.differentiate()
}

// differentiate evaluates Φ, Φₓ and Φₛ at the scaled pair.
func (l *linearization) differentiate() (err error) {
	if l.phi, l.phiX, l.phiS, err = lift.Differentiate(l.m, l.x, l.s); err != nil {
		return lift.Blame(lift.MapRole, err)
	}
	if !dense.Finite(l.phi.Trace()) {
		return errors.New("the map: Φ is not finite")
	}
	return nil
}

// rounding returns the relative error that the scaled pair may have. Near the optimum
// the products that give it cancel, and so do those by which a set finds its P.
func (l *linearization) rounding(x, s mat.Symmetric) float64 {
	const slack, most = 1e3, 1e-3
	cancellation := func(p *mat.Dense, a, scaled mat.Symmetric) float64 {
		size := mat.Norm(p, 2)
		return size * size * mat.Trace(a) / slices.Min(diagonalOf(scaled).RawBand().Data)
	}
	lost := cancellation(l.transform.P, x, l.x) + cancellation(l.transform.Inverse, s, l.s)
	return min(most, trialTolerance+slack*dense.Epsilon*lost)
}

func diagonalOf(a mat.Symmetric) *mat.DiagDense {
	d := mat.NewDiagDense(a.SymmetricDim(), nil)
	d.DiagFrom(a)
	return d
}

// bend evaluates Φ″ at the scaled pair, once.
func (l *linearization) bend() (err error) {
	if l.second == nil {
		l.second, err = secondAt(l.m, l.x, l.s)
	}
	return err
}

func secondAt(m centralmap.CentralMap, x, s mat.Symmetric) (centralmap.Quadratic, error) {
	second, err := lift.Second(m, x, s)
	return second, lift.Blame("map's PhiSecond, which this method needs and long-step does not", err)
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
	phi, err := lift.Phi(l.m, moved(l.x, a), moved(l.s, b))
	if err != nil || math.IsNaN(phi.Trace()) {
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

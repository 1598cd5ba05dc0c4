package block

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// rightSide sets h to H = νI − τΦ − T_α[a,b], without the last term if a is nil.
func (l *linearization) rightSide(e *dense.Engine, h dense.Matrix, r *Request, a, b *mat.SymDense) {
	clear(h.Data)
	addUpper(h, -r.Tau, l.phi)
	addToDiagonal(h, r.Nu)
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
		to := dense.FromSymmetric(from)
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

package theory

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/system/lift"
)

const (
	// maxOrder limits the analysis, which works with matrices of order n(n+1)/2.
	maxOrder = 40
	// asymmetry is the relative asymmetry of Φₛ⁻¹Φₓ that At puts down to rounding.
	asymmetry = 1e-6
)

// ErrOutside says that a pair is not in the set C on which G and R exist.
var ErrOutside = errors.New("theory: ΦₓΦₛ* is not symmetric positive definite at this pair")

// A Local is the analysis of a map at one pair (X,S) of one block. It is safe
// for concurrent use. As in gonum, an argument of another order panics.
type Local struct {
	m          centralmap.CentralMap
	pair       algebra.Pair
	phi        algebra.Matrix
	phiX, phiS cone.Operator

	// G is as ill-conditioned as X⁻¹S, so the work is done on Â = L⁻¹AL⁻ᵀ and
	// B̂ = LᵀBL, with X = LLᵀ. There G² has a well-conditioned matrix CCᵀ, and
	// ‖G(A)‖ = ‖Cᵀ svec Â‖, ‖G⁻¹(B)‖ = ‖C⁻¹ svec B̂‖.
	lInverse    algebra.Matrix
	c, cInverse algebra.Matrix
	r           algebra.Matrix // ‖R(H)‖ = ‖r·svec H‖
	size        float64        // ‖R(Φ)‖
}

// At analyses m at (X,S), which is usually a pair scaled into C₀, of order at
// most 40. The error is [ErrOutside] if the pair is not in C.
func At(m centralmap.CentralMap, x, s mat.Symmetric) (*Local, error) {
	pair, err := algebra.NewPair(nil, x, s)
	if err != nil {
		return nil, fmt.Errorf("theory: %w", err)
	}
	n := pair.X.Order()
	if n > maxOrder {
		return nil, fmt.Errorf("theory: the analysis is limited to order %d, and the pair has order %d", maxOrder, n)
	}
	phi, phiX, phiS, err := lift.Differentiate(m, x, s)
	if err != nil {
		return nil, err
	}
	l := &Local{m: m, pair: pair, phi: algebra.From(phi), phiX: phiX, phiS: phiS, lInverse: pair.Lx.InverseLower()}
	if err := l.factor(); err != nil {
		return nil, err
	}
	return l, nil
}

// factor finds C, and the norm that R defines.
func (l *Local) factor() error {
	relative := func(op cone.Operator, p algebra.Matrix) algebra.Matrix {
		return algebra.From(cone.Matrix(cone.Compose(op, cone.Congruence(p.Dense()))))
	}
	inverse, err := relative(l.phiS, l.lInverse.T()).Inverse()
	if err != nil {
		return ErrOutside
	}
	square := inverse.Mul(relative(l.phiX, l.pair.Lx))
	if l.c, err = square.SymPart(1).Cholesky(); err != nil {
		return ErrOutside
	}
	for i := range square.Order() {
		for j := range i {
			if math.Abs(square.At(i, j)-square.At(j, i)) > asymmetry*math.Sqrt(square.At(i, i)*square.At(j, j)) {
				return ErrOutside
			}
		}
	}
	l.cInverse = l.c.InverseLower()
	l.r = l.cInverse.Mul(inverse)
	if l.size = length(l.r, l.phi); !(l.size > 0 && l.size <= math.MaxFloat64) {
		return fmt.Errorf("theory: ‖R(Φ)‖ is %g, and must be positive", l.size)
	}
	return nil
}

// length returns ‖M·svec A‖.
func length(m, a algebra.Matrix) float64 { return floats.Norm(m.MulVec(cone.Svec(a.Sym())), 2) }

// Mu returns μ = Φ•I/n.
func (l *Local) Mu() float64 { return l.phi.Trace() / float64(l.phi.Order()) }

// G returns the operator (Φₛ⁻¹Φₓ)^½ of (14).
func (l *Local) G() (cone.Operator, error) {
	inverse, err := cone.Inverse(l.phiS)
	if err != nil {
		return nil, err
	}
	return cone.Sqrt(cone.Compose(inverse, l.phiX))
}

// R returns the operator (ΦₓΦₛ*)^−½ of (14).
func (l *Local) R() (cone.Operator, error) {
	root, err := cone.Sqrt(cone.Compose(l.phiX, cone.Adjoint(l.phiS)))
	if err != nil {
		return nil, err
	}
	return cone.Inverse(root)
}

// Size returns ‖R(Φ)‖, the unit in which ellipsoids are measured.
func (l *Local) Size() float64 { return l.size }

// Pi returns Π = μ‖R(I)‖/‖R(Φ)‖ of (26).
func (l *Local) Pi() Estimate {
	return Estimate{l.Mu() * length(l.r, algebra.Identity(l.phi.Order())) / l.size, Exact}
}

// Radius returns the θ for which (X+A, S+B) is on the boundary of the ellipsoid
// (25). The pair lies in the ellipsoid of every larger θ.
func (l *Local) Radius(a, b mat.Symmetric) float64 {
	primal := length(l.c.T(), l.lInverse.Congruence(algebra.From(a)))
	dual := length(l.cInverse, l.pair.Lx.T().Congruence(algebra.From(b)))
	return math.Hypot(primal, dual) / l.size
}

// direction returns the (A,B) with the coordinates u, in which
// ‖G(A)‖² + ‖G⁻¹(B)‖² is ‖u‖².
func (l *Local) direction(u []float64) (a, b algebra.Matrix) {
	half := len(u) / 2
	a = l.pair.Lx.Congruence(algebra.From(cone.Smat(l.cInverse.T().MulVec(u[:half]))))
	b = l.lInverse.T().Congruence(algebra.From(cone.Smat(l.c.MulVec(u[half:]))))
	return a, b
}

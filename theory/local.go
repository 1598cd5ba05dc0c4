package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
)

const (
	// asymmetry is the relative asymmetry of Φₛ⁻¹Φₓ that At puts down to rounding.
	asymmetry = 1e-6
	// smallOrder is the largest at which no structure is looked for, and Φ″ is
	// tabulated whole.
	smallOrder = 4
)

// A Budget limits the work of an analysis. The zero value is the default.
type Budget struct {
	// Evaluations is about how often a search for the curvature may evaluate Φ″.
	// It always takes one step, of up to 210. Zero means 3000.
	Evaluations int
	// Memory limits the bytes that the tables of G and R take. At a diagonal pair
	// that is about 100n², and at any other 25n⁴. Zero means 1 GiB.
	Memory int64
}

func (b Budget) withDefaults() Budget {
	return Budget{cmp.Or(b.Evaluations, 3000), cmp.Or(b.Memory, 1<<30)}
}

// ErrBudget says that an analysis would take more memory than its [Budget] allows.
var ErrBudget = errors.New("theory: the analysis does not fit in its budget")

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
	frame
	lInverse    algebra.Matrix
	c, cInverse table
	r           table   // ‖R(H)‖ = ‖r·svec H‖
	size        float64 // ‖R(Φ)‖

	work        *dense.Budget // has the context
	evaluations int
	exhaustive  bool // whether the curvature is searched in every direction at once
}

// At analyses m at (X,S), which is usually a pair scaled into C₀. The error is
// [ErrOutside] if the pair is not in C.
//
// It is [AtContext] with the default budget, except that the curvature of a pair
// that is small or not diagonal is searched in full, at a cost that grows like n⁶.
func At(m centralmap.CentralMap, x, s mat.Symmetric) (*Local, error) {
	const cheap = 8
	l, err := AtContext(context.Background(), m, x, s, Budget{})
	if err == nil && (l.n <= cheap || !l.split) {
		l.exhaustive, l.evaluations = true, math.MaxInt32
	}
	return l, err
}

// AtContext analyses m at (X,S) within a budget. At a diagonal pair that takes
// O(n³) work or less, at any order. Once ctx ends, methods that search return its
// error, or NaN.
func AtContext(ctx context.Context, m centralmap.CentralMap, x, s mat.Symmetric, budget Budget) (_ *Local, err error) {
	defer lift.Contain(&err)
	if budget = budget.withDefaults(); budget.Evaluations < 0 || budget.Memory < 0 {
		return nil, fmt.Errorf("theory: the budget %+v is negative", budget)
	}
	work := dense.NewBudget(ctx, 1)
	pair, err := algebra.NewPair(work, x, s)
	if err != nil {
		return nil, fmt.Errorf("theory: %w", err)
	}
	phi, phiX, phiS, err := lift.Differentiate(m, x, s)
	if err != nil {
		return nil, err
	}
	n := pair.X.Order()
	l := &Local{
		m: m, pair: pair, phi: algebra.From(phi), phiX: phiX, phiS: phiS, lInverse: pair.Lx.InverseLower(),
		frame: frame{n, n > smallOrder && nearlyDiagonal(pair.X, 0) && nearlyDiagonal(pair.S, 0)},
		work:  work, evaluations: budget.Evaluations, exhaustive: n <= smallOrder,
	}
	if err := l.factor(budget.Memory); err != nil || work.Err() != nil {
		return nil, cmp.Or(work.Err(), err)
	}
	return l, nil
}

// nearlyDiagonal reports whether every |aᵢⱼ| is at most tol·√(aᵢᵢaⱼⱼ).
func nearlyDiagonal(a algebra.Matrix, tol float64) bool {
	for i := range a.Order() {
		for j := range i {
			if !(math.Abs(a.At(i, j)) <= tol*math.Sqrt(a.At(i, i)*a.At(j, j))) {
				return false
			}
		}
	}
	return true
}

// relative returns the table of A ↦ op(PAPᵀ).
func (l *Local) relative(op cone.Operator, p algebra.Matrix) table {
	return l.tabulate(cone.Func(l.n, func(a mat.Symmetric) *mat.SymDense {
		if l.work.Err() != nil {
			return mat.NewSymDense(l.n, nil)
		}
		return op.Apply(p.Congruence(algebra.From(a)).Sym())
	}), l.work)
}

// factor finds C, and the norm that R defines.
func (l *Local) factor(memory int64) error {
	const tables = 12 // as many as are held at once
	numbers := float64(l.n) * float64(l.n)
	if !l.split {
		numbers = float64(l.dimension()) * float64(l.dimension())
	}
	if bytes := 8 * tables * numbers; bytes > float64(memory) {
		return fmt.Errorf("%w: it needs %.3g bytes at this pair of order %d, and may take %d", ErrBudget, bytes, l.n, memory)
	}
	primal, dual := l.relative(l.phiX, l.pair.Lx), l.relative(l.phiS, l.lInverse.T())
	if primal == nil || dual == nil {
		l.split = false
		return l.factor(memory)
	}
	for k := range primal {
		inverse, err := dual[k].Inverse()
		if err != nil {
			return ErrOutside
		}
		square := inverse.Mul(primal[k])
		c, err := square.SymPart(1).Cholesky()
		if err != nil || !nearlySymmetric(square) {
			return ErrOutside
		}
		cInverse := c.InverseLower()
		l.c, l.cInverse, l.r = append(l.c, c), append(l.cInverse, cInverse), append(l.r, cInverse.Mul(inverse))
	}
	if l.size = l.length(l.r, l.phi); !(l.size > 0 && l.size <= math.MaxFloat64) {
		return fmt.Errorf("theory: ‖R(Φ)‖ is %g, and must be positive", l.size)
	}
	return nil
}

func nearlySymmetric(a algebra.Matrix) bool {
	if _, ok := a.Diagonal(); ok {
		return true
	}
	for i := range a.Order() {
		for j := range i {
			if math.Abs(a.At(i, j)-a.At(j, i)) > asymmetry*math.Sqrt(a.At(i, i)*a.At(j, j)) {
				return false
			}
		}
	}
	return true
}

// length returns ‖M·svec A‖.
func (l *Local) length(m table, a algebra.Matrix) float64 {
	return floats.Norm(m.mulVec(l.vector(a)), 2)
}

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
	return Estimate{l.Mu() * l.length(l.r, algebra.Identity(l.phi.Order())) / l.size, Exact}
}

// Radius returns the θ for which (X+A, S+B) is on the boundary of the ellipsoid
// (25). The pair lies in the ellipsoid of every larger θ.
func (l *Local) Radius(a, b mat.Symmetric) float64 {
	primal := l.length(l.c.transposed(), l.lInverse.Congruence(algebra.From(a)))
	dual := l.length(l.cInverse, l.pair.Lx.T().Congruence(algebra.From(b)))
	return math.Hypot(primal, dual) / l.size
}

// direction returns the (A,B) with the coordinates u, in which
// ‖G(A)‖² + ‖G⁻¹(B)‖² is ‖u‖².
func (l *Local) direction(u []float64) (a, b algebra.Matrix) {
	half := len(u) / 2
	a = l.pair.Lx.Congruence(l.matrix(l.cInverse.transposed().mulVec(u[:half])))
	b = l.lInverse.T().Congruence(l.matrix(l.c.mulVec(u[half:])))
	return a, b
}

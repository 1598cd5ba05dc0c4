package scaling

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// Commuting returns the pairs with XS = SX, Burer and Monteiro's set (55). Its
// P makes X and S one diagonal matrix.
func Commuting() ScalingSet { return Conditioned(math.Inf(1)) }

// Conditioned returns the pairs with XS = SX and cond(X⁻¹S) ≤ κ, Burer and
// Monteiro's set (46). Its P is that of [Commuting]. Unless κ ≥ 1 the set is
// empty, and Choose returns an error.
func Conditioned(kappa float64) ScalingSet { return diagonalizing{commuting, kappa, nil} }

// Lower returns the pairs with XS lower triangular, Burer and Monteiro's set
// (70). Its P makes X and S one diagonal matrix, largest entry first.
func Lower() ScalingSet { return diagonalizing{lower, math.Inf(1), nil} }

// NT returns the pairs with X = S, after Nesterov and Todd. Its P makes them diagonal.
func NT() ScalingSet { return diagonalizing{nt, math.Inf(1), nil} }

// HKM returns the pairs with S = I, which with the AHO map give the direction
// known as HRVW/KSH/M. Its P makes X diagonal.
func HKM() ScalingSet { return diagonalizing{hkm, math.Inf(1), nil} }

// DualHKM returns the pairs with X = I. Its P makes S diagonal.
func DualHKM() ScalingSet { return diagonalizing{dualHKM, math.Inf(1), nil} }

// A kind is the equation that defines a set, by the set's name.
type kind string

const (
	commuting kind = "commuting"
	lower     kind = "lower"
	nt        kind = "nt"
	hkm       kind = "hkm"
	dualHKM   kind = "dual-hkm"
)

// A diagonalizing set takes a pair to a diagonal one. With LₓᵀSLₓ = QΛQᵀ, every
// P = D^½QᵀLₓ⁻¹ gives X = D and S = ΛD⁻¹, so the sets differ only in D.
type diagonalizing struct {
	kind   kind
	kappa  float64
	budget *dense.Budget
}

func (c diagonalizing) Bind(ctx context.Context, threads int) ScalingSet {
	return diagonalizing{c.kind, c.kappa, dense.NewBudget(ctx, threads)}
}

// Budget returns the limits that the set is bound to, for a caller of Split.
func (c diagonalizing) Budget() *dense.Budget { return c.budget }

func (c diagonalizing) String() string {
	if math.IsInf(c.kappa, 1) {
		return string(c.kind)
	}
	return fmt.Sprintf("%s (κ = %g)", c.kind, c.kappa)
}

// Kappa returns the bound on cond(X⁻¹S), which may be +Inf.
func (c diagonalizing) Kappa() float64 { return c.kappa }

// Split returns the entries of the scaled pair for the eigenvalue λ of XS.
func (c diagonalizing) Split(lambda float64) (x, s float64) {
	switch c.kind {
	case hkm:
		return lambda, 1
	case dualHKM:
		return 1, lambda
	default:
		v := math.Sqrt(lambda)
		return v, v
	}
}

func (c diagonalizing) Choose(x, s mat.Symmetric) (Transform, error) {
	pair, err := algebra.NewPair(c.budget, x, s)
	if err != nil {
		return Transform{}, fmt.Errorf("scaling %v: %w", c, err)
	}
	e := c.budget.Borrow()
	defer e.Release()
	return c.ChooseFactored(e, pair.Lx.Copy(), pair.Ls.Copy())
}

// ChooseFactored is Choose for a caller that has the Cholesky factors, whose
// upper triangles it does not read.
func (c diagonalizing) ChooseFactored(e *dense.Engine, lx, ls dense.Matrix) (Transform, error) {
	if !(c.kappa >= 1) {
		return Transform{}, fmt.Errorf("scaling %v: the set is empty, since κ must be at least 1", c)
	}
	n := lx.Rows
	x, s := make([]float64, n), make([]float64, n)
	p, inverse := dense.New(n, n), dense.New(n, n)
	if err := algebra.DecomposeProduct(e, lx, ls, x, p); err != nil {
		return Transform{}, fmt.Errorf("scaling %v: %w", c, err)
	}
	for i, lambda := range x {
		x[i], s[i] = c.Split(lambda)
		dense.Scale(1/math.Sqrt(x[i]), p.Row(i))
	}
	e.Transpose(inverse, p)
	e.Trmm(dense.Left, dense.Plain, lx, inverse)
	for i := range x {
		dense.Scale(x[i], p.Row(i))
	}
	e.Trsm(dense.Right, dense.Plain, lx, p)
	return Transform{P: p.Dense(), Inverse: inverse.Dense(), X: mat.NewDiagDense(n, x), S: mat.NewDiagDense(n, s)}, e.Err()
}

func (c diagonalizing) Contains(x, s mat.Symmetric, tol float64) bool {
	pair, err := algebra.NewPair(c.budget, x, s)
	if err != nil {
		return false
	}
	near := func(a, b algebra.Matrix) bool { return a.Minus(b).Norm() <= tol*b.Norm() }
	n := pair.X.Order()
	switch c.kind {
	case nt:
		return near(pair.X, pair.S)
	case hkm:
		return near(pair.S, algebra.Identity(n))
	case dualHKM:
		return near(pair.X, algebra.Identity(n))
	default:
	}

	// Where X and S nearly cancel, the rounding of XS is far above tol·‖XS‖.
	product := pair.X.Mul(pair.S)
	slack := tol*product.Norm() + float64(n)*dense.Epsilon*magnitude(pair.X).On(c.budget).Mul(magnitude(pair.S)).Norm()
	defect := algebra.Generate(n, func(i, j int) float64 {
		switch {
		case i >= j:
			return 0
		case c.kind == lower:
			return product.At(i, j)
		}
		return product.At(i, j) - product.At(j, i)
	})
	return c.budget.Err() == nil && defect.Norm() <= slack && (math.IsInf(c.kappa, 1) || condition(pair) <= c.kappa*(1+tol))
}

// magnitude returns the sizes of the entries of a.
func magnitude(a algebra.Matrix) algebra.Matrix {
	return algebra.Generate(a.Order(), func(i, j int) float64 { return math.Abs(a.At(i, j)) })
}

// condition returns cond(X⁻¹S), the ratio of its extreme eigenvalues.
func condition(pair algebra.Pair) float64 {
	root, _, err := pair.Lx.InverseLower().Mul(pair.Ls).Polar()
	if err != nil {
		return math.Inf(1)
	}
	ratio := slices.Max(root.Values) / slices.Min(root.Values)
	return ratio * ratio
}

// Identity returns the set of all pairs, whose P is I. It gives the pure Newton
// direction of a map, which lies outside Burer and Monteiro's theory and may
// not exist.
func Identity() ScalingSet { return identity{} }

type identity struct{ budget *dense.Budget }

func (identity) Bind(ctx context.Context, threads int) ScalingSet {
	return identity{dense.NewBudget(ctx, threads)}
}

func (identity) String() string { return "identity" }

func (c identity) Contains(x, s mat.Symmetric, _ float64) bool {
	_, err := algebra.NewPair(c.budget, x, s)
	return err == nil
}

func (c identity) Choose(x, s mat.Symmetric) (Transform, error) {
	pair, err := algebra.NewPair(c.budget, x, s)
	if err != nil {
		return Transform{}, fmt.Errorf("scaling identity: %w", err)
	}
	unit := algebra.Identity(pair.X.Order())
	return Transform{P: unit.Dense(), Inverse: unit.Dense(), X: pair.X.Symmetric(), S: pair.S.Symmetric()}, nil
}

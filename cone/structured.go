package cone

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

var (
	errSingular    = errors.New("cone: the operator is singular")
	errNotDefinite = errors.New("cone: the operator is not symmetric positive definite")
	errNotFinite   = errors.New("cone: the operator gives a NaN or an infinite entry")
)

// Identity returns the identity on matrices of order n.
func Identity(n int) Operator {
	return &entrywise{n, func(int, int) float64 { return 1 }}
}

// Entrywise returns A ↦ K∘A, which multiplies each entry by its own weight.
func Entrywise(k mat.Symmetric) Operator {
	return &entrywise{k.SymmetricDim(), algebra.From(k).At}
}

// EntrywiseFunc is [Entrywise] on matrices of order n, with weights that are
// computed when they are needed. It calls weight with i ≥ j only.
func EntrywiseFunc(n int, weight func(i, j int) float64) Operator {
	return &entrywise{n, weight}
}

type entrywise struct {
	n      int
	weight func(i, j int) float64 // for i ≥ j
}

func (k *entrywise) Order() int        { return k.n }
func (k *entrywise) Adjoint() Operator { return k }

func (k *entrywise) Apply(a mat.Symmetric) *mat.SymDense {
	conform(k, a.SymmetricDim())
	return algebra.Weigh(a, k.weight).Sym()
}

func (k *entrywise) Inverse() (Operator, error) {
	switch least, most := k.extremes(math.Abs); {
	case !(most <= math.MaxFloat64):
		return nil, errNotFinite
	case least == 0:
		return nil, errSingular
	}
	return &entrywise{k.n, func(i, j int) float64 { return 1 / k.weight(i, j) }}, nil
}

func (k *entrywise) Sqrt() (Operator, error) {
	if least, most := k.extremes(math.Sqrt); !(least > 0 && most <= math.MaxFloat64) {
		return nil, errNotDefinite
	}
	return &entrywise{k.n, func(i, j int) float64 { return math.Sqrt(k.weight(i, j)) }}, nil
}

// extremes returns the range of f over the weights. A NaN spreads to both ends.
func (k *entrywise) extremes(f func(float64) float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := range k.n {
		for j := range i + 1 {
			v := f(k.weight(i, j))
			least, most = min(least, v), max(most, v)
		}
	}
	return least, most
}

// Congruence returns A ↦ PAPᵀ, for a square P.
func Congruence(p mat.Matrix) Operator { return newCongruence(algebra.From(p)) }

func newCongruence(p algebra.Matrix) Operator {
	if d, ok := p.Diagonal(); ok {
		return &entrywise{len(d), func(i, j int) float64 { return d[i] * d[j] }}
	}
	return &congruence{p}
}

type congruence struct{ p algebra.Matrix }

func (c *congruence) Order() int        { return c.p.Order() }
func (c *congruence) Adjoint() Operator { return &congruence{c.p.T()} }

func (c *congruence) Apply(a mat.Symmetric) *mat.SymDense {
	return c.p.Congruence(argument(c, a)).Sym()
}

func (c *congruence) Inverse() (Operator, error) {
	inverse, err := c.p.Inverse()
	if err != nil {
		return nil, fmt.Errorf("cone: the matrix of a congruence %w", err)
	}
	return &congruence{inverse}, nil
}

func (c *congruence) Sqrt() (Operator, error) {
	if !c.p.IsSymmetric() {
		return genericSqrt(c)
	}
	return inEigenbasis(c.p, func(a, b float64) float64 { return a * b }, Sqrt)
}

// Lyapunov returns A ↦ (UA + AUᵀ)/2, for a square U. Its inverse and square
// root are in closed form where U is symmetric.
func Lyapunov(u mat.Matrix) Operator {
	l := &lyapunov{algebra.From(u)}
	if d, ok := l.u.Diagonal(); ok {
		return &entrywise{len(d), func(i, j int) float64 { return mean(d[i], d[j]) }}
	}
	return l
}

func mean(a, b float64) float64 { return (a + b) / 2 }

type lyapunov struct{ u algebra.Matrix }

func (l *lyapunov) Order() int        { return l.u.Order() }
func (l *lyapunov) Adjoint() Operator { return &lyapunov{l.u.T()} }

func (l *lyapunov) Apply(a mat.Symmetric) *mat.SymDense {
	return l.u.SymMul(1, argument(l, a)).Sym()
}

func (l *lyapunov) Inverse() (Operator, error) {
	if !l.u.IsSymmetric() {
		return genericInverse(l)
	}
	return inEigenbasis(l.u, mean, Inverse)
}

func (l *lyapunov) Sqrt() (Operator, error) {
	if !l.u.IsSymmetric() {
		return genericSqrt(l)
	}
	return inEigenbasis(l.u, mean, Sqrt)
}

// inEigenbasis returns f of the operator that, in the eigenbasis of u,
// multiplies entry (i, j) by weight(λᵢ, λⱼ).
func inEigenbasis(u algebra.Matrix, weight func(a, b float64) float64, f func(Operator) (Operator, error)) (Operator, error) {
	eig, err := u.Eigen()
	if err != nil {
		return nil, errNotFinite
	}
	middle, err := f(&entrywise{u.Order(), func(i, j int) float64 { return weight(eig.Values[i], eig.Values[j]) }})
	if err != nil {
		return nil, err
	}
	return Compose(newCongruence(eig.Q), middle, newCongruence(eig.Q.T())), nil
}

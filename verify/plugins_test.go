package verify_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// A tampered map is a sound one with some of its results passed through a function.
type tampered struct {
	centralmap.CentralMap
	phi    func(x, s mat.Symmetric, phi *mat.SymDense) *mat.SymDense
	phiX   func(x, s mat.Symmetric, op cone.Operator) cone.Operator
	phiS   func(x, s mat.Symmetric, op cone.Operator) cone.Operator
	second func(a, b mat.Symmetric, q centralmap.Quadratic) *mat.SymDense
}

func (m tampered) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	phi, err := m.CentralMap.Phi(x, s)
	if err == nil && m.phi != nil {
		phi = m.phi(x, s, phi)
	}
	return phi, err
}

func (m tampered) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	op, err := m.CentralMap.PhiX(x, s)
	if err == nil && m.phiX != nil {
		op = m.phiX(x, s, op)
	}
	return op, err
}

func (m tampered) PhiS(x, s mat.Symmetric) (cone.Operator, error) {
	op, err := m.CentralMap.PhiS(x, s)
	if err == nil && m.phiS != nil {
		op = m.phiS(x, s, op)
	}
	return op, err
}

func (m tampered) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	q, err := m.CentralMap.PhiSecond(x, s)
	if err != nil || m.second == nil {
		return q, err
	}
	return func(a, b mat.Symmetric) *mat.SymDense { return m.second(a, b, q) }, nil
}

func times(c float64, a *mat.SymDense) *mat.SymDense {
	a.ScaleSym(c, a)
	return a
}

// withPhi returns the AHO map with another Φ, and its derivatives as they were.
func withPhi(f func(x, s mat.Symmetric, phi *mat.SymDense) *mat.SymDense) centralmap.CentralMap {
	return tampered{CentralMap: centralmap.AHO(), phi: f}
}

// withPhiX returns the Cholesky map with another Φₓ.
func withPhiX(f func(cone.Operator) cone.Operator) centralmap.CentralMap {
	return tampered{CentralMap: centralmap.Chol(), phiX: func(_, _ mat.Symmetric, op cone.Operator) cone.Operator { return f(op) }}
}

// withSecond returns the square-root map with another second derivative.
func withSecond(f func(a, b mat.Symmetric, q centralmap.Quadratic) *mat.SymDense) centralmap.CentralMap {
	return tampered{CentralMap: centralmap.Sqrt(), second: f}
}

type selfAdjoint struct{ cone.Operator }

func (op selfAdjoint) Adjoint() cone.Operator { return op }

type roughInverse struct{ cone.Operator }

func (op roughInverse) Inverse() (cone.Operator, error) {
	return cone.Inverse(cone.Scale(1.001, op.Operator))
}

type ownRoot struct{ cone.Operator }

func (op ownRoot) Sqrt() (cone.Operator, error) { return op, nil }

type roughScalar struct{ centralmap.CentralMap }

func (roughScalar) PhiScalar(x, s float64) float64 { return 1.001 * x * s }

// boastful claims that Π is at most 2.
type boastful struct{ centralmap.CentralMap }

func (m boastful) Proven(set scaling.ScalingSet, n int, gamma float64) (theory.Constants, bool) {
	bounds, ok := theory.Framework{Map: m.CentralMap, Scaling: set}.Proven(n, gamma)
	bounds.Pi.Value = 2
	return bounds, ok
}

// switched joins two maps. Its derivatives are right on either side.
type switched struct {
	usual, other centralmap.CentralMap
	where        func(x, s mat.Symmetric) bool
}

func (m switched) side(x, s mat.Symmetric) centralmap.CentralMap {
	if m.where(x, s) {
		return m.other
	}
	return m.usual
}

// product returns X•S/n.
func product(x, s mat.Symmetric) float64 {
	return algebra.From(x).Dot(algebra.From(s)) / float64(x.SymmetricDim())
}

func (m switched) Phi(x, s mat.Symmetric) (*mat.SymDense, error)  { return m.side(x, s).Phi(x, s) }
func (m switched) PhiX(x, s mat.Symmetric) (cone.Operator, error) { return m.side(x, s).PhiX(x, s) }
func (m switched) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return m.side(x, s).PhiS(x, s) }
func (m switched) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	return m.side(x, s).PhiSecond(x, s)
}

// A tamperedSet is a sound one with its transforms passed through a function.
type tamperedSet struct {
	scaling.ScalingSet
	change func(x mat.Symmetric, t scaling.Transform) (scaling.Transform, error)
}

func (c tamperedSet) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	t, err := c.ScalingSet.Choose(x, s)
	if err != nil {
		return t, err
	}
	return c.change(x, t)
}

// nearly holds the pairs that commute to within 1e-3, and can sample them.
type nearly struct{ scaling.ScalingSet }

func (c nearly) Contains(x, s mat.Symmetric, tol float64) bool {
	return c.ScalingSet.Contains(x, s, tol+1e-3)
}

func (c nearly) Sample(x, s mat.Symmetric, rng *rand.Rand) (scaling.Transform, error) {
	t, err := c.Choose(x, s)
	if err != nil {
		return t, err
	}
	n := x.SymmetricDim()
	shear := algebra.Generate(n, func(int, int) float64 { return 1e-4 * rng.Float64() / float64(n) })
	return scaling.NewTransform(algebra.Identity(n).Plus(1, shear).Mul(algebra.From(t.P)).Dense())
}

// idleSampler claims that every pair is in the set already.
type idleSampler struct{ scaling.ScalingSet }

func (idleSampler) Sample(x, s mat.Symmetric, _ *rand.Rand) (scaling.Transform, error) {
	return scaling.Identity().Choose(x, s)
}

func condition(a mat.Symmetric) float64 {
	values := algebra.From(a).Eigenvalues()
	return math.Abs(values[len(values)-1] / values[0])
}

// valueOrNaN returns Φ, for a tampered map that has no way to pass an error on.
func valueOrNaN(m centralmap.CentralMap, x, s mat.Symmetric) *mat.SymDense {
	phi, err := m.Phi(x, s)
	if err != nil {
		return algebra.From(x).Scale(math.NaN()).Sym()
	}
	return phi
}

package centralmap

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/scaling"
)

// A CentralMap is a map Φ with Φ(X,S) = νI exactly on the central path, and
// its first two derivatives (Burer and Monteiro, section 2.1).
//
// A map sees one block of the cone, with X, S ≻ 0. It neither changes nor keeps
// its arguments, and holds no mutable state, so it is safe to share. Where the
// pair is diagonal the arguments may be [*mat.DiagDense].
type CentralMap interface {
	// Phi returns Φ(X,S).
	Phi(x, s mat.Symmetric) (*mat.SymDense, error)
	// PhiX returns the operator Φₓ: A ↦ Φ'(X,S)[A,0].
	PhiX(x, s mat.Symmetric) (cone.Operator, error)
	// PhiS returns the operator Φₛ: B ↦ Φ'(X,S)[0,B].
	PhiS(x, s mat.Symmetric) (cone.Operator, error)
	// PhiSecond returns the quadratic map (A,B) ↦ Φ''(X,S)[A,B]².
	PhiSecond(x, s mat.Symmetric) (Quadratic, error)
}

// A Quadratic returns the second derivative of t ↦ Φ(X+tA, S+tB) at t = 0, as
// a new matrix. It is safe for concurrent use.
type Quadratic func(a, b mat.Symmetric) *mat.SymDense

// ErrNoSecond is what the PhiSecond of a [FirstOrder] map returns.
var ErrNoSecond = errors.New("the map has no second derivative yet: write its PhiSecond, or take a method that needs none, such as long-step")

// FirstOrder stands in for a PhiSecond that is still to be written. A type that embeds it
// is a [CentralMap] with Phi, PhiX and PhiS alone, which is all that the long-step
// method calls. Mehrotra's corrector and package verify need the rest.
type FirstOrder struct{}

// PhiSecond returns [ErrNoSecond].
func (FirstOrder) PhiSecond(_, _ mat.Symmetric) (Quadratic, error) { return nil, ErrNoSecond }

// A Separable map takes a diagonal pair to the diagonal matrix whose entries
// are one function of the pair's. Line searches then need no call of Phi.
type Separable interface {
	CentralMap
	// PhiScalar returns Φ(x,s) for positive numbers x and s.
	PhiScalar(x, s float64) float64
}

// A Binder is a map that can keep to a run's limits, as the built-in ones do.
type Binder interface {
	CentralMap
	// Bind returns a copy of the map that computes on at most so many threads, or
	// GOMAXPROCS for zero. Once ctx ends, its methods may return ctx's error, and its
	// operators any matrix. A run ignores a copy of another type, so a map that embeds
	// a Binder keeps the methods that it overrides.
	Bind(ctx context.Context, threads int) CentralMap
}

// DefaultScaling returns the set that a solve takes for m when it is given
// none: [scaling.HKM] for [AHO], [scaling.Lower] for [Chol], and
// [scaling.Commuting] for any other map.
func DefaultScaling(m CentralMap) scaling.ScalingSet {
	switch b, _ := m.(builtin); b.definition {
	case ahoMap:
		return scaling.HKM()
	case cholMap:
		return scaling.Lower()
	}
	return scaling.Commuting()
}

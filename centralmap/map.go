package centralmap

import (
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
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

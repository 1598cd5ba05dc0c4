package scaling

import "gonum.org/v1/gonum/mat"

// A ScalingSet is a set C₀ of pairs at which the Newton system is solved, and
// a rule that scales any pair into it (Burer and Monteiro, section 2.4).
//
// A set sees one block of the cone, with X, S ≻ 0. It neither changes nor keeps
// its arguments, and holds no mutable state, so it is safe to share.
type ScalingSet interface {
	// Contains reports whether (X,S) is in C₀, to the relative tolerance tol.
	Contains(x, s mat.Symmetric, tol float64) bool
	// Choose returns a P with (PXPᵀ, P⁻ᵀSP⁻¹) in C₀.
	Choose(x, s mat.Symmetric) (Transform, error)
}

package scaling

import "gonum.org/v1/gonum/mat"

// A Transform is the change of variables (X,S) ↦ (PXPᵀ, P⁻ᵀSP⁻¹).
type Transform struct {
	// P and Inverse are P and P⁻¹.
	P, Inverse *mat.Dense
	// X and S are the scaled pair, where the choice of P yields it, and nil
	// otherwise. A diagonal pair is given as two [*mat.DiagDense], which is
	// exact where multiplying out would leave rounding errors.
	X, S mat.Symmetric
}

// Package scaling defines the scaling set, the plug-in that chooses the
// variables in which Newton's method is applied.
//
// A nonsingular P takes (X,S) to (PXPᵀ, P⁻ᵀSP⁻¹). That changes neither the
// problem nor its central path, but it does change the Newton direction of a
// map. A [ScalingSet] is a set C₀ of pairs at which the direction behaves, and a
// rule for a P that leads there:
//
//	Commuting       XS = SX
//	Conditioned(κ)  XS = SX and cond(X⁻¹S) ≤ κ
//	Lower           XS is lower triangular
//	NT              X = S
//	HKM             S = I
//	DualHKM         X = I
//	Identity        every pair
//
// All but [Identity] choose a P that makes both matrices diagonal, where the
// Newton system is cheapest. The sets can be compared with ==.
//
// For a set of your own, implement Contains and Choose, with [NewTransform].
// Package verify checks it together with a map.
package scaling

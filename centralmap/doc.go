// Package centralmap defines the central-path map Φ, the plug-in that turns
// XS = νI into an equation between symmetric matrices, to which Newton's method
// applies.
//
// It has the four maps of Burer and Monteiro, "A general framework for
// establishing polynomial convergence of long-step methods for semidefinite
// programming", each with the scaling set on which the paper proves its bounds:
//
//	AHO    (XS + SX)/2        scaling.Conditioned(κ)
//	Sqrt   X^½ S X^½          scaling.Commuting()
//	Chol   LᵀSL, X = LLᵀ      scaling.Lower()
//	V2     W^½ X S W^-½       scaling.Commuting()
//
// Their derivatives are in closed form at any X, S ≻ 0, with closed-form adjoints
// and inverses. At a diagonal pair, Φ and its first derivatives cost O(n²).
//
// For a map of your own, implement [CentralMap], or let package formula derive
// it from Φ alone. Package verify checks either.
package centralmap

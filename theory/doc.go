// Package theory computes the quantities in the analysis of Burer and Monteiro,
// "A general framework for establishing polynomial convergence of long-step
// methods for semidefinite programming", for any map. Numbers in brackets are
// that paper's equations.
//
// A [Framework] gives what a method needs at each iterate, on any product cone:
// the gap μ, the distance d₋∞, and the spectrum of Φ that a [Neighborhood] judges.
//
// [At] gives what the proofs need at one pair of one block: the operators G and
// R, the ellipsoids, and Π, Θ and Ω. [Framework.Analyze] gives the last three at
// an iterate of a real problem, on a product cone and within a [Budget].
// [Remainder] is the T_α of Lemma 3.1.
//
// [Constants] are the worst Π, Θ and Ω over a neighbourhood. They give the step
// of Lemma 3.2, and the rate and iteration bound of Theorem 3.3.
// [Framework.Proven] has the paper's for its four maps, and package verify
// estimates them for any other.
//
// Where a value comes from a search or a proof, it is an [Estimate], which says
// whether it is exact or on which side the truth lies. Nothing assumes that
// μ = X•S/n.
package theory

// Package predcorr implements the methods of Lin and Saigal, "A predictor
// corrector method for semi-definite linear programming" (1995).
//
// An iteration is a predictor, which lowers t = X•S/n by the factor 1 − α, and
// the correctors that bring the point back into the neighbourhood
//
//	N(t, β) = { ‖S^½XS^½ − tI‖ ≤ βt }.
//
// [Method] is section 2, and factors the Newton system once for each of the two
// steps. [Modified] is section 5, and factors it once for both. [Practical] is
// section 6.1, which tries a long step and halves it until the corrector succeeds.
// Every iterate is strictly feasible. A start that is not feasible and in the
// neighbourhood is centred first, which fails on a problem with no interior.
//
// The default direction is the paper's (5) made symmetric, which is the map aho
// on the scaling hkm. Any other aims at the same points XS = tI. The theorems do
// not speak for it, and a run stops if a step leaves the neighbourhood.
//
// [Schur] selects section 6.2's series, or conjugate gradients, in place of a
// factorisation of the Schur matrix.
package predcorr

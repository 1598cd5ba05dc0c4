// Package shortstep implements the short-step method of Monteiro, "Primal-dual
// path-following algorithms for semidefinite programming" (1997), section 4.
//
// [Method] takes full Newton steps inside the narrow neighbourhood N_F(γ), and
// shrinks the gap by the factor 1 − δ/√n at each. That gives the best bound known,
// O(√n) steps for each digit, and is far slower in practice than the long steps of
// package longstep, which has the same paper's method of section 5.
//
// [KSH] gives the family of directions that the paper starts from, for either
// method.
package shortstep

// Package sdp holds what every method shares: a [Problem], its [Point], the
// [Result] of a run and the measures of its error.
//
// A problem is a cone and sparse symmetric matrices, each a list of entries:
//
//	min C•X   subject to  Aᵢ•X = bᵢ,        X ⪰ 0   (primal)
//	max bᵀy   subject to  Σ yᵢAᵢ + S = C,   S ⪰ 0   (dual)
//
// Package conepath solves it. An answer from any source can be checked here, from the
// data alone: [Problem.Errors] measures an optimal point, and
// [Problem.CertificateError] a proof of infeasibility.
//
// SDPA files call the other problem primal. Package sdp/sdpa translates.
package sdp

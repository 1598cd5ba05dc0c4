// Package sdlcp solves the monotone semidefinite linear complementarity problem:
// find symmetric X and S with
//
//	(X, S) ∈ F,   X ⪰ 0,   S ⪰ 0,   X•S = 0,
//
// where F is an affine set with half the dimension of the space of pairs, and
// monotone: (X₁ − X₂)•(S₁ − S₂) ≥ 0 for any two of its pairs. X and S may be
// block diagonal, so the ordinary linear complementarity problem is a case.
//
// [New] takes F as P(X) + Q(S) = q, and [Standard] as S = L(X) + q. [FromSDP],
// [FromQuadratic] and [NearestCorrelation] build it from the optimality
// conditions of a program. Each refuses a set that is not monotone, with a
// direction that shows it. [Solve] then follows the central path, along the
// direction of any central-path map and scaling. It needs F to hold a pair with
// X, S ≻ 0, and finds one by itself.
//
// The equations are dense. If X has N free entries, which is n(n+1)/2 for one
// block of order n, an iteration takes O(N³) time and O(N²) memory. An SDP is
// solved far faster as an SDP.
//
// "The paper" in this package is an untitled note on a path-following method for
// this problem, which docs/sdlcp.md summarises.
package sdlcp

// Package lowrank solves a problem through a factor with few columns, X = RRᵀ (Burer and Monteiro,
// "A nonlinear programming algorithm for solving semidefinite programs via low-rank factorization").
//
// It needs constraints Σ aᵢXᵢᵢ = b, with each aᵢ of the sign of b, that cover the blocks: a fixed
// diagonal or trace, or a bound on either. In the right units each puts some rows of R on a unit
// sphere. The multipliers λ of the spheres are read off R, and
//
//	S = C − Σ wₖAₖ − Diag(λ) ⪰ 0,   with SR = 0,
//
// certifies the optimum, where w are the multipliers of the other constraints. Lowering every λ by δ
// adds δI to S, so a point that is nearly optimal has a true lower bound next to it.
//
// All blocks share one R, in which a nonnegative number is the square of a row's length.
//
//	form.go        finds the spheres, and sorts the other constraints
//	layout.go      puts the data in the units and the order of R
//	cost.go        estimates work and memory
//	run.go         the loop: improve R, measure it, change its width
//	lagrangian.go  the terms of the other constraints
//	relax.go       improves R by over-relaxation, where each sphere is one row
//	newton.go      improves R in general, by trust regions in an augmented Lagrangian
//	balance.go     the constraint aaᵀ•X = 0 of a bisection
//	spectrum.go    estimates λmin of S, and chooses the width
//	polish.go      makes the answer feasible, and bounds the optimum from above
//	answer.go      takes a point to the user's terms, and a start from them
package lowrank

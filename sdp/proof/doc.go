// Package proof turns an approximate solution of a semidefinite program, from any solver,
// into bounds on the optimum that hold with all rounding accounted for, or into a proof of
// infeasibility. It follows Jansson, Chaykin and Keil, "Rigorous error bounds for the optimal
// value in semidefinite programming".
//
// Every claim has one form: an exactly feasible point exists, and its objective is at most
// this. A feasible X bounds the optimum from above, and a feasible y from below. A feasible
// point of the problem with b = 0 or C = 0, whose objective has the right sign, is a ray.
//
// # What a sceptic must read
//
//	proof.go     what the claims about the two sides amount to
//	exact.go     numbers and affine forms, in exact arithmetic
//	data.go      the problem, with its numbers as binary fractions
//	side.go      a side as equations, a matrix and an objective, and the theorem
//	enclose.go   the equations have an exact solution within δ of the point
//	definite.go  a matrix is positive definite, with room to spare
//	factored.go  the same claims for a sparse slack and X = RRᵀ
//
// These rely on math/big, on IEEE 754 arithmetic, and on two routines of the solver: that
// dense.Engine.Syrk forms each entry as a sum of products, in any order, and, for a factored
// point alone, that sparse.Cholesky is Cholesky's method, with its sums in any order. A problem with
// other blocks than PSD and nonnegative ones is first restated in those, exactly, by
// internal/problem/rewrite/rewrite.go.
//
// The files named search*.go guess: a better point, a face of the cone, relations between
// equations, Cholesky factors. Each guess is checked, so a fault there can lose a proof, but
// cannot make a false one.
package proof

// Package formula makes a central-path map from Φ alone, given as a string to
// [Parse] or written in Go for [New].
//
//	m, err := formula.Parse("sqrt(S)*X*sqrt(S)")
//
// The derivatives are exact. Evaluating Φ records each operation with its
// linear part and its curvature; Φₓ, Φₛ and the second derivative carry Taylor
// coefficients forward through that record, and the adjoints of Φₓ and Φₛ run
// it backward. A matrix function is differentiated by divided differences that
// stay accurate at equal and nearly equal eigenvalues.
//
// At a diagonal pair, where the solver calls a map, Φ and its first derivatives
// cost O(n²) and the second derivative a few matrix products.
//
// A formula for P makes a scaling set: see [ParseScaling]. For a map that is written by
// hand, [Pow] gives a power or a root of a matrix with its derivatives.
//
// # Grammar
//
// A formula is built from numbers, brackets, + - * / and these names:
//
//	X, S       the primal and the dual matrix
//	I          the identity
//	W          the positive definite solution of WXW = S
//	V          sqrt(W)*X*sqrt(W)
//	t(A)       the transpose
//	sym(A)     (A + t(A))/2
//	inv(A)     the inverse
//	sqrt(A)    the principal square root
//	pow(A, p)  the principal power, for a constant p of at most 1000 in size
//	log(A)     the principal logarithm
//	exp(A)     the exponential
//	chol(A)    the lower Cholesky factor of a symmetric A
//	trace(A)   the trace
//
// Any other name is a parameter: a number whose value goes to [ParseWith].
//
// A number or a trace stands for that multiple of I where a matrix is needed.
// A divisor must be a number or be made of numbers and traces. The argument of
// a function need not be symmetric, except for chol.
//
// The value of a formula must be symmetric. One such as X*S parses, and every
// method of its map returns an error that says so.
//
// A string has at most 1024 bytes, and its brackets nest at most 32 deep.
package formula

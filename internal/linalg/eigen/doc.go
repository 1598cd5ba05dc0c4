// Package eigen solves the symmetric eigenvalue problem, and computes the
// singular value decomposition that the scalings need, on the kernels of
// package dense.
//
// A [Solver] reduces a matrix to tridiagonal form by Householder reflections,
// solves the tridiagonal problem by divide and conquer, and applies the
// reflections to its eigenvectors. [Lanczos] estimates the smallest eigenvalue
// of an operator that is never formed.
//
// Matrices are row-major, so eigenvectors and singular vectors are rows.
package eigen

// Package sparse factors sparse symmetric matrices that are positive definite, or
// quasi-definite: [[P, B], [Bᵀ, −Q]] with P and Q positive definite.
//
// [Analyze] looks at the pattern alone, which is given as a union of cliques. It
// orders the variables by approximate minimum fill, builds the elimination
// tree, and groups columns of nearly the same pattern into supernodes. Its
// result says what a factorisation would cost, so that the caller can choose
// between this package and a dense one.
//
// A [Cholesky] holds each supernode as a dense panel, and factors and solves
// with the kernels of package dense. No result depends on how threads are
// scheduled. A [Product] adds a few dense terms of rank one to such a factor.
package sparse

// Package judge decides whether a point may be called optimal.
//
// Small DIMACS errors are not enough: one huge number in the data hides every other
// residual, and an ill-posed problem has points of enormous norm with tiny errors.
package judge

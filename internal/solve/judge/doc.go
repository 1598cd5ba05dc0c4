// Package judge decides whether a point may be called optimal. [Point] gives its
// [Verdict] on any iterate, and [Final] the result for the last. Both are pure functions.
//
// Small DIMACS errors are not enough: one huge number in the data hides every other
// residual, and an ill-posed problem has points of enormous norm with tiny errors. Every
// test for that is in this package, and what they find is the value [Signs].
package judge

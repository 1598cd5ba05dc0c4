// Package judge decides whether a point in float64 may be called optimal. [Point] gives
// its [Verdict] on any iterate, and [Final] the result for the last. All are pure functions.
//
// Small DIMACS errors are not enough: one huge number in the data hides every other
// residual, and an ill-posed problem has points of enormous norm with tiny errors. What
// settles the matter is [Evidence], an exactly feasible point on each side. The other tests
// are guards for the answers that have none, and what they find is the value [Signs].
package judge

// Package judge decides whether a point may be called optimal, and whether a ray
// proves infeasibility.
//
// Small DIMACS errors are not enough for the first: one huge number in the data
// hides every other residual, and an ill-posed problem has points of enormous
// norm with tiny errors. An [Assessor] looks for both. A small residual is not
// enough for the second: a feasible problem whose solutions are large has rays
// that nearly prove otherwise. [Proves] therefore measures each residual against
// the terms that it is the sum of, which no scaling of the problem changes.
package judge

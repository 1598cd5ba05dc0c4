// Package model states a convex problem as people write it, in variables, norms
// and matrix inequalities, and reads the answer back in the same terms.
//
// Declare variables on a [Model], add constraints and an objective, and call conepath.SolveModel,
// as the example does.
//
// Every quantity is an [Expr]: a real or complex matrix. A vector is a matrix of one
// column, and a number is 1×1. Its methods keep it affine in the variables. The functions
// [Norm], [Abs], [Max], [QuadForm], [DetRoot] and their like make it convex or concave, and
// a model accepts them wherever it then stays convex.
//
// Building a model returns no errors. A mistake travels with the expression that
// holds it. Solving or compiling returns the first as an [Error], with the name of
// its constraint and the line where it was made.
//
// A model compiles to the primal or the dual side of an [sdp.Problem], whichever
// gives the smaller problem. What that side has no place for, free variables or
// equalities, is eliminated as long as the data stay sparse and well scaled.
// Expressions keep only their nonzero coefficients.
package model

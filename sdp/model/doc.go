// Package model states a semidefinite program as people write it, in variables
// and matrix inequalities, and reads the answer back in the same terms.
//
//	m := model.New()
//	a, p := model.Const(dynamics), m.Symmetric(n, model.Free)
//	m.Succeq("positive", p, model.Identity(n))
//	m.Preceq("decay", a.T().Mul(p).Add(p.Mul(a)), model.Number(-1))
//	m.Minimize(p.Trace())
//	solution, err := model.Solve(ctx, m, conepath.Solve, conepath.Options{})
//
// Every quantity is an [Expr]: a matrix whose entries are affine in the
// variables. A vector is a matrix of one column, and a number is 1×1.
//
// Building a model returns no errors. A mistake travels with the expression that
// holds it, and [Solve] or [Model.Compile] returns the first, with the name of
// its constraint.
//
// A model compiles to the primal or the dual side of an [sdp.Problem], whichever
// gives the smaller problem. What that side has no place for, free variables or
// equalities, is eliminated as long as the data stay sparse and well scaled.
// Expressions keep only their nonzero coefficients.
package model

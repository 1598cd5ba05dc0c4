package verify

import (
	"math"

	"github.com/conepath/conepath/cone"
)

// symmetry checks the adjoints and the symmetry that (14) needs, and notes the
// symmetries that it does not.
func (c *checker) symmetry() {
	for _, w := range c.pairs(c.small(1, 2, 3)...) {
		c.try(linearity, w)
		c.try(trueAdjoint, point{x: w.x, s: w.s})
	}
	const holds = 1e-8
	facts := Operators{true, true, true}
	members := c.members(c.small(2, 3, 4), mild...)
	for _, w := range members {
		c.try(symmetricProduct, w)
		c.try(symmetricQuotient, w)
		phiX, phiS := c.phiX(w).matrix(), c.phiS(w).matrix()
		facts.PhiXSymmetric = facts.PhiXSymmetric && asymmetry(phiX) < holds
		facts.PhiSSymmetric = facts.PhiSSymmetric && asymmetry(phiS) < holds
		facts.Commute = facts.Commute && mismatch(phiX.Mul(phiS), phiS.Mul(phiX)) < holds
	}
	c.hunt(everywhere.thinned(2), quarry{sampledAdjoint, c.directedOf})
	c.hunt(c.withinSet().thinned(2), quarry{symmetricQuotient, upTo(smallOrder, func(k recipe) point {
		if k.spread*k.condition > 1e10 { // Φₛ may be singular to working precision
			return point{}
		}
		return c.memberOf(k)
	})})
	if len(members) > 0 {
		c.report.Operators = &facts
	}
}

// worstOf returns the larger residual of Φₓ and Φₛ, with advice that names it.
func worstOf(advice string, measure func(op operator, w point) float64) func(*guard, point) (float64, string) {
	return func(g *guard, w point) (worst float64, sentence string) {
		for _, op := range []operator{g.phiX(w), g.phiS(w)} {
			if residual := measure(op, w); !(residual <= worst) {
				worst, sentence = finite(residual), op.method+" "+advice
			}
		}
		return worst, sentence
	}
}

var linearity = define(probe{name: "linear", tolerance: 1e-8, measure: worstOf(
	"is not linear: its image of A is not the sum of its images of A's entries. Apply must have no constant term and no branch.",
	func(op operator, w point) float64 {
		return mismatch(op.apply(w.a), matrixOf(op.matrix().MulVec(cone.Svec(w.a.Sym()))))
	})})

const falseAdjoint = "has an Adjoint that is not its adjoint: op(A)•B differs from A•op*(B). Mend that method, or remove it to get the slow default."

var trueAdjoint = define(probe{name: "adjoint", tolerance: 1e-8, measure: worstOf(falseAdjoint,
	func(op operator, _ point) float64 {
		if _, ok := op.raw.(cone.Adjointer); !ok {
			return 0
		}
		adjoint, _ := op.adjoint()
		return mismatch(adjoint.matrix(), op.matrix().T())
	})})

var sampledAdjoint = define(probe{name: "adjoint-sampled", tolerance: 1e-8, measure: worstOf(falseAdjoint,
	func(op operator, w point) float64 {
		if adjoint, ok := op.adjoint(); ok {
			return adjointError(op, adjoint, w)
		}
		return 0
	})})

// adjoint returns that of op, unless the default would cost too much.
func (op operator) adjoint() (operator, bool) {
	if _, ok := op.raw.(cone.Adjointer); !ok && op.Order() > denseOrder {
		return op, false
	}
	return op.derived("Adjoint", func(op cone.Operator) (cone.Operator, error) { return cone.Adjoint(op), nil }), true
}

// adjointError returns how far op(A)•B is from A•op*(B).
func adjointError(op, adjoint operator, w point) float64 {
	a, b := op.apply(w.a), adjoint.apply(w.b)
	return ratio(math.Abs(a.Dot(w.b)-b.Dot(w.a)), a.Norm()*w.b.Norm()+b.Norm()*w.a.Norm())
}

var symmetricQuotient = define(probe{
	name: "quotient-symmetric", tolerance: 1e-6,
	advice: "This pair is in C₀, but Φₛ⁻¹Φₓ does not exist or is not symmetric there, so the Schur matrix would not be symmetric. Take a set that suits the map.",
	measure: inSet(func(g *guard, w point) float64 {
		inverse, err := g.phiS(w).matrix().Inverse()
		if err != nil {
			return math.Inf(1)
		}
		// Rounding grows with the condition of Φₛ, and so does this scale.
		phiX := g.phiX(w).matrix()
		quotient := inverse.Mul(phiX)
		return ratio(quotient.Minus(quotient.T()).Norm(), inverse.Norm()*phiX.Norm()/math.Sqrt(float64(phiX.Order())))
	}),
})

package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/scaling"
)

// optional holds every fast method of the plug-ins to the basic route.
func (c *checker) optional() {
	for _, w := range c.pairs(c.small(1, 2, 3, 5)...) {
		c.try(paddedArguments, w)
		c.try(diagonalArguments, point{x: diagonalOf(w.x), s: diagonalOf(w.s), a: w.a, b: w.b})
		c.try(diagonalArguments, point{x: diagonalOf(w.x), s: w.s, a: diagonalOf(w.a), b: w.b})
		c.try(fastInverse, point{x: w.x, s: w.s, a: w.a})
		c.try(givenPair, point{x: w.x, s: w.s})
		if w.order() <= 3 {
			c.try(fastSqrt, point{x: w.x, s: w.s, a: w.a})
		}
		if _, ok := c.m.(centralmap.Separable); ok {
			c.try(separable, point{x: diagonalOf(w.x), s: diagonalOf(w.s)})
		}
		if _, ok := c.set.(scaling.Sampler); ok {
			c.try(samples, point{x: w.x, s: w.s})
		}
		if _, ok := c.set.(builtinSet); ok {
			c.try(factored, point{x: w.x, s: w.s})
		}
	}
	c.huntOptional()
	c.provenBounds()
}

func (c *checker) huntOptional() {
	flat := func(k recipe) point {
		k.shape = diagonal
		return c.directedOf(k)
	}
	quarries := []quarry{{givenPair, c.pairOf}, {diagonalArguments, upTo(denseOrder, flat)}, {fastInverse, upTo(denseOrder, c.directedOf)}}
	if _, ok := c.m.(centralmap.Separable); ok {
		quarries = append(quarries, quarry{separable, flat})
	}
	c.hunt(everywhere.thinned(3), quarries...)
}

// An answer is one thing that a plug-in gives at a point.
type answer struct {
	method string
	value  algebra.Matrix
}

func (g *guard) mapAnswers(w point) []answer {
	return []answer{{"Phi", g.phi(w)}, {"PhiX", g.phiX(w).apply(w.a)}, {"PhiS", g.phiS(w).apply(w.b)}, {"PhiSecond", g.phiSecond(w)(w.a, w.b)}}
}

// differ returns the largest difference between two lists of answers, and whose
// it is. An answer may vanish by chance, so the first has a share in the scale.
func differ(want, got []answer) (worst float64, method string) {
	for i, a := range want {
		if residual := ratio(a.value.Minus(got[i].value).Norm(), a.value.Norm()+want[0].value.Norm()/100); residual > worst {
			worst, method = residual, a.method
		}
	}
	return worst, method
}

// stored returns a probe that gives the plug-ins the same matrices in other
// storage. A set may then choose another P, which must be as good.
func stored(name, storage, advice string, store func(algebra.Matrix) mat.Symmetric) *probe {
	return define(probe{name: name, tolerance: 1e-8, measure: func(g *guard, w point) (float64, string) {
		want, in, usual := g.mapAnswers(w), g.contains(w, membership), g.store
		excluded := g.exclusion(w, g.choose(w))
		var residual float64
		var method string
		g.store = store
		caught := catch(func() {
			residual, method = differ(want, g.mapAnswers(w))
			if g.contains(w, membership) != in {
				residual, method = 1, "Contains"
			} else if now := g.exclusion(w, g.choose(w)); now > max(excluded, chosenPair.tolerance) {
				residual, method = now, "Choose"
			}
		})
		g.store = usual
		if caught != nil {
			caught.message = fmt.Sprintf("Given %s: %s %s", storage, caught.message, advice)
			panic(caught)
		}
		return residual, fmt.Sprintf("%s gives another answer for %s. %s", method, storage, advice)
	}})
}

var diagonalArguments = stored("diagonal-arguments", "a *mat.DiagDense",
	"The solver passes diagonal matrices in that type: accept any mat.Symmetric, and mend the fast path if there is one.",
	compactCopy)

var paddedArguments = stored("padded-arguments", "a *mat.SymDense that is a slice of a larger one",
	"Only the upper triangle of its storage counts, and its stride may exceed its order.",
	func(a algebra.Matrix) mat.Symmetric {
		n := a.Order()
		padded := algebra.Generate(n+1, func(i, j int) float64 {
			if i <= j && j < n {
				return a.At(i, j)
			}
			return -7
		})
		return padded.Sym().SliceSym(0, n)
	})

var fastInverse = define(probe{name: "inverse", tolerance: 1e-7, measure: worstOf(
	"has an Inverse that does not invert it. Mend that method, or remove it to get the slow default.",
	func(op operator, w point) (residual float64) {
		if _, ok := op.raw.(cone.Inverter); !ok {
			return 0
		}
		invert := func() {
			image := op.apply(w.a)
			residual = mismatch(op.apply(op.derived("Inverse", cone.Inverse).apply(image)), image)
		}
		if !attempt(invert) && mat.Cond(op.matrix().Dense(), 2) < 1e6 { // it may decline only where op is singular
			invert()
		}
		return residual
	})})

var fastSqrt = define(probe{name: "sqrt", tolerance: 1e-7, measure: worstOf(
	"has a Sqrt that is not its positive definite square root. Mend that method, or remove it to get the slow default.",
	func(op operator, _ point) (residual float64) {
		if _, ok := op.raw.(cone.Rooter); !ok {
			return 0
		}
		m := op.matrix()
		compare := func() {
			root := op.derived("Sqrt", cone.Sqrt).matrix()
			residual = max(mismatch(root.Mul(root), m), asymmetry(root), -root.SymPart(1).Eigenvalues()[0]/root.Norm())
		}
		if !attempt(compare) && asymmetry(m) == 0 && m.Eigenvalues()[0] > 1e-6*m.Norm() {
			compare()
		}
		return residual
	})})

var separable = define(probe{
	name: "separable", tolerance: 1e-9,
	advice: "At this diagonal pair, Phi is not the diagonal matrix of PhiScalar(xᵢ, sᵢ). Mend PhiScalar, or remove it if the map is not separable.",
	measure: plainly(func(g *guard, w point) float64 {
		m, ok := g.m.(centralmap.Separable)
		if !ok {
			return 0
		}
		d := make([]float64, w.order())
		g.onMap("PhiScalar", w).run(func([]mat.Symmetric) error {
			for i := range d {
				d[i] = m.PhiScalar(w.x.At(i, i), w.s.At(i, i))
			}
			return nil
		})
		return mismatch(algebra.Diagonal(d), g.phi(w))
	}),
})

// misstated returns how far the pair that t gives is from the image of w.
func misstated(w point, t transform) float64 {
	return max(mismatch(t.pair.x, t.p.Congruence(w.x)), mismatch(t.pair.s, t.inverse.T().Congruence(w.s)))
}

var givenPair = define(probe{
	name: "given-pair", tolerance: 1e-8,
	advice:  "The X and S of the Transform that Choose returns are not PXPᵀ and P⁻ᵀSP⁻¹. Mend them, or leave them nil.",
	measure: plainly(func(g *guard, w point) float64 { return misstated(w, g.choose(w)) }),
})

var samples = define(probe{
	name: "sample", tolerance: 1e-7,
	advice: "Sample returns a transform that does not take this pair into C₀, or whose parts do not agree.",
	measure: plainly(func(g *guard, w point) (worst float64) {
		if _, ok := g.set.(scaling.Sampler); !ok {
			return 0
		}
		for seed := range uint64(3) {
			t := g.sample(w, seed)
			worst = max(worst, g.exclusion(w, t), misstated(w, t), mismatch(t.p.Mul(t.inverse), algebra.Identity(w.order())))
		}
		return worst
	}),
})

// A builtinSet has the fast methods that the solver uses in place of Choose.
type builtinSet interface {
	ChooseFactored(e *dense.Engine, lx, ls dense.Matrix) (scaling.Transform, error)
	Split(lambda float64) (x, s float64)
}

var factored = define(probe{
	name: "factored", tolerance: 1e-9,
	advice: "ChooseFactored or Split gives another pair than Choose.",
	measure: plainly(func(g *guard, w point) float64 {
		set, ok := g.set.(builtinSet)
		if !ok {
			return 0
		}
		want := g.choose(w).pair
		got := g.onSet("ChooseFactored", w).transform(func(_, _ mat.Symmetric) (scaling.Transform, error) {
			return set.ChooseFactored(new(dense.Engine), factor(w.x).Copy(), factor(w.s).Copy())
		})
		x, s := set.Split(want.x.At(0, 0) * want.s.At(0, 0))
		return max(misstated(w, got), mismatch(got.pair.x, want.x), math.Abs(x/want.x.At(0, 0)-1), math.Abs(s/want.s.At(0, 0)-1))
	}),
})

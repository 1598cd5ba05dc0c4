package verify

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
)

// invariance checks Assumption 3.
func (c *checker) invariance() {
	for _, w := range c.pairs(c.small(1, 2, 3, 5)...) {
		n := w.order()
		rotation := random.Orthogonal(c.rng, n)
		for _, p := range []algebra.Matrix{
			algebra.Identity(n).Scale(2),
			rounded(algebra.Diagonal(random.Spread(c.rng, n, 3)), 2),
			rotation,
			rounded(rotation.Mul(random.Definite(c.rng, n, 5)), 3),
		} {
			c.try(invariantGap, point{x: w.x, s: w.s, p: p})
		}
	}
	c.hunt(everywhere, quarry{invariantGap, c.rescaledOf})
}

// rescaledOf returns the pair of k with a mild scaling. One that mixes rows would
// cost an ill-conditioned diagonal pair its digits.
func (c *checker) rescaledOf(k recipe) point {
	w, step := k.build(c.guard), k.a.Mul(k.left)
	if k.shape.flat && k.spread*k.condition > 1e6 {
		step = diagonalOf(step)
	}
	w.p = algebra.Identity(w.order()).Plus(0.7/step.Norm(), step).Scale(1.5)
	return w
}

var invariantGap = define(probe{name: "invariant-gap", tolerance: 1e-8, measure: func(g *guard, w point) (float64, string) {
	before, after := g.phi(w), g.phi(w.scaled())
	nearby := g.phi(point{x: w.x.Scale(0.9), s: w.s}) // in case Φ vanishes here by chance
	return ratio(math.Abs(before.Trace()-after.Trace()), max(before.Norm(), after.Norm(), nearby.Norm())),
		fmt.Sprintf("μ is %.9g at (X, S) and %.9g at (PXPᵀ, P⁻ᵀSP⁻¹), so scaling would change the gap. The trace of Φ must depend on the eigenvalues of XS alone.", gap(before), gap(after))
}})

// vanishing checks Assumption 4, at complementary pairs and inside the cone.
func (c *checker) vanishing() {
	for _, w := range c.complementary(c.orders(2, 3)...) {
		c.try(zeroGapLimit, w)
	}
	for _, n := range c.small(2, 3) {
		for _, scale := range []float64{1, 0.01, 5} {
			c.try(zeroGap, c.smallestGap(general, n, rung{1e4, 1e3, scale, 1}))
		}
	}
	most := math.Pow10(sizeDecades)
	for _, n := range c.orders(trendOrder, 8, topOrder) {
		s, sizes := general, [][2]float64{{1, 1}, {1 / most, 1}, {most, 1}, {1, most}, {1, 1 / most}, {1e-8, 1}, {1e8, 1}}
		if n > 2*smallOrder {
			s, sizes = diagonal, sizes[:3]
		}
		for _, size := range sizes {
			attempt(func() {
				if w := c.smallestGap(s, n, rung{1e4, 1e3, size[0], size[1]}); c.noise(w) < 1e-6 {
					c.try(zeroGap, w)
				}
			})
		}
	}
}

// smallestGap searches for the pair at which μ is least beside Φ. If it sees μ
// take both signs, it closes in on the zero between.
func (c *checker) smallestGap(s *shape, n int, r rung) point {
	const starts, bisections = 8, 60
	tries := 240 / max(n, 3)
	signed := map[bool]point{}
	score := func(k recipe) (recipe, float64) {
		value := 0.0
		attempt(func() {
			w := k.build(c.guard)
			phi := c.phi(w)
			signed[gap(phi) > 0], value = w, dominance(phi)
		})
		return k, value
	}
	best := c.draw(s, n, r)
	clear(best.lambda) // start on the path, which random pairs are far from
	best, value := score(best)
	best, value = ascend(best, value, starts, func(recipe) (recipe, float64) { return score(c.draw(s, n, r)) })
	best, _ = ascend(best, value, tries, func(k recipe) (recipe, float64) { return score(c.vary(k, stride(c.rng, 3), false)) })
	if len(signed) < 2 {
		return best.build(c.guard)
	}
	for range bisections {
		middle := point{x: signed[true].x.Plus(1, signed[false].x).Scale(0.5), s: signed[true].s.Plus(1, signed[false].s).Scale(0.5)}
		signed[gap(c.phi(middle)) > 0] = middle
	}
	return signed[true]
}

// dominance returns ‖Φ‖ over |tr Φ|. It is at most 1 where Φ is semidefinite.
func dominance(phi algebra.Matrix) float64 { return ratio(phi.Norm(), math.Abs(phi.Trace())) }

var zeroGap = define(probe{
	name: "zero-gap", tolerance: 1e6,
	advice:  "μ vanishes at this pair, but Φ does not, so a run could drive μ to 0 far from the optimum. The trace of Φ must be positive wherever X and S are positive definite.",
	measure: plainly(func(g *guard, w point) float64 { return dominance(g.phi(w)) }),
})

var zeroGapLimit = define(probe{
	name: "zero-gap-limit", tolerance: stalled,
	advice: "At (X+εA, S+εB), μ tends to 0 with ε, but Φ does not. Take away the part of Φ without trace that is left at complementary pairs.",
	measure: plainly(func(g *guard, w point) float64 {
		if decay(func(epsilon float64) float64 { return math.Abs(gap(g.phi(w.along(epsilon)))) }) > stalled {
			return 0
		}
		residual, _ := zeroLimit.measure(g, w)
		return residual
	}),
})

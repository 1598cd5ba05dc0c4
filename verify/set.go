package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// Rungs from which pairs of C₀ are drawn. On the mild ones, any sound operator
// is far from singular.
var (
	mild  = []rung{{2, 4, 1, 1}, {4, 30, 2, 1}, {3, 10, 0.01, 1}, {3, 10, 1, 100}, {3, 10, 1, 0.01}}
	harsh = []rung{{100, 100, 1, 1}, {30, 1e4, 1, 1}, {10, 1e6, 1, 1}}
)

// solvability checks Assumption 5.
func (c *checker) solvability() {
	pairs := c.pairs(c.orders(1, 2, 3, 5)...)
	for _, r := range harsh[:2] {
		pairs = append(pairs, c.draw(general, cmp.Or(c.Order, 3), r).build(c.guard))
	}
	for _, w := range pairs {
		c.try(chosenInverse, point{x: w.x, s: w.s})
		c.try(chosenPair, point{x: w.x, s: w.s})
	}
	for _, w := range c.members(c.small(1, 2, 3, 4), mild...) {
		c.try(symmetricProduct, w)
		c.try(definiteProduct, w)
		c.try(regularProduct, w)
	}
	for _, w := range c.members(c.small(2, 3), harsh...) {
		attempt(func() {
			c.try(symmetricProduct, w)
			c.try(definiteProduct, w)
		})
	}
	c.hunt(everywhere, quarry{chosenInverse, c.pairOf}, quarry{chosenPair, c.pairOf})
	c.hunt(c.withinSet(), c.products()...)
}

// products returns the quarries for ΦₓΦₛ*: its matrix where that is small, and its
// action on two directions or its weights where it is not.
func (c *checker) products() []quarry {
	return []quarry{
		{symmetricProduct, upTo(smallOrder, c.memberOf)}, {definiteProduct, upTo(smallOrder, c.memberOf)},
		{sampledProduct, func(k recipe) (w point) {
			if len(k.lambda) > smallOrder {
				w = c.memberOf(k)
				w.a, w.b = k.a, k.b
			}
			return w
		}},
		{diagonalProduct, func(k recipe) (w point) {
			if k.shape.flat && k.spread*k.condition <= 1e10 { // its answer is yes or no, so rounding must have no say
				w = c.memberOf(k)
			}
			return w
		}},
	}
}

var chosenInverse = define(probe{
	name: "choose-inverse", tolerance: 1e-8,
	advice: "The Inverse that Choose returns is not the inverse of its P. scaling.NewTransform makes both from P.",
	measure: plainly(func(g *guard, w point) float64 {
		t := g.choose(w)
		return mismatch(t.p.Mul(t.inverse), algebra.Identity(w.order()))
	}),
})

var chosenPair = define(probe{
	name: "choose", tolerance: 1e-8,
	advice:  "Contains does not accept (PXPᵀ, P⁻ᵀSP⁻¹) for the P that Choose returns at this pair. Mend whichever of the two departs from your C₀, and see that P is not transposed or inverted.",
	measure: plainly(func(g *guard, w point) float64 { return g.exclusion(w, g.choose(w)) }),
})

// exclusion returns the least power of ten that Contains needs as its tolerance
// to accept the image of w under t, or 1.
func (g *guard) exclusion(w point, t transform) float64 {
	image := point{x: t.p.Congruence(w.x), s: t.inverse.T().Congruence(w.s)}
	for k := -15; k < 0; k++ {
		if g.contains(image, math.Pow10(k)) {
			return math.Pow10(k)
		}
	}
	return 1
}

// product returns the matrix of ΦₓΦₛ*, and the size of its rounding errors in
// units of the roundoff. It takes no adjoint on trust.
func (g *guard) product(w point) (algebra.Matrix, float64) {
	phiX, phiS := g.phiX(w).matrix(), g.phiS(w).matrix()
	return phiX.Mul(phiS.T()), phiX.Norm() * phiS.Norm() / math.Sqrt(float64(phiX.Order()))
}

// inSet confines a measure to C₀, so that a witness is answered by a set that
// no longer holds it.
func inSet(measure func(*guard, point) float64) func(*guard, point) (float64, string) {
	return plainly(func(g *guard, w point) float64 {
		if !g.contains(w, membership) {
			return 0
		}
		return measure(g, w)
	})
}

var symmetricProduct = define(probe{
	name: "product-symmetric", tolerance: 1e-7,
	advice: "This pair is in C₀, but ΦₓΦₛ* is not symmetric there, so the Newton direction need not exist. Take a smaller set, or one that suits the map: nt or commuting for a map that turns with X and S, lower for one made from chol(X).",
	measure: inSet(func(g *guard, w point) float64 {
		product, size := g.product(w)
		return ratio(product.Minus(product.T()).Norm(), size)
	}),
})

var sampledProduct = define(probe{
	name: "product-sampled", tolerance: 1e-7,
	advice: "This pair is in C₀, but A•ΦₓΦₛ*(B) is not B•ΦₓΦₛ*(A), or is negative for B = A, so the Newton direction need not exist. Take a smaller set, or one that suits the map.",
	measure: inSet(func(g *guard, w point) float64 {
		phiX, phiS := g.phiX(w), g.phiS(w)
		adjoint, ok := phiS.adjoint()
		if !ok || adjointError(phiS, adjoint, w) > trueAdjoint.tolerance { // which is another check's to report
			return 0
		}
		a, b := phiX.apply(adjoint.apply(w.a)), phiX.apply(adjoint.apply(w.b))
		return ratio(max(math.Abs(a.Dot(w.b)-b.Dot(w.a)), -a.Dot(w.a)), a.Norm()*w.b.Norm()+b.Norm()*w.a.Norm())
	}),
})

var diagonalProduct = define(probe{
	name:   "product-diagonal",
	advice: "This diagonal pair is in C₀, but ΦₓΦₛ* is not symmetric positive definite there, so the Newton system may be singular. Φₓ and Φₛ must pull the same way in every entry: take a smaller set, or mend the map.",
	measure: inSet(func(g *guard, w point) float64 {
		if !w.isDiagonal() {
			return 0
		}
		if _, err := g.local(w); errors.Is(err, theory.ErrOutside) {
			return 1
		}
		return 0
	}),
})

var definiteProduct = define(probe{
	name: "product-definite", tolerance: 1e-7,
	advice: "This pair is in C₀, but ΦₓΦₛ* has a negative eigenvalue there, so the Newton system may be singular. Φₓ and Φₛ must pull the same way: take a smaller set, or mend the map.",
	measure: inSet(func(g *guard, w point) float64 {
		product, size := g.product(w)
		return max(0, -ratio(product.SymPart(1).Eigenvalues()[0], size))
	}),
})

var regularProduct = define(probe{
	name: "product-regular", tolerance: 1e13,
	advice: "This pair is in C₀, but ΦₓΦₛ* is singular there, so the Newton system does not decide the direction. Φ must respond to every change of X, and to every change of S.",
	measure: inSet(func(g *guard, w point) float64 {
		product, _ := g.product(w)
		values := product.SymPart(1).Eigenvalues()
		return math.Abs(slices.Max(values) / max(0, values[0]))
	}),
})

// centrality checks Assumption 6.
func (c *checker) centrality() {
	for _, w := range c.members(c.small(2, 3), rung{3, 10, 1, 1}, rung{20, 300, 1, 1}) {
		w.p = c.bestScaling(w, c.rng, 120)
		c.try(closerScaling, w)
	}
	c.hunt(c.withinSet().thinned(2), quarry{closerScaling, c.bestScaledOf})
}

// bestScaledOf returns the pair of k in C₀, with the best scaling of a short search.
func (c *checker) bestScaledOf(k recipe) (w point) {
	if k.spread*k.condition > math.Pow10(denseDecades) { // a scaling that mixes rows would leave no digit
		k = k.moved(rung{min(k.spread, 100), 1e8, k.scale, k.tilt})
	}
	if w = c.memberOf(k); w.order() > 0 {
		w.p = c.bestScaling(w, rand.New(rand.NewPCG(k.seed, 0)), max(4, 48/w.order()))
	}
	return w
}

// bestScaling searches for the P that brings w closest to the path. It starts
// from I or from the P that makes X = S, and takes steps of many lengths,
// since a slight fault gains only on short ones.
func (c *checker) bestScaling(w point, rng *rand.Rand, tries int) algebra.Matrix {
	const limit = 30 // the limit on cond(P) keeps rounding out
	n := w.order()
	score := func(p algebra.Matrix) (algebra.Matrix, float64) {
		value := math.Inf(-1)
		if sizes := p.T().MulSym(p).Eigenvalues(); sizes[0]*limit*limit > max(1, sizes[n-1]) && sizes[n-1] < limit*limit {
			attempt(func() { value = -distance(c.phi(point{x: w.x, s: w.s, p: p}.scaled())) })
		}
		return p, value
	}
	best, value := score(algebra.Identity(n))
	if t, err := scaling.NT().Choose(w.x.Sym(), w.s.Sym()); err == nil {
		best, value = ascend(best, value, 1, func(algebra.Matrix) (algebra.Matrix, float64) { return score(algebra.From(t.P)) })
	}
	best, _ = ascend(best, value, tries, func(p algebra.Matrix) (algebra.Matrix, float64) {
		step := random.Normal(rng, n)
		if rng.IntN(3) == 0 { // a diagonal step often stays in C₀
			step = algebra.Diagonal(step.Column(0))
		}
		return score(p.Plus(stride(rng, 4)/2, step.Mul(p)))
	})
	return best
}

// distance returns ‖Φ − μI‖₋∞.
func distance(phi algebra.Matrix) float64 { return max(0, gap(phi)-phi.Eigenvalues()[0]) }

var closerScaling = define(probe{name: "closer-scaling", tolerance: 1e-8, measure: func(g *guard, w point) (float64, string) {
	if !g.contains(w, membership) {
		return 0, ""
	}
	here := g.phi(w)
	before, after := distance(here), distance(g.phi(w.scaled()))
	return max(0, ratio(before-after, here.Norm())),
		fmt.Sprintf("This pair is in C₀ with μ − λmin(Φ) = %.9g, but scaling it by P gives %.9g, so the method would misjudge its distance from the path. "+
			"C₀ must hold only pairs that are scaled best: take a smaller set, or mend the map.", before, after)
}})

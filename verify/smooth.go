package verify

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/theory"
)

// smoothness checks Assumption 1.
func (c *checker) smoothness() {
	pairs := c.pairs(c.small(1, 2, 3, 5)...)
	for _, w := range append(c.pairs(c.orders(2)...)[:1], pairs...) { // order 1 cannot show an asymmetry
		c.try(defined, point{x: w.x, s: w.s})
	}
	for _, w := range pairs {
		c.try(derivativeX, point{x: w.x, s: w.s, a: w.a})
		c.try(derivativeS, point{x: w.x, s: w.s, b: w.b})
	}
	for _, w := range pairs {
		if zero := w.a.Scale(0); w.order() <= 2 { // one term at a time, to tell which is wrong
			c.try(derivativeSecond, point{x: w.x, s: w.s, a: w.a, b: zero})
			c.try(derivativeSecond, point{x: w.x, s: w.s, a: zero, b: w.b})
		}
		c.try(derivativeSecond, w)
	}
	for _, n := range c.small(1, 2, 2, 3, 3) {
		ends := c.pairs(n)
		for _, k := range []int{1, 2} {
			from, to := ends[0], ends[k]
			if n == 1 {
				from.x, to.s = from.x.Scale(0.25), to.s.Scale(3)
			}
			c.try(taylor, point{x: from.x, s: from.s, a: to.x.Minus(from.x), b: to.s.Minus(from.s)})
		}
	}
	for _, w := range c.complementary(c.orders(1, 2, 3, denseOrder)...) {
		c.try(continuity, w)
	}
	for _, n := range c.orders(2, 3, 4, 8, topOrder) {
		for _, w := range c.curves(n, max(6, 56/n)) {
			c.try(curvedLimit, w)
		}
	}
	c.hunt(everywhere, append(c.derivatives(), quarry{taylor, upTo(smallOrder, c.segmentOf)})...)
}

func (c *checker) derivatives() []quarry {
	return []quarry{{derivativeX, c.directedOf}, {derivativeS, c.directedOf}, {derivativeSecond, c.directedOf}}
}

// segmentOf returns a segment along which the largest row of X and of S grows
// twentyfold. That spans the gap to the next recipe of a hunt, in size and in
// conditioning. If Taylor's formula fails there, it returns the worst eighth, on
// which a jump remains and an error of the quadrature does not.
func (c *checker) segmentOf(k recipe) point {
	grow := func(a algebra.Matrix) algebra.Matrix {
		d, _ := diagonalOf(a).Diagonal()
		top := floats.MaxIdx(d)
		return algebra.Generate(len(d), func(i, j int) float64 { return 19 / d[top] * (a.At(i, top) * a.At(j, top)) })
	}
	residual := func(w point) float64 {
		r, _ := taylor.measure(c.guard, w)
		return r
	}
	w := k.build(c.guard)
	w.a, w.b = grow(w.x), grow(w.s)
	for range 3 {
		if !(residual(w) > taylor.tolerance) {
			return point{}
		}
		w.a, w.b = w.a.Scale(0.5), w.b.Scale(0.5)
		later := w.along(1)
		if later.a, later.b = w.a, w.b; residual(later) > residual(w) {
			w = later
		}
	}
	return w
}

var defined = define(probe{name: "defined", measure: plainly(func(g *guard, w point) float64 {
	g.phi(w)
	return 0
})})

var derivativeX = define(probe{name: "phi-x", tolerance: 1e-6, measure: func(g *guard, w point) (float64, string) {
	w.b = w.s.Scale(0)
	return compare(g, w, 1, g.phiX(w).apply(w.a), "PhiX", "the derivative of Φ(X+tA, S)")
}})

var derivativeS = define(probe{name: "phi-s", tolerance: 1e-6, measure: func(g *guard, w point) (float64, string) {
	w.a = w.x.Scale(0)
	return compare(g, w, 1, g.phiS(w).apply(w.b), "PhiS", "the derivative of Φ(X, S+tB)")
}})

var derivativeSecond = define(probe{name: "phi-second", tolerance: 1e-5, measure: func(g *guard, w point) (float64, string) {
	curve := "Φ(X+tA, S+tB)"
	if w.b.Norm() == 0 {
		curve = "Φ(X+tA, S)"
	} else if w.a.Norm() == 0 {
		curve = "Φ(X, S+tB)"
	}
	return compare(g, w, 2, g.phiSecond(w)(w.a, w.b), "PhiSecond", "the second derivative of "+curve)
}})

// compare holds a claimed derivative of the given order to central differences,
// extrapolated to fourth order. The step halves until truncation gives way to
// rounding, and the residual is the least on the way: a right derivative sees it
// fall 16-fold a step, and a wrong one sees it stop at its error.
func compare(g *guard, w point, order int, claimed algebra.Matrix, method, meaning string) (float64, string) {
	const (
		halvings = 10
		settled  = 1e-6 // a change at which the differences have a limit
	)
	enough := []float64{1e-8, 1e-7}[order-1] // a residual at which more halvings would tell nothing
	phi := g.phi(w)
	size := phi.Norm() // of Φ at the latest step
	difference := func(h float64) algebra.Matrix {
		ahead, behind := g.phi(w.along(h)), g.phi(w.along(-h))
		size = max(phi.Norm(), ahead.Norm())
		if order == 1 {
			return ahead.Minus(behind).Scale(1 / (2 * h))
		}
		return ahead.Plus(1, behind).Plus(-2, phi).Scale(1 / (h * h))
	}
	// A derivative may vanish by chance, so Φ has a share in the scale.
	distance := func(a, b algebra.Matrix) float64 {
		return ratio(a.Minus(b).Norm(), max(a.Norm(), b.Norm(), size/100))
	}
	residual, change := math.Inf(1), math.Inf(1)
	var limit, previous algebra.Matrix
	h := 0.05
	coarse := difference(h)
	for k := 0; k < halvings && residual > enough; k++ {
		h /= 2
		fine := difference(h)
		estimate := fine.Plus(1.0/3, fine.Minus(coarse))
		residual = min(residual, distance(claimed, estimate))
		if k > 0 && distance(estimate, previous) < change {
			change, limit = distance(estimate, previous), estimate
		}
		coarse, previous = fine, estimate
	}
	if change > settled {
		return residual, fmt.Sprintf("Differences for %s have no limit at t = 0, so Φ is not smooth at this pair, or is computed with few digits. "+
			"Look for a norm, an absolute value, or an eigenvector that is not unique.", meaning)
	}
	if factor := ratio(claimed.Dot(limit), limit.Dot(limit)); factor != 0 && distance(claimed, limit.Scale(factor)) < settled {
		return residual, fmt.Sprintf("%s gives %.6g times %s at t = 0. Mend its factor or its sign.", method, factor, meaning)
	}
	return residual, fmt.Sprintf("%s is not %s at t = 0. Compare it term by term with the same map made by formula.Parse, whose derivatives are exact.", method, meaning)
}

// Differences see only their own pair. Taylor's formula over a long segment
// sees a jump or a kink anywhere on it.
var taylor = define(probe{
	name: "taylor", tolerance: 1e-6,
	advice: "Taylor's formula fails between (X, S) and (X+A, S+B), so Φ or its derivative jumps on the way, or PhiSecond is wrong there. Look for a branch, a maximum or an absolute value.",
	measure: plainly(func(g *guard, w point) float64 {
		remainder, err := theory.Remainder(guarded{g}, w.x.Sym(), w.s.Sym(), w.a.Sym(), w.b.Sym(), 1)
		if err != nil {
			return math.NaN()
		}
		start, end, slope := g.phi(w), g.phi(w.along(1)), g.phiX(w).apply(w.a).Plus(1, g.phiS(w).apply(w.b))
		return ratio(end.Minus(start).Minus(slope).Minus(algebra.From(remainder)).Norm(), max(start.Norm(), end.Norm(), slope.Norm()))
	}),
})

// Φ has a limit at a complementary pair if it settles along one way in, and
// agrees with another.
var continuity = define(probe{
	name: "continuity", tolerance: stalled,
	advice: "Φ(X+εA, S+εB) has no limit as ε → 0, or not that of Φ(X+εB, S+2εA), though XS = 0. Φ must stay continuous up to complementary pairs: look for an inverse, a logarithm or a quotient that is left at 0/0.",
	measure: plainly(func(g *guard, w point) float64 {
		other := point{x: w.x, s: w.s, a: w.b, b: w.a.Scale(2)}
		return decay(func(epsilon float64) float64 {
			phi := g.phi(w.along(epsilon))
			return phi.Minus(g.phi(w.along(2*epsilon))).Norm() + phi.Minus(g.phi(other.along(epsilon))).Norm()
		})
	}),
})

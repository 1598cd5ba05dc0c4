package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
)

// centralPath checks Assumption 2, in both directions.
func (c *checker) centralPath() {
	for _, n := range c.orders(1, 2, 3, 8, topOrder) {
		c.monotony(n)
	}
	for _, n := range c.orders(1, 2, 3, 5) {
		for _, product := range []float64{1, 0.01, 4} {
			for _, condition := range []float64{1, 4, 100} {
				x := rounded(random.Definite(c.rng, n, condition).Scale(math.Exp(c.rng.NormFloat64())), 4)
				c.try(onPath, point{x: x, s: inverse(x).Scale(product)})
			}
		}
	}
	for _, w := range c.complementary(c.orders(1, 2, 3, denseOrder)...) {
		c.try(zeroLimit, w)
	}
	for _, n := range c.orders(1, 3, topOrder) {
		attempt(func() { c.try(startsAtZero, central(n, 1e-24)) })
	}
	for _, n := range c.small(2, 3) {
		for _, spread := range []float64{2, 10, 100, 1000} {
			for _, condition := range []float64{1, 30, 1000} {
				w := c.draw(general, n, rung{spread, condition, math.Exp(1 - 3*c.rng.Float64()), 1}).build(c.guard)
				c.try(offPath, c.root(w))
			}
		}
	}
	c.hunt(everywhere, quarry{increasing, c.riseOf}, quarry{onPath, func(k recipe) point {
		k.lambda = times(0, k.lambda)
		return k.build(c.guard)
	}})
	c.hunt(terrain{general, []*shape{general}, 4}, quarry{offPath, upTo(trendOrder, func(k recipe) point {
		if k.spread*k.condition > 1e6 {
			return point{}
		}
		return c.root(k.build(c.guard))
	})})
	c.report.Path = c.describePath()
}

// riseOf returns a short way up the central path, from the size of k.
func (c *checker) riseOf(k recipe) point {
	w := central(len(k.lambda), k.scale)
	w.a = w.x.Scale(math.Pow(10, 0.5/perDecade) - 1)
	w.b = w.a
	return w
}

// perDecade is the number of points at which ν is followed, in a decade of XS.
const perDecade = 8

var startsAtZero = define(probe{name: "starts-at-zero", tolerance: stalled, measure: func(g *guard, w point) (float64, string) {
	low, high := gap(g.phi(w)), gap(g.phi(w.times(10)))
	return math.Sqrt(math.Abs(ratio(low, high))), fmt.Sprintf("ν is %.3g where XS = %.3g·I, and %.3g where XS is 100 times that, so it does not tend to 0 with XS. Take away the constant or the floor in Φ.",
		low, w.x.At(0, 0)*w.s.At(0, 0), high)
}})

// central returns the pair X = S = √λ·I.
func central(n int, product float64) point {
	root := algebra.Identity(n).Scale(math.Sqrt(product))
	return point{x: root, s: root}
}

// level returns the ν that Φ has where XS = λI.
func (g *guard) level(n int, product float64) float64 { return gap(g.phi(central(n, product))) }

var onPath = define(probe{name: "on-path", tolerance: 1e-8, measure: func(g *guard, w point) (float64, string) {
	n := w.order()
	phi, unit := g.phi(w), algebra.Identity(n)
	uneven, moved := mismatch(phi, unit.Scale(gap(phi))), mismatch(phi, unit.Scale(g.level(n, w.x.Dot(w.s)/float64(n))))
	if uneven > moved/2 {
		return moved, "XS is a multiple of I at this pair, but Φ is not, so Newton's method would leave the central path. Every term of Φ must be a multiple of I where XS is."
	}
	return moved, "XS = λI at this pair, but Φ is not what it is at X = S = √λ·I. On the central path Φ must depend on λ alone."
}})

// monotony follows ν up the path. A map may overflow or level off in floating
// point where λ is large, which is no fault.
func (c *checker) monotony(n int) {
	skip := 1
	if n > smallOrder {
		skip = perDecade
	}
	start := c.draw(diagonal, n, rung{1, 1, 1, 1})
	for k := 0; k <= sizeDecades*perDecade; k += skip { // outward, so that a witness is plain
		for _, sign := range []float64{-1, 1} {
			start.scale = math.Pow(10, sign*float64(k)/perDecade)
			if sign < 0 && k <= 2*perDecade {
				c.try(increasing, c.riseOf(start))
			} else {
				c.chase(quarry{increasing, c.riseOf}, start)
			}
		}
	}
}

var increasing = define(probe{name: "increasing", tolerance: 1e-7, measure: func(g *guard, w point) (float64, string) {
	lower, upper := gap(g.phi(w)), gap(g.phi(w.along(1)))
	if product := w.x.At(0, 0) * w.s.At(0, 0); lower < 0 || lower == 0 && product >= 1 {
		return 1, fmt.Sprintf("Φ = %.3g·I where XS = %.3g·I. On the central path ν must be positive, and start from 0: mend the sign of Φ, or take away its constant.", lower, product)
	}
	return max(0, ratio(lower-upper, lower)), "On the central path ν falls from (X, S) to (X+A, S+B) while XS grows, so one ν stands for two points of the path. Φ must increase along it."
}})

var zeroLimit = define(probe{
	name: "zero-limit", tolerance: stalled,
	advice: "XS = 0, but Φ(X+εA, S+εB) does not tend to 0 with ε, so Φ = 0 does not describe the optimum. Take away what is left of Φ at complementary pairs.",
	measure: plainly(func(g *guard, w point) float64 {
		return decay(func(epsilon float64) float64 { return g.phi(w.along(epsilon)).Norm() })
	}),
})

// rootTolerance is the relative residual at which Φ counts as a multiple of I.
const rootTolerance = 1e-11

var offPath = define(probe{
	name: "off-path", tolerance: 1e-3,
	advice: "Φ is a multiple of I at this pair, but XS is not, so Newton's method could settle here, off the central path. Φ must keep all of XS, not only its trace or its diagonal.",
	measure: plainly(func(g *guard, w point) float64 {
		if phi := g.phi(w); gap(phi) < 0 || mismatch(phi, algebra.Identity(w.order()).Scale(gap(phi))) > rootTolerance {
			return 0
		}
		return eccentricity(w)
	}),
})

// eccentricity returns the relative distance of the pair from the central path.
func eccentricity(w point) float64 {
	product := factor(w.x).T().Congruence(w.s)
	return mismatch(product, algebra.Identity(w.order()).Scale(gap(product)))
}

// root solves Φ = νI from w, with the ν that w has, by Gauss–Newton steps that
// stay inside the cone. It returns where it got to. The Jacobian comes from
// differences, so that wrong derivatives hide no root.
func (c *checker) root(w point) point {
	const steps, h, longest, damping = 30, 1e-7, 0.5, 1e-12
	n := w.order()
	size := n * (n + 1) / 2
	nu := math.Abs(gap(c.phi(w)))
	residual := func(w point) []float64 { return cone.Svec(c.phi(w).Scale(1 / nu).Minus(algebra.Identity(n)).Sym()) }
	for k := 0; k < steps && nu > 0 && eccentricity(w) > offPath.tolerance; k++ {
		lx, ls := factor(w.x), factor(w.s)
		move := func(u []float64) point {
			a, b := matrixOf(u[:size]), matrixOf(u[size:])
			return point{x: w.x.Plus(1, lx.Congruence(a)), s: w.s.Plus(1, ls.Congruence(b))}
		}
		moved := false
		attempt(func() {
			r := residual(w)
			if floats.Norm(r, 2) < rootTolerance/100 {
				return
			}
			jacobian := mat.NewDense(size, 2*size, nil)
			for j := range 2 * size {
				column := residual(move(algebra.Identity(2 * size).Scale(h).Column(j)))
				floats.Sub(column, r)
				jacobian.SetCol(j, floats.ScaleTo(column, 1/h, column))
			}
			var normal mat.SymDense
			normal.SymOuterK(1, jacobian)
			shifted := algebra.From(&normal).Plus(damping*normal.Trace(), algebra.Identity(size))
			var u mat.VecDense
			u.MulVec(jacobian.T(), mat.NewVecDense(size, inverse(shifted).MulVec(r)))
			if length := u.Norm(2); length <= math.MaxFloat64 {
				u.ScaleVec(-min(1, longest/length), &u)
				next := move(u.RawVector().Data)
				c.phi(next)
				w, moved = next, true
			}
		})
		if !moved {
			break
		}
	}
	return w
}

// describePath tabulates φ, and recognises a power law.
func (c *checker) describePath() *Path {
	const fit = 1e-8
	n := cmp.Or(c.Order, trendOrder)
	path := &Path{Formula: "φ is no power of ν"}
	for k := -4; k <= 4; k++ {
		attempt(func() {
			nu := c.level(n, math.Pow10(k))
			path.Nu, path.Product = append(path.Nu, nu), append(path.Product, math.Pow10(k))
		})
	}
	unit := c.level(n, 1)
	exponent := math.Log(0.25) / math.Log(c.level(n, 0.25)/unit)
	coefficient := math.Pow(unit, -exponent)
	power := exponent > 0 && coefficient > 0 && coefficient <= math.MaxFloat64
	for i, nu := range path.Nu {
		power = power && math.Abs(coefficient*math.Pow(nu, exponent)/path.Product[i]-1) < fit
	}
	if power {
		path.Coefficient, path.Exponent, path.Formula = coefficient, exponent, "φ(ν) = "
		if math.Abs(coefficient-1) > fit {
			path.Formula += fmt.Sprintf("%.6g·", coefficient)
		}
		if path.Formula += "ν"; math.Abs(exponent-1) > fit {
			path.Formula += fmt.Sprintf("^%.6g", exponent)
		}
	}
	path.VariesWithOrder = slices.ContainsFunc(c.orders(1, topOrder), func(n int) bool { return math.Abs(c.level(n, 1)/unit-1) > fit })
	return path
}

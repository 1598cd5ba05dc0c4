package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/theory"
)

// growthOrders are the orders at which the constants are estimated, with the
// number of recipes tried at each. One value of Ω costs about n⁶.
var growthOrders = []struct{ n, tries int }{{2, 40}, {trendOrder, 0}, {4, 16}, {6, 4}, {8, 0}}

// growth estimates the constants against n. Each order starts from the worst
// recipe of the one before, with an eigenvalue repeated.
func (c *checker) growth() {
	var growth Growth
	previous := c.worst
	for _, o := range growthOrders {
		worst, radius := map[*constant]candidate{}, 0.0
		for _, k := range []*constant{pi, theta, omega} {
			tries := o.tries + 12
			if k == omega {
				radius, tries = c.radius(o.n, 1/worst[theta].value), o.tries
			}
			if worst[k] = c.newSearch(k, radius).atOrder(o.n, previous[k], tries); worst[k].value == 0 {
				return
			}
		}
		if o.n >= trendOrder {
			previous = worst
		}
		found := func(k *constant) theory.Estimate {
			return theory.Estimate{Value: k.shown(worst[k].value), Bound: k.bound()}
		}
		row := Order{N: o.n, Found: theory.Constants{Gamma: c.Gamma, Pi: found(pi), Theta: found(theta), Omega: found(omega), Radius: radius}}
		if proven, ok := c.proven(o.n); ok {
			row.Proven = &proven
			c.claims = append(c.claims, claim{pi, worst[pi].at, proven.Pi.Value}, claim{theta, worst[theta].at, 1 / proven.Theta.Value},
				claim{omega, worst[omega].at, proven.Omega.Value})
		}
		growth.Orders = append(growth.Orders, row)
	}
	exponent := func(of func(theory.Constants) theory.Estimate) float64 {
		var x, y []float64
		for _, row := range growth.Orders {
			x, y = append(x, math.Log(float64(row.N))), append(y, math.Log(of(row.Found).Value))
		}
		_, slope := stat.LinearRegression(x, y, nil, false)
		return slope
	}
	growth.Pi = exponent(func(k theory.Constants) theory.Estimate { return k.Pi })
	growth.Theta = exponent(func(k theory.Constants) theory.Estimate { return k.Theta })
	growth.Omega = exponent(func(k theory.Constants) theory.Estimate { return k.Omega })
	c.report.Growth = &growth
}

// atOrder returns the worst pair that it finds at order n, given one of another order.
func (s *search) atOrder(n int, from candidate, tries int) candidate {
	have := len(from.lambda)
	if n == have {
		return from
	}
	var best candidate
	if n > have {
		for _, i := range slices.Compact([]int{slices.Index(from.lambda, slices.Min(from.lambda)), slices.Index(from.lambda, slices.Max(from.lambda))}) {
			best = better(best, s.evaluate(from.padded(n, i)))
		}
	}
	return s.explore(best, n, from.rung, tries/4, tries-tries/4)
}

// padded returns k at the larger order n, with entry i repeated. The eigenvalues
// of XS are spread further, so that the pair lands on the edge of N₋∞(γ) again.
func (k recipe) padded(n, i int) recipe {
	have := len(k.lambda)
	repeat := func(v []float64) []float64 { return slices.Concat(v, slices.Repeat(v[i:i+1], n-have)) }
	embed := func(a algebra.Matrix, diagonal float64) algebra.Matrix {
		return algebra.Generate(n, func(i, j int) float64 {
			switch {
			case max(i, j) < have:
				return a.At(i, j)
			case i == j:
				return diagonal
			}
			return 0
		})
	}
	k.lambda, k.stretch = times(1.5, repeat(k.lambda)), repeat(k.stretch)
	k.left, k.right, k.a, k.b = embed(k.left, 1), embed(k.right, 1), embed(k.a, 0), embed(k.b, 0)
	return k
}

// proven returns the bounds that are known or claimed for order n, if they are
// numbers that a report can hold.
func (c *checker) proven(n int) (bounds theory.Constants, ok bool) {
	c.onMap("Proven", central(n, 1)).run(func([]mat.Symmetric) error {
		bounds, ok = theory.Framework{Map: c.m, Scaling: c.set}.Proven(n, c.Gamma)
		return nil
	})
	return bounds, ok && algebra.Diagonal([]float64{bounds.Gamma, bounds.Pi.Value, bounds.Theta.Value, bounds.Omega.Value, bounds.Radius}).Finite()
}

// A claim is a proven limit on the probe of a constant, and the worst pair found.
type claim struct {
	*constant
	at    point
	limit float64
}

// provenBounds holds the bounds that a map claims to the worst pairs found.
func (c *checker) provenBounds() {
	const rounding = 1e-6
	for _, k := range c.claims {
		limit := k.limit * (1 + rounding)
		caught := catch(func() { c.record(k.probe, k.run(c.guard, k.at, limit), limit) })
		if caught == nil {
			continue
		}
		if caught.origin == nil {
			caught.message = fmt.Sprintf("%s is %.4g at this pair, beyond the bound %.4g that Proven gives for order %d. Mend the bound, or its proof.",
				k.symbol, k.shown(caught.residual), k.shown(k.limit), k.at.order())
		}
		panic(caught)
	}
}

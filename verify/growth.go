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

// growth tabulates the worst constants that A7 to A9 found at each order.
func (c *checker) growth() {
	var growth Growth
	for _, n := range slices.Sorted(slices.Values(c.orders(boundedOrders...))) {
		worst := map[*constant]candidate{}
		for _, k := range []*constant{pi, theta, omega} {
			worst[k] = c.worst[result{k, n}]
		}
		if worst[pi].value*worst[theta].value*worst[omega].value == 0 {
			continue
		}
		found := func(k *constant) theory.Estimate {
			return theory.Estimate{Value: k.shown(worst[k].value), Bound: k.bound()}
		}
		row := Order{N: n, Found: theory.Constants{Gamma: c.Gamma, Pi: found(pi), Theta: found(theta), Omega: found(omega), Radius: c.radius(n)}}
		if proven, ok := c.proven(n); ok {
			row.Proven = &proven
			c.claims = append(c.claims, claim{pi, worst[pi].at, proven.Pi.Value}, claim{theta, worst[theta].at, 1 / proven.Theta.Value},
				claim{omega, worst[omega].at, proven.Omega.Value})
		}
		growth.Orders = append(growth.Orders, row)
	}
	exponent := func(of func(theory.Constants) theory.Estimate) float64 {
		if len(growth.Orders) < 2 {
			return 0
		}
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
	if growth.Orders != nil {
		c.report.Growth = &growth
	}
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

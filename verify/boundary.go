package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// A run reaches its optimum with eigenvalues that vanish at different rates, and
// with entries off the diagonal as large as definiteness allows. A map can have a
// limit along every straight line to a complementary pair, and none along such a
// curve.
//
// The curve from (A, B) to a diagonal (X, S) keeps the correlations of A, and
// raises each aᵢᵢ at which X vanishes to the power t. So the rates are read off the
// witness.

// curveSteps is the last t.
const curveSteps = 8

// onCurve returns the matrix at t on the way from a to limit.
func onCurve(limit, a algebra.Matrix, t float64) algebra.Matrix {
	d := make([]float64, a.Order())
	for i := range d {
		if d[i] = 1; limit.At(i, i) == 0 {
			d[i] = math.Pow(a.At(i, i), (t-1)/2)
		}
	}
	return algebra.Diagonal(d).Congruence(a)
}

// curves returns complementary pairs of order n, each with the start of a curve.
// Only a diagonal matrix keeps its digits where it vanishes far faster than the other.
func (c *checker) curves(n, count int) []point {
	const decades = 35 // of the fastest entry in a step, so that it ends above 1e-300
	var list []point
	for k := range count {
		faster := []float64{2, 8, 64, 1, 4, 16, 32}[k/2%7]
		slow := min(2, decades/faster)
		x, s := make([]float64, n), make([]float64, n)
		for j, i := range c.rng.Perm(n) {
			if size := 0.5 + c.rng.Float64(); j%2 == 0 {
				x[i] = size
			} else if j == 1 || c.rng.IntN(4) > 0 { // at times both vanish
				s[i] = size
			}
		}
		w := point{x: rounded(algebra.Diagonal(x), 2), s: rounded(algebra.Diagonal(s), 2)}
		w.a, w.b = c.curveStart(w.x, slow*faster, faster == 1), c.curveStart(w.s, slow, true)
		if k%2 == 1 {
			w = point{x: w.s, s: w.x, a: w.b, b: w.a}
		}
		list = append(list, w)
	}
	return list
}

// curveStart returns a matrix that has the diagonal of limit, with 10^−rate or a
// little more in place of each zero.
func (c *checker) curveStart(limit algebra.Matrix, rate float64, correlated bool) algebra.Matrix {
	n := limit.Order()
	d := make([]float64, n)
	for i := range d {
		if d[i] = limit.At(i, i); d[i] == 0 {
			d[i] = math.Pow(10, -rate*(1-float64(c.rng.IntN(min(n-1, 2)+n%2))/8))
		}
	}
	return rounded(algebra.Generate(n, func(i, j int) float64 {
		switch {
		case i == j:
			return d[i]
		case !correlated || limit.At(i, i) > 0 && limit.At(j, j) > 0:
			return 0
		}
		return 0.7 / float64(n-1) * math.Sqrt(d[i]*d[j])
	}), 3)
}

var curvedLimit = define(probe{name: "curved-limit", tolerance: stalled, measure: func(g *guard, w point) (float64, string) {
	const vanished, agreement = 1e-7, 0.01
	slowest := 0.0
	for i := range w.order() {
		for _, m := range [][2]algebra.Matrix{{w.x, w.a}, {w.s, w.b}} {
			if m[0].At(i, i) == 0 {
				slowest = max(slowest, m[1].At(i, i))
			}
		}
	}
	var sizes []float64
	for t := 1.0; t <= curveSteps && 0 < slowest && slowest < 1; t++ {
		at, size := point{x: onCurve(w.x, w.a, t), s: onCurve(w.s, w.b, t)}, math.NaN()
		// Φ has lost its digits if it moves with the rounding, or if its trace, which
		// by Assumption 3 follows the eigenvalues of XS, does not vanish with them.
		attempt(func() {
			phi, plain := g.phi(at), g.phi(point{x: diagonalOf(at.x), s: diagonalOf(at.s)})
			if again := g.phi(at.times(1.000137)); mismatch(phi, again) < agreement && math.Abs(phi.Trace()) <= 10*math.Abs(plain.Trace())+1e-9*phi.Norm() {
				size = phi.Norm()
			}
		})
		if math.IsNaN(size) {
			break
		}
		sizes = append(sizes, size)
	}
	// The trend counts once the slowest entry has come near its limit.
	last := len(sizes) - 1
	if last < 2 || math.Pow(slowest, float64(len(sizes))) > 1e-3 || sizes[last] <= vanished*slices.Max(sizes) {
		return 0, ""
	}
	factor := math.Pow(min(ratio(sizes[last], sizes[last-1]), ratio(sizes[last-1], sizes[last-2])), -1/math.Log10(slowest))
	if factor > stalled {
		unit := algebra.Identity(w.order())
		straight := point{x: w.x, s: w.s, a: unit, b: unit}
		size := func(t int) float64 { return g.phi(straight.along(math.Pow(slowest, float64(t)))).Norm() }
		if size(last+1) > max(sizes[last]/10, stalled*size(last)) {
			return 0, "" // the limit may exist, and A2 objects to its value
		}
	}
	return factor, fmt.Sprintf("Φ has no limit at the complementary pair (X, S). It tends to 0 along a straight line, but ‖Φ‖ goes from %.3g to %.3g to %.3g on a curve from (A, B), "+
		"along which the diagonal entries that vanish are raised to the powers %d, %d and %d, and correlations stay. "+
		"Look for a negative power, or for a function of the product XS that is not symmetric.", sizes[last-2], sizes[last-1], sizes[last], last-1, last, last+1)
}})

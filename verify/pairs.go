package verify

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
)

// denseOrder is the largest at which a plug-in gets a diagonal matrix in full storage.
const denseOrder = 12

// pairs returns well-conditioned pairs of the given orders, with directions.
// The plainest come first, so that a witness is as small as can be. Beside
// pairs in general position there are those at which formulas tend to break:
// diagonal, equal, commuting, central, and with repeated eigenvalues.
func (c *checker) pairs(orders ...int) []point {
	var list []point
	for _, n := range orders {
		general := func(condition float64) algebra.Matrix { return rounded(random.Definite(c.rng, n, condition), 3) }
		diagonal := func() algebra.Matrix { return rounded(algebra.Diagonal(random.Spread(c.rng, n, 6)), 2) }
		q, unit, x := random.Orthogonal(c.rng, n), algebra.Identity(n), general(6)
		repeated := slices.Repeat([]float64{0.5}, n)
		repeated[0] = 2
		for _, pair := range [][2]algebra.Matrix{
			{general(4), general(4)}, {general(10), general(10)}, {diagonal(), diagonal()},
			{unit, unit}, {x, x}, {unit, general(6)}, {general(6), unit}, {x, inverse(x)},
			{q.Congruence(diagonal()), q.Congruence(diagonal())},
			{q.Congruence(algebra.Diagonal(repeated)), general(6)},
			{general(6).Scale(20), general(6).Scale(0.01)}, {general(6).Scale(0.002), general(6).Scale(5)},
			{general(30).Scale(0.5), general(30).Scale(0.5)},
		} {
			list = append(list, c.directed(point{x: pair[0], s: pair[1]}))
		}
	}
	return list
}

// directed gives w random directions, each about as large as its matrix allows.
func (c *checker) directed(w point) point {
	direction := func(a algebra.Matrix) algebra.Matrix {
		return rounded(factor(a).Congruence(random.Symmetric(c.rng, a.Order())), 3)
	}
	w.a, w.b = direction(w.x), direction(w.s)
	return w
}

// complementary returns pairs with XS = 0, and directions that lead inside.
func (c *checker) complementary(orders ...int) []point {
	var list []point
	for _, n := range orders {
		for _, rank := range [][2]int{{n / 2, n - n/2}, {n, 0}, {0, n}, {n / 2, n - n/2 - 1}, {0, 0}, {n - 1, 1}} {
			x, s := make([]float64, n), make([]float64, n)
			for k, i := range c.rng.Perm(n) {
				if size := 0.5 + c.rng.Float64(); k < rank[0] {
					x[i] = size
				} else if k < rank[0]+rank[1] {
					s[i] = size
				}
			}
			inward := func() algebra.Matrix { return rounded(random.Definite(c.rng, n, 5), 2) }
			list = append(list, point{x: rounded(algebra.Diagonal(x), 2), s: rounded(algebra.Diagonal(s), 2), a: inward(), b: inward()})
		}
	}
	return list
}

// factor returns the Cholesky factor of a, or NaNs if there is none.
func factor(a algebra.Matrix) algebra.Matrix {
	l, err := a.Cholesky()
	if err != nil {
		return a.Scale(math.NaN())
	}
	return l
}

// inverse returns that of a positive definite matrix.
func inverse(a algebra.Matrix) algebra.Matrix {
	l := factor(a).InverseLower()
	return l.T().MulSym(l)
}

// stalled is the factor per decade of ε above which a quantity is taken not to
// tend to 0. It lets through any power of ε above 0.014.
const stalled = 0.97

// decay follows f(ε) ≥ 0 as ε falls from 0.1 by decades, and returns the factor
// by which it fell in the last. It stops early where f has all but vanished,
// before rounding takes over, or where the plug-in declines.
func decay(f func(epsilon float64) float64) float64 {
	const decades, vanished = 6, 1e-5
	last, factor := f(0.1), 0.0
	peak := last
	for k := range decades {
		var next float64
		if measure := func() { next = f(math.Pow10(-2 - k)) }; k < 2 {
			measure()
		} else if !attempt(measure) {
			break
		}
		if peak = max(peak, next); next <= vanished*peak {
			return min(ratio(next, last), 0.5)
		}
		last, factor = next, next/last
	}
	return factor
}

// ascend is the search that the checks share. It tries the given number of
// random changes of the best state so far, and keeps each that scores higher.
func ascend[T any](best T, score float64, tries int, change func(T) (T, float64)) (T, float64) {
	for range tries {
		if next, value := change(best); value > score {
			best, score = next, value
		}
	}
	return best, score
}

// stride returns a step length between 10^−decades and 1, even in its logarithm.
func stride(rng *rand.Rand, decades float64) float64 { return math.Pow(10, -decades*rng.Float64()) }

// spectralNorm returns the largest eigenvalue in size of any of the matrices.
func spectralNorm(matrices ...algebra.Matrix) (norm float64) {
	for _, a := range matrices {
		values := a.Eigenvalues()
		norm = max(norm, -values[0], values[len(values)-1])
	}
	return norm
}

// sizes returns those of X and S at which XS has the size scale, and S⁻¹X the size tilt.
func sizes(scale, tilt float64) (x, s float64) {
	return math.Sqrt(scale * tilt), math.Sqrt(scale / tilt)
}

func diagonalOf(a algebra.Matrix) algebra.Matrix {
	d := make([]float64, a.Order())
	for i := range d {
		d[i] = a.At(i, i)
	}
	return algebra.Diagonal(d)
}

func isDiagonal(a algebra.Matrix) bool {
	if _, ok := a.Diagonal(); ok {
		return true
	}
	for i := range a.Order() {
		for j := range i {
			if a.At(i, j) != 0 || a.At(j, i) != 0 {
				return false
			}
		}
	}
	return true
}

// compact returns a, stored as a diagonal matrix if it is one.
func compact(a algebra.Matrix) algebra.Matrix {
	if isDiagonal(a) {
		return diagonalOf(a)
	}
	return a
}

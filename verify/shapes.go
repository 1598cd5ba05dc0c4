package verify

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

// A set says only whether it holds a pair, and how to scale one into it. To
// search it, verify makes pairs of several shapes from smooth parameters, and
// keeps to the shapes that the set turns out to hold.

// membership is the tolerance with which a pair counts as one of C₀.
const membership = 1e-9

// A rung limits the pairs of a search.
type rung struct {
	spread    float64 // the limit on cond(XS)
	condition float64 // the limit on cond(P)⁴, which is cond(X⁻¹S) where they commute
	scale     float64 // the largest eigenvalue of XS
	tilt      float64 // the typical eigenvalue of S⁻¹X
}

// A recipe makes the pair (PVPᵀ, P⁻ᵀVP⁻¹), with V² diagonal, and P made by the
// shape from rotations and a diagonal D.
type recipe struct {
	shape *shape
	rung
	lambda      []float64      // the logarithms of V², from 0 to log(spread), before scaling
	stretch     []float64      // the logarithms of D⁴, from 0 to log(condition), before tilting
	left, right algebra.Matrix // rotations
	a, b        algebra.Matrix // directions, relative to the Cholesky factors
	seed        uint64         // for a [scaling.Sampler]
}

// A shape makes a pair from a recipe and its V and D.
type shape struct {
	pair func(g *guard, k recipe, v, d algebra.Matrix) point
	flat bool // it makes no rotation, so a pair keeps its digits however ill-conditioned
}

func congruent(v, p algebra.Matrix) point { return point{x: v, s: v, p: p}.scaled() }

var (
	diagonal = &shape{flat: true, pair: func(_ *guard, _ recipe, v, d algebra.Matrix) point { return congruent(v, d) }}
	rotated  = &shape{pair: func(_ *guard, k recipe, v, d algebra.Matrix) point { return k.rotate(congruent(v, d)) }}
	balanced = &shape{pair: func(_ *guard, k recipe, v, _ algebra.Matrix) point { return k.rotate(point{x: v, s: v}) }}
	lower    = &shape{pair: func(_ *guard, k recipe, v, d algebra.Matrix) point {
		return congruent(v, factor(k.left.Congruence(d.Mul(d))))
	}}
	upper = &shape{pair: func(_ *guard, k recipe, v, d algebra.Matrix) point {
		return congruent(v, factor(k.left.Congruence(d.Mul(d))).T())
	}}
	general = &shape{pair: func(_ *guard, k recipe, v, d algebra.Matrix) point { return congruent(v, k.left.Mul(d).Mul(k.right)) }}

	chosen = &shape{pair: func(g *guard, k recipe, v, d algebra.Matrix) point { return g.choose(general.pair(g, k, v, d)).pair }}
	turned = &shape{pair: func(g *guard, k recipe, v, d algebra.Matrix) point { return k.rotate(chosen.pair(g, k, v, d)) }}

	chosenFlat = &shape{flat: true, pair: func(g *guard, _ recipe, v, d algebra.Matrix) point {
		w := g.choose(congruent(v, d)).pair
		return point{x: compact(w.x), s: compact(w.s)}
	}}

	sampled = &shape{pair: func(g *guard, k recipe, v, d algebra.Matrix) point {
		return g.sample(general.pair(g, k, v, d), k.seed).pair
	}}
)

// sample calls the set's Sample method, which it must have.
func (g *guard) sample(w point, seed uint64) transform {
	return g.onSet("Sample", w).transform(func(x, s mat.Symmetric) (scaling.Transform, error) {
		return g.set.(scaling.Sampler).Sample(x, s, rand.New(rand.NewPCG(seed, 0)))
	})
}

func (k recipe) rotate(w point) point {
	return point{x: k.left.Congruence(w.x), s: k.left.Congruence(w.s)}
}

func (k recipe) build(g *guard) point {
	top, middle := floats.Max(k.lambda), (floats.Min(k.stretch)+floats.Max(k.stretch))/2
	v := algebra.Map(k.lambda, func(l float64) float64 { return math.Sqrt(k.scale * math.Exp(l-top)) })
	d := algebra.Map(k.stretch, func(l float64) float64 { return math.Pow(k.tilt*math.Exp(l-middle), 0.25) })
	return k.shape.pair(g, k, v, d)
}

// draw returns a random recipe. Worst cases tend to lie at the limits, so most
// of its logarithms do.
func (c *checker) draw(s *shape, n int, r rung) recipe {
	logarithms := func(limit float64) []float64 {
		v := make([]float64, n)
		for k, i := range c.rng.Perm(n) {
			fraction := min(1, max(0, 2*c.rng.Float64()-0.5))
			if k < 2 {
				fraction = float64(k)
			}
			v[i] = fraction * math.Log(limit)
		}
		return v
	}
	return recipe{
		s, r, logarithms(r.spread), logarithms(r.condition),
		random.Orthogonal(c.rng, n), random.Orthogonal(c.rng, n),
		random.Symmetric(c.rng, n), random.Symmetric(c.rng, n), c.rng.Uint64(),
	}
}

// vary returns k with one ingredient changed, by at most about the given size.
// The directions count as ingredients only if they matter.
func (c *checker) vary(k recipe, size float64, directions bool) recipe {
	n := len(k.lambda)
	nudge := func(v []float64, step, limit float64) []float64 {
		v = slices.Clone(v)
		i := c.rng.IntN(n)
		low, high := slices.Max(v)-limit, slices.Min(v)+limit
		v[i] = min(max(v[i]+step*c.rng.NormFloat64(), low), high)
		floats.AddConst(-slices.Min(v), v)
		return v
	}
	turn := func(q algebra.Matrix) algebra.Matrix { // by a Cayley transform
		skew := random.Normal(c.rng, n).Scale(size / 4)
		skew = skew.Minus(skew.T())
		return q.Mul(cayley(skew))
	}
	choices := 3
	if directions {
		choices = 5
	}
	switch c.rng.IntN(choices) {
	case 0:
		k.lambda = nudge(k.lambda, size*(1+floats.Max(k.lambda)/2), math.Log(k.spread))
	case 1:
		k.stretch = nudge(k.stretch, size*math.Log(k.condition)/2, math.Log(k.condition))
	case 2:
		if k.shape.flat {
			return c.vary(k, size, directions)
		}
		k.left, k.right, k.seed = turn(k.left), turn(k.right), c.rng.Uint64()
	case 3:
		k.a = k.a.Plus(size*k.a.Norm(), random.Symmetric(c.rng, n))
	default:
		k.b = k.b.Plus(size*k.b.Norm(), random.Symmetric(c.rng, n))
	}
	return k
}

// cayley returns the rotation (I + K)(I − K)⁻¹, for a skew K.
func cayley(skew algebra.Matrix) algebra.Matrix {
	sum := algebra.Identity(skew.Order()).Plus(1, skew)
	return sum.Mul(sum).Mul(inverse(sum.MulSym(sum.T())))
}

// moved returns k on another rung, with its logarithms in proportion. Those of
// XS shrink only if they must, since they are usually on the edge of N₋∞(γ).
func (k recipe) moved(r rung) recipe {
	if r.spread > k.spread {
		k.lambda = times(math.Log(r.spread)/math.Log(k.spread), k.lambda)
	} else if most := floats.Max(k.lambda); most > math.Log(r.spread) {
		k.lambda = times(math.Log(r.spread)/most, k.lambda)
	}
	k.stretch = times(math.Log(r.condition)/math.Log(k.condition), k.stretch)
	k.rung = r
	return k
}

func times(t float64, v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), t, v) }

// retract returns the largest multiple tv, with t in [0, 1], that bisection
// finds to be good, to within the given distance in each entry.
func retract(v []float64, within float64, good func([]float64) bool) ([]float64, bool) {
	if good(v) {
		return v, true
	}
	low, high := 0.0, 1.0
	for (high-low)*floats.Max(v) > within {
		if middle := (low + high) / 2; good(times(middle, v)) {
			low = middle
		} else {
			high = middle
		}
	}
	return times(low, v), low > 0 || good(times(0, v))
}

// holds reports whether the pair of k is in C₀.
func (c *checker) holds(k recipe) (in bool) {
	attempt(func() {
		w := k.build(c.guard)
		in = factor(w.x).Finite() && factor(w.s).Finite() && c.contains(w, membership)
	})
	return in
}

// intoSet makes k better conditioned until its pair is in C₀.
func (c *checker) intoSet(k recipe) (recipe, bool) {
	const within = 0.01
	stretch, ok := retract(k.stretch, within, func(v []float64) bool {
		trial := k
		trial.stretch = v
		return c.holds(trial)
	})
	k.stretch = stretch
	return k, ok
}

// knownShapes returns the shapes that C₀ has, plainest first.
func (c *checker) knownShapes() []*shape {
	if c.shapes != nil {
		return c.shapes
	}
	all := []*shape{diagonal, chosen, rotated, balanced, turned, lower, upper, general}
	if _, ok := c.set.(scaling.Sampler); ok {
		all = append(all, sampled)
	}
	shapes := []*shape{}
	for _, s := range all {
		// A set may limit the conditioning, or the order of the eigenvalues.
		if slices.ContainsFunc([]float64{100, 10, 4, 2, 1.5, 1.2, 1.1, 1.02}, func(condition float64) bool {
			return c.holds(c.draw(s, 3, rung{3, condition, 1, 1}))
		}) {
			shapes = append(shapes, s)
		}
	}
	c.shapes = shapes
	return shapes
}

// flatShape returns the shape that gives diagonal pairs of C₀, if there are any.
func (c *checker) flatShape() *shape {
	if slices.Contains(c.knownShapes(), diagonal) {
		return diagonal
	}
	return chosenFlat
}

// members returns pairs of C₀: one of each known shape for each order and rung.
func (c *checker) members(orders []int, rungs ...rung) []point {
	var list []point
	for _, n := range orders {
		for _, r := range rungs {
			for _, s := range c.knownShapes() {
				if k, ok := c.intoSet(c.draw(s, n, r)); ok {
					list = append(list, c.simplest(k.build(c.guard)))
				}
			}
		}
	}
	if len(list) == 0 && len(orders) > 0 {
		c.undecided("No pair of C₀ was found: Contains accepts nothing that was tried, not even what Choose gives.")
	}
	return list
}

// simplest rounds a pair of C₀, if that leaves it exactly in C₀.
func (c *checker) simplest(w point) point {
	short := point{x: rounded(w.x, 3), s: rounded(w.s, 3)}
	if factor(short.x).Finite() && factor(short.s).Finite() && eccentricity(short) < 1.01*eccentricity(w) && c.contains(short, membership/1e4) {
		return short
	}
	return w
}

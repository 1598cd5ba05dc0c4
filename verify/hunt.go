package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// A fault may show only at some orders, sizes or conditionings. So after its
// plainest pairs each check hunts: it runs its probes along each of those axes, at
// their corners and at random between them, and then climbs from the pair that came
// nearest to failing. Out there a sound formula can lose its digits, so a failure
// counts only if rounding cannot explain it.

// The ranges of a hunt.
const (
	topOrder = 64
	// sizeDecades limits the size of XS, and that of S⁻¹X, to 10^±16.
	sizeDecades = 16
	// The limit on cond(X)·cond(S), for diagonal pairs and for others. In a diagonal
	// pair, it is cond(XS) that has the second limit.
	flatDecades, denseDecades = 32, 12
	// smallOrder is the largest at which a probe may form the matrix of an operator.
	smallOrder = 4
)

var huntedOrders = []int{4, 5, 6, 7, 8, 9, 12, 16, 23, 32, topOrder}

// orders returns the given ones, or the one of [Options.Order].
func (c *checker) orders(list ...int) []int {
	if c.Order > 0 {
		return []int{c.Order}
	}
	return list
}

// small is orders for work that grows like n⁶. It leaves a large order to the hunts.
func (c *checker) small(list ...int) []int {
	if c.Order > 2*smallOrder {
		return nil
	}
	return c.orders(list...)
}

// A terrain is what a hunt covers: a shape of diagonal pairs, and others.
type terrain struct {
	flat  *shape
	dense []*shape
	// sparse, if above 1, keeps only one in so many of the recipes along the axes.
	sparse int
}

// everywhere covers all pairs.
var everywhere = terrain{flat: diagonal, dense: []*shape{general, general, rotated}}

// thinned returns t for probes that cost about n times the usual.
func (t terrain) thinned(n int) terrain {
	t.sparse = n
	return t
}

// withinSet covers C₀.
func (c *checker) withinSet() terrain {
	return terrain{flat: c.flatShape(), dense: append(slices.Clone(c.knownShapes()), chosen)}
}

// recipes returns those at which a hunt starts, the plainest first.
func (c *checker) recipes(t terrain) []recipe {
	var list []recipe
	dense := func() *shape { return t.dense[c.rng.IntN(len(t.dense))] }
	keep, count := max(1, t.sparse)*max(1, c.Order/8), 0
	add := func(s *shape, n int, r rung) { list = append(list, c.draw(s, cmp.Or(c.Order, n), r)) }
	along := func(s *shape, n int, r rung) {
		if count++; count%keep == 0 {
			add(s, n, r)
		}
	}
	for k := 1; k <= sizeDecades; k++ {
		up, down := math.Pow10(k), math.Pow10(-k)
		along(dense(), 2, rung{3, 10, down, 1})
		along(dense(), 2, rung{3, 10, up, 1})
		along(t.flat, 2, rung{3, up * up, 1, 1})
		along(dense(), 2, rung{3, 10, 1, []float64{up, down}[k%2]})
		if k < denseDecades {
			along(dense(), 3, rung{3, up, 1, 1})
			along(t.flat, 2+k%2, rung{10 * up, 10, 1, 1})
			along(dense(), 3, rung{1 + down/10, 1 + down/10, 1, 1}) // eigenvalues that nearly meet
		}
	}
	for _, n := range c.orders(huntedOrders...) {
		// The top order has every shape, since it answers for all faults that start below it.
		shapes := slices.Compact(slices.Clone(t.dense))
		if n > 9 && n < topOrder {
			shapes = []*shape{dense()}
		}
		for _, s := range shapes {
			add(s, n, rung{3, 10, 1, 1})
		}
		add(t.flat, n, rung{30, 100, 1, 1})
	}
	most := math.Pow10(sizeDecades)
	for _, n := range c.orders(2, 3, topOrder) {
		for _, scale := range []float64{1 / most, most} {
			add(dense(), n, rung{3, 10, scale, 1})
			for _, tilt := range []float64{1 / most, most} {
				add(t.flat, n, rung{3, math.Pow10(flatDecades), scale, tilt})
				if n <= smallOrder {
					add(dense(), n, rung{3, 10, scale, tilt})
					add(t.flat, n, rung{math.Pow10(denseDecades), 10, scale, tilt})
				}
			}
		}
	}
	for k := range 40 {
		s, decades := t.flat, float64(flatDecades)
		if k%2 == 0 {
			s, decades = dense(), denseDecades-2
		}
		between := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*c.rng.Float64()) }
		along(s, 1+c.rng.IntN(smallOrder), rung{between(0.1, 2), between(0.1, decades), between(-sizeDecades, sizeDecades), between(-sizeDecades, sizeDecades)})
	}
	return list
}

// A quarry is a probe, and how a recipe makes its point. The point has order 0 if
// there is none. It must follow from the recipe alone.
type quarry struct {
	*probe
	at func(recipe) point
}

// hunt searches a terrain for a point at which a probe fails.
func (c *checker) hunt(t terrain, quarries ...quarry) {
	const climbs = 24
	score := func(k recipe) (_ recipe, worst float64) {
		for _, q := range quarries {
			worst = max(worst, c.chase(q, k))
		}
		return k, worst
	}
	var best recipe
	var value float64
	for _, k := range c.recipes(t) {
		if _, v := score(k); v > value && len(k.lambda) <= 2*smallOrder {
			best, value = k, v
		}
	}
	if value > 0 {
		ascend(best, value, climbs/max(1, t.sparse), func(k recipe) (recipe, float64) { return score(c.wander(k)) })
	}
}

// wander returns k at another size, or with one ingredient changed.
func (c *checker) wander(k recipe) recipe {
	resize := func(size float64) float64 {
		return math.Pow(10, min(sizeDecades, max(-sizeDecades, math.Log10(size)+3*c.rng.NormFloat64())))
	}
	switch c.rng.IntN(4) {
	case 0:
		k.scale = resize(k.scale)
	case 1:
		k.tilt = resize(k.tilt)
	default:
		return c.vary(k, stride(c.rng, 1), true)
	}
	return k
}

// chase runs a probe at one recipe, and returns how near it came to failing.
func (c *checker) chase(q quarry, k recipe) (nearness float64) {
	const benign = 1e3
	tolerance := q.tolerance
	caught := catch(func() {
		w := q.at(k)
		if w.order() == 0 {
			return
		}
		if tolerance = max(tolerance, k.rounding(w)); tolerance < 1 || q.tolerance >= 1 {
			residual := q.run(c.guard, w, tolerance)
			c.record(q.probe, residual, tolerance)
			nearness = ratio(residual, tolerance)
		}
	})
	switch {
	case caught == nil:
	case caught.origin != nil:
		// Every run shrinks XS, so a plug-in may decline only a hard pair, or a large one.
		if !caught.refusal || k.spread*k.condition <= benign && k.scale <= 1 && k.tilt == 1 {
			panic(caught)
		}
	case c.confirmed(q, k, caught):
		caught.message += " " + caught.at.whereabouts()
		panic(caught)
	}
	return nearness
}

// confirmed reports whether a residual is more than rounding error: it is far above
// the noise in Φ, and it stays when the pair is resized, which rounds all anew.
func (c *checker) confirmed(q quarry, k recipe, f *failure) (sure bool) {
	const (
		magnified = 1e5 // what second differences make of noise
		agreement = 0.05
	)
	attempt(func() {
		if !(min(f.residual, 1) > magnified*c.noise(f.at)) {
			return
		}
		for _, resize := range []float64{1.000137, 0.999729, 1.000419} {
			again := k
			again.scale *= resize
			w := q.at(again)
			if w.order() == 0 {
				return
			}
			if residual, _ := q.measure(c.guard, w); !(math.Abs(finite(residual)/f.residual-1) < agreement) {
				return
			}
		}
		sure = true
	})
	return sure && !c.cancels(k)
}

// cancels reports whether Φ cancels on the way from a plain pair out to k, as
// sqrt(I + V*V) − I does. Far out such a term is lost whole, which looks like a
// fault and not like noise. But on the way it loses its digits one by one.
func (c *checker) cancels(k recipe) bool {
	const lost = 1e4 * roundoff
	if !k.shape.flat { // the noise of its conditioning would hide the rest
		k = k.moved(rung{3, 10, k.scale, k.tilt})
	}
	decades := math.Abs(math.Log10(k.scale)) + math.Abs(math.Log10(k.tilt)) + (slices.Max(k.lambda)+slices.Max(k.stretch))/math.Ln10/2
	noisy := 0
	for step := 1.0; step < decades && noisy < 2; step++ { // one step may be a zero of Φ
		t, between := step/decades, k
		between.scale, between.tilt = math.Pow(k.scale, t), math.Pow(k.tilt, t)
		between.lambda, between.stretch = times(t, k.lambda), times(t, k.stretch)
		attempt(func() {
			if w := between.build(c.guard); c.noise(w) > lost {
				if noisy++; noisy == 2 && c.cancellation == "" {
					c.cancellation = w.whereabouts()
				}
			}
		})
	}
	return noisy == 2
}

// roundoff is the relative error of a sound formula at a well-conditioned pair.
const roundoff = 1e-15

// rounding returns what the conditioning of k may add to a residual at its pair w.
func (k recipe) rounding(w point) float64 {
	if k.shape.flat && w.isDiagonal() {
		return 0
	}
	return roundoff * k.spread * k.condition
}

// noise estimates the relative rounding error of Φ at and near w, by second
// differences over steps too short for Φ to bend. It is 1 if Φ ignores such a step.
func (g *guard) noise(w point) (worst float64) {
	near := []point{w}
	if w.a.Order() > 0 && w.b.Order() > 0 {
		near = append(near, w.along(0.01))
	}
	if w.p.Order() > 0 {
		near = append(near, w.scaled())
	}
	for _, at := range near {
		phi := g.phi(at)
		for _, h := range []float64{1.1e-8, 2.3e-8, 3.7e-8} {
			ahead, behind := g.phi(at.times(1+h)), g.phi(at.times(1-h))
			if ahead.Minus(behind).Norm() == 0 {
				return 1
			}
			worst = max(worst, ratio(ahead.Plus(1, behind).Plus(-2, phi).Norm(), phi.Norm()))
		}
	}
	return worst
}

// pairOf returns the pair of k, for a quarry.
func (c *checker) pairOf(k recipe) point { return k.build(c.guard) }

// memberOf returns the pair of k, made better conditioned until it is in C₀.
func (c *checker) memberOf(k recipe) point {
	if k, ok := c.intoSet(k); ok {
		return k.build(c.guard)
	}
	return point{}
}

// directedOf returns the pair of k, with directions as large as it allows. Beyond
// order 2, eigenvalues far apart survive only a diagonal change.
func (c *checker) directedOf(k recipe) point {
	w, a, b := k.build(c.guard), k.a, k.b
	if w.order() > 2 && k.shape.flat && k.spread*k.condition > math.Pow10(denseDecades) {
		a, b = diagonalOf(a), diagonalOf(b)
	}
	w.a, w.b = factor(w.x).Congruence(a), factor(w.s).Congruence(b)
	return w
}

// upTo confines a quarry's points to the orders up to n.
func upTo(n int, at func(recipe) point) func(recipe) point {
	return func(k recipe) point {
		if len(k.lambda) > n {
			return point{}
		}
		return at(k)
	}
}

// conditionOf returns the condition number of a positive definite matrix.
func conditionOf(a algebra.Matrix) float64 {
	values := compact(a).Eigenvalues()
	return math.Abs(slices.Max(values) / values[0])
}

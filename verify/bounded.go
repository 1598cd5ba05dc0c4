package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A site is where a constant is judged: an order, and sizes of XS and of S⁻¹X.
type site struct {
	n           int
	scale, tilt float64
}

// A result names the worst pair found for a constant at one order.
type result struct {
	*constant
	n int
}

// boundedOrders are those at which Assumptions 7 to 9 are judged. The first has the
// deepest search, and the others start from what it finds.
var boundedOrders = []int{trendOrder, 2, smallOrder, 6, 8, 16, 32, topOrder}

// bounded checks one of Assumptions 7 to 9.
func (c *checker) bounded(k *constant) {
	orders := c.orders(boundedOrders...)
	most := math.Pow10(sizeDecades)
	for i, n := range orders {
		switch {
		case n > smallOrder:
		case i == 0:
			c.conditioned(k, n)
		default:
			c.borrowed(k, n)
		}
		c.atSite(k, site{n, 1, 1})
		if i == 0 {
			for _, l := range sideways() {
				c.centres(k, n).resized(l)
			}
			for _, s := range []site{{n, 1e-8, 1}, {n, 1e8, 1}, {n, 1, 1 / most}, {n, 1, most}} {
				c.atSite(k, s)
			}
		}
		if i == 0 || n == topOrder && k != omega {
			c.atSite(k, site{n, 1 / most, 1})
			c.atSite(k, site{n, most, 1})
		}
	}
}

// keep notes a pair for the table of growth.
func (s *search) keep(found candidate) {
	key := result{s.constant, s.n}
	s.worst[key] = better(s.worst[key], found)
}

// conditioned climbs the ladder of conditioning, with pairs of every shape.
func (c *checker) conditioned(k *constant, n int) {
	s, centres := c.newSearch(k, n), c.centres(k, n)
	near, far := s.follow(conditioning, candidate{}, 1), course{ladder: farther}
	start := near.worst()
	s.keep(start)
	start.shape = diagonal
	if near.measured() && c.holds(c.draw(diagonal, n, rung{2, farther.at[0], 1, 1})) {
		far = centres.follow(farther, start, 0.25)
	}

	// A wide neighbourhood delays the levelling off. The far course then has the
	// last word, provided that it watches the same rise.
	s.note(near)
	delayed := !near.level() && far.measured() && !far.rising() && centres.risesLike(near, start)
	if !delayed {
		s.judge(near)
	}
	if delayed || !far.level() {
		centres.note(far)
	}
	centres.judge(far)
}

// risesLike reports whether cond(X⁻¹S) alone accounts for most of the last step
// of a course, for the recipe of start.
func (s *search) risesLike(c course, start candidate) bool {
	const most = 0.7
	top := len(c.best) - 1
	value := func(at float64) float64 { return s.carry(start, rung{c.at[top], at, 1, 1}).value }
	below := value(c.at[top-1])
	return below > 0 && value(c.at[top])/below >= math.Pow(c.step(0), most)
}

// borrowed searches pairs of every shape at order n, from the worst of order 3. It
// climbs the whole ladder only if the value that it finds is still rising.
func (c *checker) borrowed(k *constant, n int) {
	s, from := c.newSearch(k, n), c.worst[result{k, trendOrder}]
	if from.value == 0 {
		return
	}
	top := conditioning.at[len(conditioning.at)-1]
	r, tries := conditioning.rung(min(from.condition, top)), 80/n
	var best candidate
	if n > trendOrder {
		for _, i := range []int{slices.Index(from.lambda, slices.Min(from.lambda)), slices.Index(from.lambda, slices.Max(from.lambda))} {
			best = better(best, s.evaluate(from.moved(r).padded(n, i)))
		}
	}
	if best = s.explore(best, r, tries/4, tries-tries/4); best.value == 0 || !s.stable(best) {
		return
	}
	s.keep(best)
	lower, upper := best, s.carry(best, conditioning.rung(100*r.condition))
	if r.condition == top {
		lower, upper = s.carry(best, conditioning.rung(top/100)), best
	}
	if lower.value > 0 && upper.value > rising*lower.value && s.stable(upper) {
		c.conditioned(k, n)
	}
}

// patterns returns the recipes at which diagonal pairs tend to be worst: XS has two
// eigenvalues, with one of them single, and so has X⁻¹S. They lie at the limits of
// the rung, and are drawn back to those of C₀ ∩ N₋∞(γ) when they are measured.
func (s *search) patterns(r rung) []recipe {
	var list []recipe
	k := s.draw(s.shapes[0], s.n, r)
	single := func(i int, above bool, limit float64) []float64 {
		v := make([]float64, s.n)
		for j := range v {
			if (j == i%s.n) == above && s.n > 1 {
				v[j] = math.Log(limit)
			}
		}
		return v
	}
	for _, p := range []struct {
		large, stretched bool
		row              int
	}{{false, true, 0}, {true, false, 0}, {false, false, 0}, {true, true, 1}} {
		k.lambda, k.stretch = single(0, p.large, r.spread), single(p.row, p.stretched, r.condition)
		list = append(list, k)
	}
	if s.constant == omega && s.n > 2*denseOrder { // where one value costs a hundred products of full matrices
		return list[:2]
	}
	return list
}

// worstPattern returns the worst of the patterns on a rung, and the recipe that led
// to it. It reports whether every one could be measured.
func (s *search) worstPattern(r rung) (worst candidate, from recipe, all bool) {
	all = true
	for _, k := range s.patterns(r) {
		found := s.evaluate(k)
		if all = all && found.value > 0; found.value > worst.value {
			worst, from = found, k
		}
	}
	return worst, from, all
}

// atSite judges a constant by diagonal pairs, which are cheap at any order, on the
// highest rung of conditioning that can be measured. It climbs to that rung only
// if the last step is not level.
func (c *checker) atSite(k *constant, at site) {
	s := c.centres(k, at.n)
	tops := []float64{1e20, 1e12, 1e6}
	for i, top := range tops {
		l := ladder{
			"diagonal-conditioning", "the limit on cond(X⁻¹S) and cond(XS) of diagonal pairs grows", []float64{top / 1e4, top / 100, top},
			func(limit float64) rung { return rung{limit, limit, at.scale, at.tilt} }, true, false,
		}
		if at.scale != 1 || at.tilt != 1 {
			l.motion = fmt.Sprintf("%s, with XS of size %g and S⁻¹X of size %g,", l.motion, at.scale, at.tilt)
		}
		worst, pattern, all := s.worstPattern(l.rung(top))
		if worst.value == 0 || !all && i < len(tops)-1 {
			continue
		}
		if below := s.evaluate(pattern.moved(l.rung(top / 100))); worst.value <= level*below.value &&
			(below.value <= level*worst.value || s.stable(worst)) { // two rungs that agree are no rounding error
			s.record(k.probe, worst.value, level*below.value)
			s.keep(worst)
			return
		}
		if found := s.follow(l, candidate{recipe: pattern, value: worst.value}, 1.0/float64(max(at.n, smallOrder))); found.measured() {
			if !found.level() {
				s.note(found)
			}
			s.judge(found)
			s.keep(found.worst())
			return
		}
	}
	if at.scale == 1 && at.tilt == 1 && c.worst[result{k, at.n}].value == 0 {
		if c.unmeasured = min(cmp.Or(c.unmeasured, at.n), at.n); c.Order > 0 {
			c.undecided("No pair of C₀ ∩ N₋∞(γ) could be measured at order %d. Beyond order 16 that takes diagonal pairs, at which Φₓ and Φₛ keep the diagonal apart from the rest.", at.n)
		}
	}
}

// resized judges a constant along a ladder that only a map without homogeneity
// feels. Such a map may just be passing from one of its terms to another, so the
// ladder goes on beyond its range until the values level off.
func (s *search) resized(l ladder) {
	const noise = 0.03 // from the bisections
	found := course{ladder: l}
	for _, at := range l.at {
		if beyond := math.Abs(math.Log10(at)) > sizeDecades+1; beyond && found.level() {
			break
		}
		worst, _, _ := s.worstPattern(l.rung(at))
		if worst.value == 0 || !s.stable(worst) {
			break
		}
		found.best = append(found.best, worst)
	}
	if slices.ContainsFunc(found.best, func(b candidate) bool { return math.Abs(b.value/found.best[0].value-1) > noise }) {
		s.note(found)
	}
	s.judge(found)
	s.keep(found.worst())
}

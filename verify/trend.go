package verify

import (
	"fmt"
	"math"
	"slices"
)

// Assumptions 7 to 9 bound a constant over a set that is not compact, so no one
// pair refutes them. The search climbs ladders that lead out of every compact
// part, and judges the trend of the worst value by its last steps.
const (
	// trendOrder is the least order at which an eigenvalue can lie between two others.
	trendOrder = 3
	// A last step of a factor below level is a pass. Two of a factor above
	// rising, which is a power 0.09, are a failure.
	level, rising = 1.1, 1.5
)

// A ladder is one way out of every compact set of pairs.
type ladder struct {
	against, motion string
	at              []float64
	rung            func(at float64) rung
	nested          bool // each rung holds the pairs of those below
	required        bool // every run goes this way, so a pass needs it measured
}

var conditioning = ladder{
	"conditioning", "the limit on cond(X⁻¹S) and cond(XS) grows", []float64{1e2, 1e4, 1e6, 1e8, 1e10, 1e12},
	func(at float64) rung { return rung{at, at, 1, 1} }, true, true,
}

// farther goes on where conditioning ends, to see a slight term outgrow the
// rest. Only diagonal pairs, and the centres of their ellipsoids, keep enough
// digits there.
var farther = ladder{
	"diagonal-conditioning", "cond(X⁻¹S) of diagonal pairs grows", []float64{1e14, 1e16, 1e18, 1e20},
	func(at float64) rung { return rung{1e12, at, 1, 1} }, true, false,
}

// sideways are the ladders that only a map without homogeneity feels.
func sideways() []ladder {
	const spread, condition = 1e40, 1e8 // the neighbourhood is to limit cond(XS), and not the rung
	up, down := []float64{1, 1e4, 1e8, 1e12, 1e16, 1e20, 1e24, 1e28, 1e32}, []float64{1, 1e-4, 1e-8, 1e-12, 1e-16, 1e-20, 1e-24, 1e-28, 1e-32}
	scale := func(at float64) rung { return rung{spread, condition, at, 1} }
	tilt := func(at float64) rung { return rung{spread, condition, 1, at} }
	return []ladder{
		{"scale", "XS shrinks", down, scale, false, true}, {"scale", "XS grows", up, scale, false, false},
		{"tilt", "X shrinks and S grows", down, tilt, false, false}, {"tilt", "X grows and S shrinks", up, tilt, false, false},
	}
}

// A course is the worst pairs found on the rungs of a ladder, as far up as they
// could be measured.
type course struct {
	ladder
	best []candidate
}

// measured reports whether there are the two steps that a trend needs.
func (c course) measured() bool { return len(c.best) >= 3 }

// step returns the factor by which the value grows as the ladder climbs a factor of
// 100: on its last step for k = 0, and on the one before for k = 1.
func (c course) step(k int) float64 {
	top := len(c.best) - 1 - k
	return math.Pow(c.best[top].value/c.best[top-1].value, 1/c.strides())
}

// strides returns how many factors of 100 lie between two rungs.
func (c course) strides() float64 {
	return math.Round(math.Abs(math.Log10(c.at[1]/c.at[0])) / 2)
}

func (c course) level() bool  { return c.measured() && c.step(0) <= level }
func (c course) rising() bool { return c.measured() && min(c.step(0), c.step(1)) >= rising }

func (c course) worst() (worst candidate) {
	for _, b := range c.best {
		worst = better(worst, b)
	}
	return worst
}

// follow climbs a ladder, and again while the trend is unclear, since that may
// be the search's luck.
func (s *search) follow(l ladder, start candidate, effort float64) course {
	const climbs = 3
	c := course{l, make([]candidate, len(l.at))}
	for range climbs {
		s.climb(l, c.best, start, effort)
		if c.best = c.best[:s.reach(l, c.best)]; !c.measured() || c.level() || c.rising() {
			break
		}
	}
	return c
}

// note puts a course in the report.
func (s *search) note(c course) {
	if !c.measured() {
		return
	}
	trend := Trend{Constant: s.name, Against: c.against, At: slices.Clone(c.at[:len(c.best)]), Bound: s.bound(), Order: s.n}
	for _, b := range c.best {
		trend.Values = append(trend.Values, s.shown(b.value))
	}
	s.report.Trends = append(s.report.Trends, trend)
}

// judge gives the verdict on a course.
func (s *search) judge(c course) {
	if !c.measured() {
		if c.required {
			s.undecided("Too few pairs of C₀ ∩ N₋∞(γ) could be measured as %s: there are none, or the plug-ins decline them or lose too many digits there.", c.motion)
		}
		return
	}
	top := len(c.best) - 1
	last, limit := c.best[top], math.Pow(level, c.strides())*c.best[top-1].value
	story := fmt.Sprintf("At order %d, %s goes from %.3g to %.3g to %.3g as %s from %.0e to %.0e, like a power %.2g of that.", s.n, s.symbol,
		s.shown(c.best[top-2].value), s.shown(c.best[top-1].value), s.shown(last.value), c.motion, c.at[top-2], c.at[top],
		c.strides()*math.Log(s.shown(c.step(0)))/math.Log(c.at[top]/c.at[top-1]))
	switch {
	case c.level():
	case !c.rising():
		s.undecided("%s That is too slow to call unbounded, and too fast to call level.", story)
	case c.nested && s.setEnds(last.recipe):
		s.undecided("%s The set limits cond(X⁻¹S), but beyond the reach of the search, so the constant may be finite and very large. Try a smaller κ.", story)
	case c.nested && s.neighborhoodEnds(last.recipe):
		s.undecided("%s The neighbourhood limits cond(XS), but beyond the reach of the search, so the constant may be finite and very large. Try a smaller γ.", story)
	default:
		panic(&failure{probe: s.probe, at: last.at, residual: last.value, tolerance: limit, message: story + " " + s.counsel(c.ladder)})
	}
	s.record(s.probe, last.value, limit)
}

func (s *search) counsel(l ladder) string {
	if l.nested {
		return s.remedy
	}
	return "The assumption covers pairs of every size. A map that is homogeneous in X and in S has constants that do not depend on it."
}

// climb searches each rung from the best recipe of the rung below. It then
// carries each recipe down and up again, so that luck on one rung is shared by
// all, and a step in the values is the map's.
func (s *search) climb(l ladder, best []candidate, start candidate, effort float64) {
	const draws, changes = 12, 40
	for k := range best {
		r := l.rung(l.at[k])
		best[k] = s.explore(better(best[k], s.carry(start, r)), r, int(effort*draws), int(effort*changes))
		start = best[k]
	}
	for k := len(best) - 2; k >= 0; k-- {
		best[k] = better(best[k], s.carry(best[k+1], l.rung(l.at[k])))
	}
	for k := 1; k < len(best); k++ {
		r := l.rung(l.at[k])
		best[k] = better(best[k], s.carry(best[k-1], r))
		if below := best[k-1]; l.nested && below.value > best[k].value {
			best[k], best[k].rung = below, r
		}
	}
}

// reach returns the number of rungs, from the foot, on which most recipes gave
// a value, and the worst value is more than rounding error.
func (s *search) reach(l ladder, best []candidate) int {
	for k, b := range best {
		if r := l.rung(l.at[k]); b.value == 0 || 2*s.lost[r] > s.tried[r] || !s.stable(b) {
			return k
		}
	}
	return len(best)
}

// stable reports whether a value survives a slight change of its pair, which
// rounds everything differently.
func (s *search) stable(b candidate) (ok bool) {
	const slight, agreement = 1e-9, 0.01
	w := point{x: b.at.x.Scale(1 + slight), s: b.at.s.Scale(1 + slight), a: b.at.a, b: b.at.b}
	attempt(func() { ok = math.Abs(s.at(s.guard, w)/b.value-1) < agreement })
	return ok
}

// beyond is the power to which a pair's conditioning is raised, to ask whether
// it has any limit. Diagonal pairs have no rounding, so the plug-ins can answer.
const beyond = 10

// setEnds reports whether C₀ holds diagonal pairs as ill-conditioned as k, but
// not far worse ones. A limit well below the last step explains no rise on it.
func (s *search) setEnds(k recipe) bool {
	if slices.Max(k.stretch) < math.Log(k.condition)/2 {
		return false
	}
	k.shape = diagonal
	far := k
	far.stretch = times(beyond, k.stretch)
	return s.holds(k) && !s.holds(far)
}

// neighborhoodEnds reports whether the rung, not N₋∞(γ), limits cond(XS) in k,
// though N₋∞(γ) does have a limit.
func (s *search) neighborhoodEnds(k recipe) (ends bool) {
	const near = 0.8
	if slices.Max(k.lambda) < near*math.Log(k.spread) {
		return false
	}
	k.shape, k.lambda, k.stretch = diagonal, times(beyond, k.lambda), times(0, k.stretch)
	attempt(func() { ends = !s.inNeighborhood(k.build(s.guard)) })
	return ends
}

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

// A ladder is one way out of every compact set of pairs, by factors of 100.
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
	const condition = 1e8
	up, down := []float64{1, 1e2, 1e4, 1e6, 1e8}, []float64{1, 1e-2, 1e-4, 1e-6, 1e-8}
	scale := func(at float64) rung { return rung{condition, condition, at, 1} }
	tilt := func(at float64) rung { return rung{condition, condition, 1, at} }
	return []ladder{
		{"scale", "XS shrinks", down, scale, false, true}, {"scale", "XS grows", up, scale, false, false},
		{"tilt", "X shrinks and S grows", down, tilt, false, false}, {"tilt", "X grows and S shrinks", up, tilt, false, false},
	}
}

// bounded checks one of Assumptions 7 to 9.
func (c *checker) bounded(k *constant) {
	s := c.newSearch(k, 0)
	if k == omega {
		s.radius = c.radius(trendOrder, 1/c.worst[theta].value)
	}
	best := s.judge(conditioning, candidate{}, 1)
	for _, l := range sideways() {
		if best.value > 0 && s.feels(l, best) {
			c.worst[k] = better(c.worst[k], s.judge(l, best, 0.4))
		}
	}
	c.worst[k] = better(c.worst[k], best)

	if c.finding.Verdict == Pass && c.holds(c.draw(diagonal, trendOrder, rung{2, farther.at[0], 1, 1})) {
		s = c.newSearch(k, 0)
		s.shapes, best.shape = []*shape{diagonal}, diagonal
		s.judge(farther, best, 0.25)
	}
}

// feels reports whether the value of a recipe changes along a ladder.
func (s *search) feels(l ladder, best candidate) bool {
	const noise = 0.03 // from the bisections
	foot := s.carry(best, l.rung(l.at[0]))
	return slices.ContainsFunc([]float64{l.at[2], l.at[len(l.at)-1]}, func(at float64) bool {
		return !(math.Abs(s.carry(foot, l.rung(at)).value/foot.value-1) < noise)
	})
}

// judge climbs a ladder, reports its trend, and returns its worst pair. It
// climbs again while the trend is unclear, since that may be the search's luck.
func (s *search) judge(l ladder, start candidate, effort float64) candidate {
	const climbs = 3
	best := make([]candidate, len(l.at))
	var last, before float64 // the factors of the last two steps
	for range climbs {
		s.climb(l, best, start, effort)
		if best = best[:s.reach(l, best)]; len(best) < 3 {
			break
		}
		top := len(best) - 1
		last, before = best[top].value/best[top-1].value, best[top-1].value/best[top-2].value
		if last <= level || min(last, before) >= rising {
			break
		}
	}
	if len(best) < 3 {
		if l.required {
			s.undecided("Too few pairs of C₀ ∩ N₋∞(γ) could be measured as %s: the plug-ins decline them, or lose too many digits there.", l.motion)
		}
		return candidate{}
	}

	trend := Trend{Constant: s.name, Against: l.against, At: slices.Clone(l.at[:len(best)]), Bound: s.bound()}
	worst := candidate{}
	for _, b := range best {
		trend.Values, worst = append(trend.Values, s.shown(b.value)), better(worst, b)
	}
	if l.against != farther.against || last > level { // level, it only repeats the first ladder
		s.report.Trends = append(s.report.Trends, trend)
	}

	top := len(best) - 1
	limit := level * best[top-1].value
	course := fmt.Sprintf("%s goes from %.3g to %.3g to %.3g as %s from %.0e to %.0e, like a power %.2g of that.", s.symbol,
		trend.Values[top-2], trend.Values[top-1], trend.Values[top], l.motion, l.at[top-2], l.at[top],
		math.Log(trend.Values[top]/trend.Values[top-1])/math.Log(l.at[top]/l.at[top-1]))
	switch {
	case last <= level:
	case min(last, before) < rising:
		s.undecided("%s That is too slow to call unbounded, and too fast to call level.", course)
	case l.nested && s.setEnds(best[top].recipe):
		s.undecided("%s The set limits cond(X⁻¹S), but beyond the reach of the search, so the constant may be finite and very large. Try a smaller κ.", course)
	case l.nested && s.neighborhoodEnds(best[top].recipe):
		s.undecided("%s The neighbourhood limits cond(XS), but beyond the reach of the search, so the constant may be finite and very large. Try a smaller γ.", course)
	default:
		panic(&failure{probe: s.probe, at: best[top].at, residual: best[top].value, tolerance: limit, message: course + " " + s.counsel(l)})
	}
	s.record(s.probe, best[top].value, limit)
	return worst
}

func (s *search) counsel(l ladder) string {
	if l.nested {
		return s.constant.advice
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
		best[k] = s.explore(better(best[k], s.carry(start, r)), trendOrder, r, int(effort*draws), int(effort*changes))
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
// not far worse ones.
func (s *search) setEnds(k recipe) bool {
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

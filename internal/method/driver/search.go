package driver

import "math"

const (
	// samples is the number of equal parts in which a search scans a line. A
	// neighbourhood is not convex, so the line may leave it and come back.
	samples = 8
	// clearance is the margin, in units of μ, that a step keeps from the edge of
	// the neighbourhood, so that rounding does not put the point outside.
	clearance = 1e-6
	// resolution is the relative width at which a bracket has closed.
	resolution = 1e-9
	// flatness is the same for a bracket around a minimum, where the error in
	// the value is the square of the error in the argument.
	flatness = 1e-4
	// leastStep is the step below which a direction is taken to lead nowhere.
	leastStep = 1e-9
)

// FirstExit returns the largest α ≤ limit such that margin is positive on all
// of (0, α], or 0 if there is none. It scans for the first sample outside, or the
// first dip among the samples whose bottom is, and then finds the edge. An excursion
// that leaves no trace on the samples can escape it, but margin is positive at α itself.
//
// It never evaluates margin(0), which is itself a root after a step to the edge. Where
// margin is not defined it may be −∞ or NaN.
func FirstExit(margin func(alpha float64) float64, limit float64) float64 {
	f := func(alpha float64) float64 { return margin(alpha) - clearance }
	before, fBefore, lo, fLo := 0.0, math.NaN(), 0.0, math.NaN()
	for k := 1; k <= samples; k++ {
		hi := limit * float64(k) / samples
		fHi := f(hi)
		if !(fHi >= 0) {
			return closeIn(lo, fLo, hi, fHi, f)
		}
		if fLo < min(fBefore, fHi) && dips(fBefore, fLo, fHi) {
			bottom, least := descend(before, lo, hi, fLo, flatness*limit, 0, f)
			if !(least >= 0) {
				return closeIn(before, fBefore, bottom, least, f)
			}
		}
		before, fBefore, lo, fLo = lo, fLo, hi, fHi
	}
	return limit
}

// dips reports whether a function with these values at equal steps, of which the middle
// one is the least, could reach zero between them. It allows for sides that are twice as
// steep as the samples show.
func dips(left, middle, right float64) bool { return middle < 2*(max(left, right)-middle) }

// closeIn narrows a bracket by the Illinois variant of regula falsi, or by
// bisection while an end has no finite value. It returns a point with f ≥ 0.
func closeIn(lo, fLo, hi, fHi float64, f func(float64) float64) float64 {
	wasInside := false
	for hi-lo > resolution*hi && hi > leastStep {
		alpha := lo + (hi-lo)*fLo/(fLo-fHi)
		if !(lo < alpha && alpha < hi) {
			alpha = (lo + hi) / 2
		}
		value := f(alpha)
		inside := value >= 0
		switch {
		case inside && value <= clearance:
			return alpha
		case inside:
			lo, fLo = alpha, value
			if wasInside {
				fHi /= 2
			}
		default:
			hi, fHi = alpha, value
			if !wasInside {
				fLo /= 2
			}
		}
		wasInside = inside
	}
	return lo
}

// minimize returns the minimiser of f on (0, limit]: the best of the samples,
// improved by golden sections unless f is still falling at the limit.
func minimize(limit float64, f func(float64) float64) float64 {
	best, least := limit, f(limit)
	width := limit / samples
	for k := 1; k < samples; k++ {
		alpha := width * float64(k)
		if value := f(alpha); value < least {
			best, least = alpha, value
		}
	}
	if best == limit && f(limit*(1-flatness)) >= least {
		return limit
	}
	best, _ = descend(best-width, best, min(best+width, limit), least, flatness*limit, math.Inf(-1), f)
	return best
}

// descend narrows a bracket around the minimum of f by golden sections, from the best
// point so far. It stops at the given width, or at a value that is not above the floor.
func descend(lo, best, hi, least, width, floor float64, f func(float64) float64) (argument, value float64) {
	const section = 2 - math.Phi
	for hi-lo > width && least > floor {
		alpha := best + section*(hi-best)
		if best-lo > hi-best {
			alpha = best - section*(best-lo)
		}
		if value := f(alpha); !(value >= least) {
			best, least, alpha = alpha, value, best
		}
		if alpha < best {
			lo = alpha
		} else {
			hi = alpha
		}
	}
	return best, least
}

package eigen

import "math"

// secular is the equation f(λ) = 1/ρ + Σ zⱼ²/(dⱼ − λ) = 0 for the eigenvalues of
// D + ρzzᵀ, where d strictly ascends, ρ > 0, no zⱼ is zero and ‖z‖ ≤ 1. Root i
// lies above dᵢ, and below dᵢ₊₁ or dᵢ + ρ.
//
// A root is kept as its nearer pole and an offset from that, so that every
// dⱼ − λ is known to full relative accuracy.
type secular struct {
	d, z           []float64
	rho            float64
	origin, offset []float64
}

const (
	// A root takes about three steps. After patientSteps, every other step
	// bisects its bracket, so rootSteps are enough to close any.
	patientSteps = 16
	rootSteps    = 256
)

// sample is f at one point.
type sample struct {
	f                      float64
	slopeBelow, slopeAbove float64 // from the poles on either side
	noise                  float64 // a bound on the rounding error in f
}

// at evaluates f at origin + offset, where the first split poles count as below.
func (s *secular) at(split int, origin, offset float64) sample {
	below, slopeBelow := poleTerms(s.d[:split], s.z[:split], origin, offset)
	above, slopeAbove := poleTerms(s.d[split:], s.z[split:], origin, offset)
	constant := 1 / s.rho
	return sample{
		f: constant + below + above, slopeBelow: slopeBelow, slopeAbove: slopeAbove,
		noise: epsilon * (8*(math.Abs(below)+math.Abs(above)) + 2*constant + math.Abs(offset)*(slopeBelow+slopeAbove)),
	}
}

// findRoot computes root i, and reports whether it converged. Each step solves a
// model of f that has a constant and the two poles next to the root, and matches
// f and f′. The nearer pole has its true weight, or, if that makes slow progress,
// the slope of all the poles on its side (Li, "Solving secular equations stably
// and efficiently").
func (s *secular) findRoot(i int) bool {
	if len(s.d) == 1 {
		s.origin[0], s.offset[0] = s.d[0], s.rho*s.z[0]*s.z[0]
		return true
	}
	last := i == len(s.d)-1
	near, far, lo, hi, t := s.firstGuess(i)
	origin, split := s.d[near], max(near, far)
	gap, previous, lumped := s.d[far]-origin, 0.0, false
	s.origin[i] = origin
	for step := range rootSteps {
		if !(lo < t && t < hi) || step >= patientSteps && step%2 == 0 {
			t = bisect(lo, hi)
		}
		s.offset[i] = t
		p := s.at(split, origin, t)
		if math.Abs(p.f) <= p.noise || t <= lo || t >= hi {
			return true
		}
		if p.f < 0 {
			lo = t
		} else {
			hi = t
		}

		if p.f*previous > 0 && math.Abs(p.f) > math.Abs(previous)/10 {
			lumped = !lumped
		}
		previous = p.f
		slope, nearSlope := p.slopeBelow+p.slopeAbove, s.z[near]*s.z[near]/(t*t)
		if lumped {
			if nearSlope = p.slopeAbove; near < far {
				nearSlope = p.slopeBelow
			}
		}
		toNear, toFar := -t, gap-t
		t += modelRoot(p.f-toFar*slope+gap*nearSlope, (toNear+toFar)*p.f-toNear*toFar*slope, toNear*toFar*p.f, last)
	}
	return false
}

// firstGuess returns the two poles next to root i, and a bracket and a guess of
// its offset from the nearer. It takes the other poles as constant, at their
// value in the middle of the interval.
func (s *secular) firstGuess(i int) (near, far int, lo, hi, guess float64) {
	last := i == len(s.d)-1
	near, far, hi = i, i-1, s.rho*(1+16*epsilon)
	if !last {
		far, hi = i+1, s.d[i+1]-s.d[i]
	}
	middle := hi / 2
	f := s.at(0, s.d[i], middle).f
	constant := f + s.z[near]*s.z[near]/middle - s.z[far]*s.z[far]/(s.d[far]-s.d[i]-middle)
	if f < 0 && !last {
		near, far, lo, hi = far, near, -hi, 0
	}
	gap, nearWeight, farWeight := s.d[far]-s.d[near], s.z[near]*s.z[near], s.z[far]*s.z[far]
	return near, far, lo, hi, modelRoot(constant, constant*gap+nearWeight+farWeight, nearWeight*gap, last)
}

// modelRoot returns the root of cx² − ax + b that lies between the two poles of
// a model, or, for the last root, beyond them.
func modelRoot(c, a, b float64, last bool) float64 {
	root := math.Sqrt(math.Abs(a*a - 4*b*c))
	if last {
		root = -root
	}
	if a*root > 0 {
		return 2 * b / (a + root)
	}
	return (a - root) / (2 * c)
}

// bisect returns a point between two offsets of one sign. It halves their ratio
// of magnitudes, since a root can be very much closer to its pole than to the next.
func bisect(lo, hi float64) float64 {
	switch {
	case lo == 0 || hi == 0:
		return (lo + hi) / 16
	case lo < 2*hi && hi < 2*lo || lo > 2*hi && hi > 2*lo:
		return (lo + hi) / 2
	}
	return math.Copysign(math.Sqrt(lo*hi), lo)
}

// exactWeight returns, up to a common factor, entry j of the z for which the
// computed roots are exact: zⱼ² = Πᵢ(λᵢ − dⱼ) / Πᵢ≠ⱼ(dᵢ − dⱼ). Eigenvectors made from
// it are orthogonal however close the roots are (Gu and Eisenstat).
func (s *secular) exactWeight(j int) float64 {
	dj := s.d[j]
	square := (s.origin[j] - dj + s.offset[j]) *
		rootRatios(s.d[:j], s.origin[:j], s.offset[:j], dj) *
		rootRatios(s.d[j+1:], s.origin[j+1:], s.offset[j+1:], dj)
	return math.Copysign(math.Sqrt(square), s.z[j])
}

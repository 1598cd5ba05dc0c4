package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// secular is the equation f(λ) = 1/ρ + Σ zⱼ²/(dⱼ − λ) = 0 for the eigenvalues of
// D + ρzzᵀ, where d strictly ascends, ρ and z are positive, and ‖z‖ ≤ 1. Root i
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

// A search is the state of the iteration for one root. Each step solves a model
// of f that has a constant and the two poles next to the root, and matches f and
// f′. The nearer pole has its true weight, or, if that makes slow progress, the
// slope of all the poles on its side (Li, "Solving secular equations stably and
// efficiently").
type search struct {
	root, near, far int
	lo, t, hi       float64 // offsets from the nearer pole: a bracket, and the next point
	previous        float64 // f at the last point
	lumped          bool
}

// findRoots computes up to rootsPerTask roots, and reports whether all converged.
// The searches advance together, so that a vector kernel evaluates f for many at once.
func (s *secular) findRoots(from, to int) bool {
	if len(s.d) == 1 {
		s.origin[0], s.offset[0] = s.d[0], s.rho*s.z[0]*s.z[0]
		return true
	}
	var p probes
	var room [rootsPerTask]search
	active := room[:to-from]
	for k := range active {
		active[k] = s.begin(from + k)
	}
	for step := 0; step < rootSteps && len(active) > 0; step++ {
		left := 0
		for first := 0; first < len(active); first += probeCount {
			group := active[first:min(first+probeCount, len(active))]
			for k := range probeCount {
				r := &group[min(k, len(group)-1)]
				p.origin[k], p.offset[k] = s.d[r.near], r.t
			}
			poleTerms(s.d, s.z, &p, len(group))
			for k := range group {
				r := &group[k]
				if step == 0 {
					s.guess(r, 1/s.rho+p.sum[k])
				} else if s.advance(r, &p, k) {
					s.origin[r.root], s.offset[r.root] = s.d[r.near], r.t
					continue
				}
				if !(r.lo < r.t && r.t < r.hi) || step >= patientSteps && step%2 == 0 {
					r.t = bisect(r.lo, r.hi)
				}
				active[left] = *r
				left++
			}
		}
		active = active[:left]
	}
	return len(active) == 0
}

func (s *secular) isLast(r *search) bool { return r.root == len(s.d)-1 }

// begin starts the search for root i in the middle of its interval.
func (s *secular) begin(i int) search {
	r := search{root: i, near: i, far: i - 1, hi: s.rho * (1 + 16*dense.Roundoff)}
	if !s.isLast(&r) {
		r.far, r.hi = i+1, s.d[i+1]-s.d[i]
	}
	r.t = r.hi / 2
	return r
}

// guess learns from f in the middle which pole is the nearer, and takes a step
// in which all poles but the two are constant.
func (s *secular) guess(r *search, f float64) {
	gap, nearWeight, farWeight := s.d[r.far]-s.d[r.near], s.z[r.near]*s.z[r.near], s.z[r.far]*s.z[r.far]
	constant := f + nearWeight/r.t - farWeight/(gap-r.t)
	if f < 0 && !s.isLast(r) {
		r.near, r.far, r.lo, r.hi = r.far, r.near, -r.hi, 0
		gap, nearWeight, farWeight = -gap, farWeight, nearWeight
	}
	r.t = modelRoot(constant, constant*gap+nearWeight+farWeight, nearWeight*gap, s.isLast(r))
}

// advance takes a step from probe k, unless that is the root as far as rounding
// lets f tell, which it reports.
func (s *secular) advance(r *search, p *probes, k int) (found bool) {
	t, f, slope := r.t, 1/s.rho+p.sum[k], p.slope[k]
	noise := dense.Roundoff * (8*p.size[k] + 2/s.rho + math.Abs(t)*slope)
	if math.Abs(f) <= noise || t <= r.lo || t >= r.hi {
		return true
	}
	if f < 0 {
		r.lo = t
	} else {
		r.hi = t
	}
	if f*r.previous > 0 && 10*math.Abs(f) > math.Abs(r.previous) {
		r.lumped = !r.lumped
	}
	r.previous = f

	nearSlope := s.z[r.near] * s.z[r.near] / (t * t)
	if r.lumped && !s.isLast(r) {
		nearSlope = (slope - math.Copysign(1, t)*p.tilt[k]) / 2
	}
	gap := s.d[r.far] - s.d[r.near]
	toNear, toFar := -t, gap-t
	r.t += modelRoot(f-toFar*slope+gap*nearSlope, (toNear+toFar)*f-toNear*toFar*slope, toNear*toFar*f, s.isLast(r))
	return false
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
	return math.Sqrt((s.origin[j] - dj + s.offset[j]) *
		rootRatios(s.d[:j], s.origin[:j], s.offset[:j], dj) *
		rootRatios(s.d[j+1:], s.origin[j+1:], s.offset[j+1:], dj))
}

package boundary

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/sdp"
)

// An ending is how near a run is to its answer.
type ending struct {
	// share is the part of the tolerance on the gap that the margins take, and margin is the εₓ of that.
	share, margin float64
	// tried is the residual at the last try for an answer, and since is the step of the first.
	tried float64
	since int
	// goodSigma is σ at the first try. A margin without room leaves a residual that leads σ astray.
	goodSigma float64
	// seen says whether X, and S, have been strictly feasible at any try. A side that has not, for long,
	// is flat: it is taken to have no interior, and gets no margin.
	seen, flat [2]bool
	refusals   int
	// distances has, for each iteration, the least so far of the logarithm of the residual over what is needed.
	distances []float64
}

const (
	firstShare = 0.7
	// An answer is tried whenever the residual has fallen by the factor retry.
	retry = 0.7
	// After its first try, a run waits for the margins to take effect for half as many steps again, and grace more.
	grace = 4 * round
	// Without an interior, small residuals can belong to a wrong value. Those of an ill-posed problem fall
	// ever more slowly, so a flat side must come so many times within the tolerance.
	unproved = 100
	// mostRefusals is how many answers may prove too poor.
	mostRefusals = 8
)

// setMargins sets εₓ = σεₛ, so that the gap that they make, εₓ·tr S + εₛ·tr X, is their share.
func (r *run) setMargins() {
	size := 1 + math.Abs(dense.Dot(r.c, r.x)) + math.Abs(dense.Dot(r.b, r.y))
	traces := dot(r.identity, r.s) + dot(r.identity, r.x)/r.sigma
	gap := r.share * r.Tolerance * size
	r.margin = gap / max(traces, 10*math.Sqrt(gap*float64(1+r.cone.Degree())/r.sigma)) // keeps the term in εₓεₛ small
	r.margins = [2]float64{r.margin, r.margin / r.sigma}
	for side, flat := range r.flat {
		if flat {
			r.margins[side] = 0
		}
	}
}

// reach is the residual under which an answer is worth a try. It exceeds what the margins alone
// can leave, on a problem that has no room for them.
func (r *run) reach() float64 { return 2 * r.margin * math.Sqrt(float64(r.cone.Degree())) }

// waiting reports whether the run is within reach, and has yet to see room for its margins.
func (r *run) waiting() bool {
	return r.since > 0 && (!r.seen[0] && !r.flat[0] || !r.seen[1] && !r.flat[1])
}

// finish tries for an answer, if the time has come.
func (r *run) finish() {
	residual := r.residual()
	near := r.since > 0 || residual <= r.reach() || r.progress.Errors.Max() <= r.Tolerance
	if !near || residual > retry*r.tried && r.steps%round != 0 {
		return
	}
	if r.tried = residual; r.since == 0 {
		r.since, r.goodSigma = r.steps, r.sigma
	}
	inside := r.polish()
	r.seen = [2]bool{r.seen[0] || inside[0], r.seen[1] || inside[1]}
	if r.waiting() && r.steps > r.since+r.since/2+grace {
		side := 0 // one at a time, since the residual that stays can keep both outside
		if r.seen[0] || r.flat[0] || !r.seen[1] && !r.flat[1] && r.sigma > r.goodSigma {
			side = 1
		}
		r.flat[side], r.since = true, r.steps
		r.join(r.goodSigma)
		r.remargin()
	}
	if !inside[0] && !r.flat[0] || !inside[1] && !r.flat[1] {
		return
	}
	errors := r.problem.InteriorErrors(r.progress.Point)
	if r.flat != [2]bool{} && unproved*max(errors[0], errors[2]) > r.Tolerance {
		return
	}
	merit := errors.Max()
	if merit <= r.Tolerance && r.settings.Judge != nil {
		merit = r.settings.Judge.Error(r.progress.Point)
	}
	switch r.refusals++; {
	case merit <= r.Tolerance:
		r.report(errors)
		r.Stop(sdp.Optimal, dimacs.Met)
	case r.refusals > mostRefusals:
		r.Stop(sdp.Inaccurate, "the boundary-point method has converged, but not to a good answer")
	default: // the gap is too wide, perhaps only in the judge's units
		r.share *= max(firstShare*r.Tolerance/merit, 1e-2)
		r.remargin()
	}
}

// remargin goes on with other margins.
func (r *run) remargin() {
	r.setMargins()
	r.restart()
	r.distances = nil
}

// polish makes the run's point the iterate, with each side moved onto its equations if it then
// stays inside the cone. It reports which do.
func (r *run) polish() (inside [2]bool) {
	point, moved := r.progress.Point, r.scratch
	r.feasibleX(point.X, moved)
	if inside[0] = r.tester.Definite(point.X); !inside[0] {
		r.write(point.X, r.x, r.margins[0])
	}
	copy(point.Y, r.y)
	copy(moved, r.c)
	r.adjoint(-1, r.y, moved)
	r.write(point.S, moved, 0)
	definite.ClearFree(point.S)
	if inside[1] = r.tester.Definite(point.S); !inside[1] {
		r.write(point.S, r.s, r.margins[1])
	}
	return inside
}

const (
	// A run with a budget ends when it expects to need more than overrun times that, or within the
	// budget, more than hopeless times.
	overrun, hopeless = 3, 12
	// It is judged once it has had leastRounds and the share trial of its budget, and a run without
	// one after stallRounds.
	leastRounds, trial, stallRounds = 3, 0.2, 50
)

// forecast ends a run that will not arrive, at the rate of the later half of its iterations.
func (r *run) forecast(worst float64) {
	const inward = 8 // how far inside its reach the residual is when an answer is found
	distance := math.Log(inward * r.residual() / r.reach())
	if r.flat != [2]bool{} {
		distance += math.Log(unproved)
	}
	if n := len(r.distances); n > 0 {
		distance = min(distance, r.distances[n-1])
	}
	r.distances = append(r.distances, distance)
	n, steps := len(r.distances), float64(r.steps)
	half, end := n/2, steps
	if distance > 0 && half > 0 {
		end += distance / (r.distances[n-1-half] - distance) * float64(half*round)
	}
	switch {
	case steps >= r.budget && end > overrun*r.budget, n >= leastRounds && steps >= trial*r.budget && end > hopeless*r.budget,
		n >= stallRounds && end > hopeless*rounds*round:
		r.Stop(sdp.Inaccurate, fmt.Sprintf("the boundary-point method converges too slowly, at an error of %.1e", worst))
	}
}

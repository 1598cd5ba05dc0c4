package boundary

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// An ending is how near a run is to its answer.
type ending struct {
	// share is the part of the tolerance on the gap that the margins take, and margin is the εₓ of that.
	share, margin float64
	// tried is the residual at the last try for an answer, and since is the step of the first.
	tried float64
	since int
	// inside says whether X, and S, were strictly feasible at that try. A side that is flat seems never to be.
	inside, flat [2]bool
	// distances has, for each iteration, the least so far of the logarithm of the residual over what is needed.
	distances []float64
}

const (
	firstShare = 0.7
	// An answer is tried whenever the residual has fallen by the factor retry.
	retry = 0.7
	// After its first try, a run waits for the margins to take effect for half as many steps again, and grace more.
	grace = 3 * round
)

// setMargins sets εₓ = σεₛ, so that the gap that they make, εₓ·tr S + εₛ·tr X, is their share.
func (r *run) setMargins() {
	size := 1 + math.Abs(dense.Dot(r.c, r.x)) + math.Abs(dense.Dot(r.b, r.y))
	traces := dot(r.identity, r.s) + dot(r.identity, r.x)/r.sigma
	r.margin = r.share * r.Tolerance * size / max(traces, 1/math.Sqrt(r.sigma))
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

// finish tries for an answer, if the time has come.
func (r *run) finish() {
	residual := r.residual()
	if residual > r.reach() && r.since == 0 && !(r.progress.Errors.Max() <= r.Tolerance) || residual > retry*r.tried && r.steps%round != 0 {
		return
	}
	if r.tried = residual; r.since == 0 {
		r.since = r.steps
	}
	r.polish()
	patient := r.steps <= r.since+r.since/2+grace
	if r.inside != [2]bool{true, true} && patient {
		return
	}
	if flat := [2]bool{!r.inside[0] || r.flat[0], !r.inside[1] || r.flat[1]}; flat != r.flat {
		if r.budget < math.Inf(1) {
			r.Stop(sdp.Inaccurate, "the boundary-point method finds no strictly feasible point")
		}
		r.flat = flat
		r.setMargins()
		r.restart()
	}
	errors := r.problem.InteriorErrors(r.progress.Point)
	merit := errors.Max()
	if merit <= r.Tolerance && r.settings.Judge != nil {
		merit = r.settings.Judge.Error(r.progress.Point)
	}
	if merit <= r.Tolerance {
		r.report(errors)
		r.Stop(sdp.Optimal, "all six errors are within the tolerance")
	} else if r.inside == [2]bool{true, true} { // only the gap is at fault, perhaps in the judge's units
		r.share *= max(firstShare*r.Tolerance/merit, 1e-2)
		r.since, r.tried, r.distances = 0, math.Inf(1), nil
		r.setMargins()
		r.restart()
	}
}

// polish makes the run's point the iterate, with each side moved onto its equations if it then
// stays inside the cone.
func (r *run) polish() {
	point, moved := r.progress.Point, r.scratch
	r.feasibleX(point.X, moved)
	if r.inside[0] = r.tester.Definite(point.X); !r.inside[0] {
		r.write(point.X, r.x, r.margins[0])
	}
	copy(point.Y, r.y)
	copy(moved, r.c)
	r.adjoint(-1, r.y, moved)
	r.write(point.S, moved, 0)
	definite.ClearFree(point.S)
	if r.inside[1] = r.tester.Definite(point.S); !r.inside[1] {
		r.write(point.S, r.s, r.margins[1])
	}
}

const (
	// A run with a budget ends when it expects to need more than overrun times that, or within the
	// budget, more than hopeless times.
	overrun, hopeless = 3, 12
	// It is judged from iteration leastRounds on, and a run without one from stallRounds on.
	leastRounds, stallRounds = 3, 50
)

// forecast ends a run that will not arrive, at the rate of the later half of its iterations.
func (r *run) forecast(worst float64) {
	const inward = 8 // how far inside its reach the residual is when an answer is found
	distance := math.Log(inward * r.residual() / r.reach())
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
	case steps >= r.budget && end > overrun*r.budget, n >= leastRounds && end > hopeless*r.budget,
		n >= stallRounds && end > hopeless*rounds*round:
		r.Stop(sdp.Inaccurate, fmt.Sprintf("the boundary-point method converges too slowly, at an error of %.1e", worst))
	}
}

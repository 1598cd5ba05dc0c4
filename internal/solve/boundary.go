package solve

import (
	"math"

	"github.com/conepath/conepath/internal/method/boundary"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// offerBoundary offers the boundary-point method, which goes through the ordinary attempt.
func offerBoundary(j *job, plan *presolve.Plan, rival float64) (offer, bool) {
	if j.wantsDigits() || j.tight(rival) {
		return offer{}, false
	}
	// The loop's estimate is for more iterations than such problems take, and it gains more from threads.
	const gain = 2
	p := plan.Split.Problem
	work := boundary.Work(p)
	if gain*work > j.loopWork {
		return offer{}, false
	}
	bytes := float64(boundary.Method{}.Memory(p, j.Settings)) + ownBytes(j.Given) - dataBytes(j.Given)
	return offer{approach: sdp.BoundaryPoint, work: work, bytes: bytes, attempt: j.boundaryAttempt}, true
}

func (j *job) boundaryAttempt(s setup, before record, budget float64) (outcome, error) {
	own := *j
	own.Method = boundary.Method{Budget: budget}
	o, err := own.attempt(s, before)
	o.reduced = nil // the next approach may well repeat the reductions
	failed := o.Status == sdp.Inaccurate || o.Status == sdp.NumericalFailure || infeasible(o.Status) && o.Evidence == sdp.Evidence{}
	if failed && budget < math.Inf(1) { // and nothing of this run is to colour it
		lost := pointless(sdp.Inaccurate, o.Message)
		lost.Iterations = o.Iterations
		return lost, err
	}
	return o, err
}

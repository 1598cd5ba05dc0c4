package solve

import (
	"math"

	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// double is the number of decimal digits of a float64.
const double = 16

// finest is the least tolerance that float64 can be expected to meet.
const finest = 1e-11

// wantsDigits reports whether the user has asked for more than float64 can be expected to give.
// A centre is never sought so, since exact presolve would leave it for the boundary. But it is tested.
func (j *job) wantsDigits() bool {
	x, s := j.centres()
	return !x && !s && (j.Precision > double || j.Precision == 0 && j.Tolerance < finest)
}

// The budgets of work in wide numbers, in the units of [zoom.Cost], which are about a
// nanosecond each. They are counts, so that a solve repeats.
const (
	// confirming is for a small problem whose answer lacks evidence, but passes every guard.
	confirming = 2e8
	// solving is for a problem with no answer yet. It also gets some times the work that
	// float64 has taken: few as a rule, and many if the user wants the digits.
	solving, few, many = 1e10, 4, 1000
	// A climb is begun only if the budget and the memory have room for leastStages.
	leastStages = 3
	// smallWork bounds the dense work of a stage on a small problem.
	smallWork = 3e7
)

// small reports whether float64 takes no more than some milliseconds on the problem.
func small(plan *presolve.Plan) bool {
	p := plan.Split.Problem
	m := float64(len(p.A))
	entries, products := sizes(p)
	return m*(2*products+m*entries/2) <= smallWork
}

// sizes returns the entries of an element of the cone, and the work in a product of two.
func sizes(p *sdp.Problem) (entries, products float64) {
	for _, b := range p.Cone {
		n := float64(b.Len())
		entries, products = entries+n, products+n*n/float64(b.Order)
	}
	return entries, products
}

// budget returns the work that is left for wide numbers.
func (j *job) budget(r record, p *sdp.Problem) float64 {
	const flopsPerUnit = 30
	m := float64(len(p.A))
	_, products := sizes(p)
	spent := float64(max(r.floatIterations, 15)) * (m*m*m/3 + 10*products) / flopsPerUnit
	switch {
	case j.Precision > double:
		return math.Inf(1)
	case j.Precision != 0:
		return 0
	case j.wantsDigits(): // the only case that is asked before any attempt
		return solving + many*spent - r.work
	case j.Tolerance < finest && !r.best.claims(): // a centre, with no claim to test
		return 0
	}
	switch brisk, isBrisk := j.briskBudget(r); {
	case isBrisk:
		return brisk
	case j.rank(r, r.best) != plausible:
		return solving + few*spent - r.work
	case small(r.last.setup.plan):
		return confirming - r.work
	}
	return 0
}

// affords reports whether the budget has room for a run on p in wide numbers.
func (j *job) affords(r record, plan *presolve.Plan, p *sdp.Problem) bool {
	settings, budget := j.Settings, j.budget(r, p)
	if budget <= 0 {
		return false
	}
	settings.MaxMemory = j.wideRoom(plan)
	return leastStages*zoom.Cost(inDigits(plan, p), j.Method, settings, 32) <= min(budget, math.MaxFloat64) && j.suits()
}

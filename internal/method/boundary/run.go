package boundary

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

// A run is the state of [Method.Run].
type run struct {
	driver.Books
	*iterate
	problem  *sdp.Problem
	settings sdp.Settings
	tester   definite.Tester
	scratch  []float64

	budget float64 // in steps
	// imbalance sums the logarithm of the primal over the dual residual, since σ was last considered.
	imbalance, firstSigma float64

	ending
	drift
	progress sdp.Progress
	result   sdp.Result // a certificate
}

func newRun(s *space, p *sdp.Problem, settings sdp.Settings, history int) *run {
	return &run{
		iterate: newIterate(newProjector(s), s, newAccelerator(s.engine, len(s.c), history)),
		problem: p, settings: settings, tester: definite.Tester{Engine: s.engine}, scratch: s.vector(),
		ending:   ending{share: firstShare, tried: math.Inf(1)},
		progress: sdp.Progress{Point: sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Zero()}},
	}
}

// begin starts from the settings' point, or from zero. The first σ is the size of X over that of S:
// those of the start, or the least that the equations allow.
func (r *run) begin() {
	r.measure()
	sigma := r.primal / max(r.dual, 1e-3*dense.Norm(r.c)) // the constraints may span C
	if start := r.settings.Start; start != nil {
		r.read(r.x, start.X)
		r.read(r.s, start.S)
		sigma = dense.Norm(r.x) / dense.Norm(r.s)
	}
	if !(sigma > 0 && dense.Finite(sigma)) {
		sigma = 1
	}
	if r.join(sigma); r.settings.Start != nil {
		if err := r.split(0); err != nil {
			r.Fail(err)
		}
	}
	r.firstSigma = sigma
	r.restart()
	r.report(r.rough())
}

const (
	// Every period steps σ moves by the ratio of the two residuals, to the power damping. A change
	// costs the accelerator its history, so it is by a factor from leastChange to mostChange, or none.
	period, damping         = round / 2, 0.7
	leastChange, mostChange = 1.5, 4
	// σ stays within the factor farthest of its first value, which it would leave for good on an infeasible problem.
	farthest = 1e8
)

// balance keeps the two terms of the residual level, as a larger σ helps the dual one.
func (r *run) balance() {
	r.imbalance += math.Log(r.primal / (r.sigma * r.dual))
	if r.steps%period != 0 {
		return
	}
	change := math.Exp(-damping * r.imbalance / period)
	change = min(max(change, r.firstSigma/r.sigma/farthest), r.firstSigma/r.sigma*farthest)
	if change > leastChange || change < 1/leastChange {
		r.join(r.sigma * min(max(change, 1.0/mostChange), mostChange))
		r.setMargins()
		r.restart()
	}
	r.imbalance, r.least = 0, r.residual()
}

// review ends the run if it should end at this step, and reports it if that completes an iteration.
func (r *run) review() {
	if r.finish(); r.Ended() || r.steps%round != 0 {
		return
	}
	errors := r.rough()
	if r.report(errors); !dense.Finite(errors.Max()) {
		r.Stop(sdp.NumericalFailure, "the iterate is no longer finite")
	}
	r.certify()
	r.forecast(errors.Max())
	r.Enforce(r.progress.Iteration)
}

// rough makes the iterate the run's point, and returns its errors.
func (r *run) rough() sdp.Errors {
	point := r.progress.Point
	r.write(point.X, r.x, r.margins[0])
	r.write(point.S, r.s, r.margins[1])
	copy(point.Y, r.y)
	return r.problem.InteriorErrors(point)
}

// report shows the run's point to the observer.
func (r *run) report(errors sdp.Errors) {
	p := &r.progress
	p.Iteration, p.Errors, p.Elapsed = (r.steps+round-1)/round, errors, r.Elapsed()
	p.PrimalObjective, p.DualObjective = r.problem.Objectives(p.Point)
	if p.Gap = p.Point.X.Dot(p.Point.S) / float64(max(1, r.cone.Degree())); r.steps > 0 {
		p.PrimalStep, p.DualStep = 1, 1
	}
	if r.settings.Observer != nil {
		r.settings.Observer(*p)
	}
}

// conclude returns the result of a run that has ended. Without an answer it has the last
// point that was reported, since an interrupted step leaves none.
func (r *run) conclude() sdp.Result {
	result := r.result
	if result.Point.X == nil {
		result.Point = r.progress.Point
		result.Errors = r.problem.InteriorErrors(result.Point)
		result.PrimalObjective, result.DualObjective = r.problem.Objectives(result.Point)
	}
	result.Status, result.Message = r.Status, r.Message
	result.Iterations, result.Elapsed, result.Kernel = r.progress.Iteration, r.Elapsed(), dense.Kernel()
	return result
}

package predcorr

import (
	"context"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// Modified is the method of section 5, whose corrector solves with the
// predictor's matrix.
type Modified struct {
	// Alpha, in (0, 1), is the predictor's step. Zero means 1/(20√n), the longest
	// that Theorem 17 allows.
	Alpha float64
	// Beta, in (0, 1), is the opening of the neighbourhood. Zero means 0.1.
	Beta  float64
	Schur Schur
}

// Run implements [sdp.Method].
func (m Modified) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	return Method(m).follow(ctx, p, settings, theorem17, iteration.modified)
}

// modified takes steps 1 and 2'.
func (it iteration) modified(system *newton.System) (sdp.Point, error) {
	arc, err := newArc(system)
	if err != nil {
		return sdp.Point{}, err
	}
	next := arc.at(it.alpha)
	it.run.Took(0, it.alpha, it.alpha)
	return next, it.run.Within(it.hood, next)
}

// Practical is the method of section 6.1, which is [Modified] with the longest
// step that repeated halving finds.
type Practical struct {
	// Beta, in (0, 1), is the opening of the neighbourhood. Zero means 0.1, as in
	// Theorem 19.
	Beta  float64
	Schur Schur
}

// Run implements [sdp.Method].
func (m Practical) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	return Method{Beta: m.Beta, Schur: m.Schur}.follow(ctx, p, settings, theorem17, iteration.halving)
}

const (
	// firstTrial is step 2″'s fraction of the way to the boundary.
	firstTrial = 0.99
	// lastTrial is the fraction of Theorem 17's step at which halving gives up.
	// With the paper's direction and β, only rounding takes it below a half.
	lastTrial = 0x1p-10
)

// halving takes steps 1' to 6'. The paper stops if the predictor can take a full
// step, which is optimal. That point is on the boundary, so here the step is cut
// like any other.
func (it iteration) halving(system *newton.System) (sdp.Point, error) {
	arc, err := newArc(system)
	if err != nil {
		return sdp.Point{}, err
	}
	for alpha := firstTrial * min(1, arc.predictor.Boundary()); ; alpha /= 2 {
		next := arc.at(alpha)
		if err := it.run.Within(it.hood, next); err == nil || !(alpha > lastTrial*it.alpha) {
			it.run.Took(0, alpha, alpha)
			return next, err
		}
	}
}

// An arc is the corrected point (14) as a function of the predictor's step α.
//
// At the predicted point the right-hand side of (13) is
//
//	t̄I − X̄S̄ = (1−α)(tI − XS) − α²ΔXΔS,
//
// so the corrector is a sum of two directions that do not depend on α. Hence the
// O(n²) operations for each further corrector in the proof of Corollary 21. For
// another map ΔXΔS is ½Φ″, and the equation holds to second order.
type arc struct {
	predictor            driver.Line
	centering, curvature sdp.Point
}

func newArc(system *newton.System) (arc, error) {
	predictor, err := driver.Toward(system, 0)
	if err != nil {
		return arc{}, err
	}
	centering, err := driver.Toward(system, 1)
	if err != nil {
		return arc{}, err
	}
	curvature, err := predictor.Curvature()
	return arc{predictor, centering.Direction, curvature.Direction}, err
}

func (a arc) at(alpha float64) sdp.Point {
	return a.predictor.At(alpha).Step(1-alpha, a.centering).Step(alpha*alpha, a.curvature)
}

// arcPoints is the room, in points, for the two further directions of an [arc], each
// held in two forms, and for their sum.
const arcPoints = 6

// Memory implements [sdp.MemoryEstimator]. It leaves out the Schur matrix if that is
// never formed. The factor of AAᵀ that takes its place must fit in what the limit leaves.
func (m Method) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	defaults := driver.Defaults{Scaling: scaling.HKM()}
	if m.Schur != Cholesky {
		defaults.Iterative = new(matrixFree).conjugateGradients
	}
	return driver.Memory(p, settings, defaults, arcPoints)
}

// Memory is as for [Method.Memory].
func (m Modified) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method(m).Memory(p, settings)
}

// Memory is as for [Method.Memory].
func (m Practical) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return Method{Schur: m.Schur}.Memory(p, settings)
}

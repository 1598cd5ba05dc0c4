package predcorr

import (
	"cmp"
	"context"
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// A theorem gives the constants for which an iteration is proven to stay in the
// neighbourhood: α ≤ 1/(divisor·√n), and β.
type theorem struct{ divisor, beta float64 }

var (
	theorem12 = theorem{divisor: 8, beta: 0.4}
	theorem17 = theorem{divisor: 20, beta: 0.1}
)

// Method is the predictor-corrector method of section 2.
type Method struct {
	// Alpha, in (0, 1), is the predictor's step. Zero means 1/(8√n), the longest
	// that Theorem 12 allows.
	Alpha float64
	// Beta, in (0, 1), is the opening of the neighbourhood. Zero means 0.4.
	Beta  float64
	Schur Schur
}

// Run implements [sdp.Method].
func (m Method) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	return m.follow(ctx, p, settings, theorem12, iteration.refactoring)
}

// refactoring takes steps 1 and 2.
func (it iteration) refactoring(system *newton.System) (sdp.Point, error) {
	predictor, err := driver.Toward(system, 0) // (7)
	if err != nil {
		return sdp.Point{}, err
	}
	predicted, err := it.run.Solver.At(predictor.At(it.alpha)) // (8)
	if err != nil {
		return sdp.Point{}, err
	}
	corrector, err := driver.Toward(predicted, 1) // (9)
	if err != nil {
		return sdp.Point{}, err
	}
	next := corrector.At(1) // (10)
	it.run.Took(0, it.alpha, it.alpha)
	return next, it.run.Within(it.hood, next)
}

// An iteration holds what the three methods need to take a step.
type iteration struct {
	run   *driver.Run
	alpha float64
	hood  theory.Narrow
}

// follow is step 0 and the loop of step 3. Constants that m leaves at zero are
// those of the theorem.
func (m Method) follow(ctx context.Context, p *sdp.Problem, settings sdp.Settings, proven theorem,
	step func(iteration, *newton.System) (sdp.Point, error),
) (sdp.Result, error) {
	if err := p.Validate(); err != nil {
		return sdp.Result{}, err
	}
	it := iteration{
		alpha: cmp.Or(m.Alpha, 1/(proven.divisor*math.Sqrt(float64(p.Cone.Degree())))),
		hood:  theory.Narrow{Gamma: cmp.Or(m.Beta, proven.beta)},
	}
	if err := cmp.Or(driver.Fraction("α", it.alpha), driver.Fraction("β", it.hood.Gamma)); err != nil {
		return sdp.Result{}, err
	}
	iterative, err := m.Schur.iterative(ctx, p, settings, func() sdp.Point { return it.run.System().Point() })
	if err != nil {
		return sdp.Result{}, err
	}
	it.run, err = driver.Begin(ctx, p, settings, driver.Defaults{
		Scaling: scaling.HKM(), Iterative: iterative,
		Iterations: driver.StepsAtRate(it.alpha), Curvature: proven == theorem17,
	})
	if err != nil {
		return sdp.Result{}, err
	}
	defer it.run.Close()
	it.run.Follow(it.run.Products(), it.hood, func(system *newton.System) (sdp.Point, error) {
		return step(it, system)
	})
	return it.run.Result()
}

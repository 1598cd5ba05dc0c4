package sdlcp

import (
	"cmp"
	"context"
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

// The paper leaves its constants open. A smaller σ seems bolder, but the step that
// Theorem 3.1 guarantees is proportional to γσ, and in practice so is the real one.
const (
	defaultGamma = 0.9
	defaultSigma = 0.3
)

// A Method is the paper's Algorithm I. Its iterates stay in the neighbourhood
//
//	N(μ, γ) = { ‖X^½SX^½ − μI‖₂ ≤ γμ }
//
// of a parameter μ that a step of length α multiplies by 1 − α + σα. With another
// map or scaling, Φ at the scaled pair takes the place of X^½SX^½.
// The zero value is the default.
type Method struct {
	// Gamma is the width γ of the neighbourhood, in (0, 1). Zero means 0.9.
	Gamma float64
	// Sigma is the share σ of μ that each step aims at, in (0, 1). Zero means 0.3.
	Sigma float64
}

// Solve runs the default [Method].
func Solve(ctx context.Context, p *Problem, settings Settings) (Result, error) {
	return Method{}.Run(ctx, p, settings)
}

// Run follows the central path of p until the [Errors] are within the tolerance.
// Bad input is an error; the outcome of a run is the status of its result.
func (m Method) Run(ctx context.Context, p *Problem, settings Settings) (Result, error) {
	gamma, sigma := cmp.Or(m.Gamma, defaultGamma), cmp.Or(m.Sigma, defaultSigma)
	if err := cmp.Or(driver.Fraction("γ", gamma), driver.Fraction("σ", sigma)); err != nil {
		return Result{}, err
	}
	run, err := begin(ctx, p, settings)
	if err != nil {
		return Result{}, err
	}
	defer run.close()

	z, mu := run.center(gamma)
	for run.proceed(z, mu) {
		d, err := run.system.solve(run.framework, z, sigma*mu) // step 1: system (4)
		if err != nil {
			run.Fail(err)
			break
		}
		muAt := func(alpha float64) float64 { return (1 - alpha + sigma*alpha) * mu } // (6)
		alpha := driver.FirstExit(func(alpha float64) float64 {                       // step 2
			return gamma - run.distance(z.step(alpha, d), muAt(alpha))
		}, 1)
		if run.Enforce(run.now.Iteration); alpha == 0 || run.Ended() {
			run.Stop(sdp.Inaccurate, "no step stays in the neighbourhood of the central path")
			break
		}
		z, mu = z.step(alpha, d), muAt(alpha) // step 3
		run.took(alpha)
	}
	return run.result(), nil
}

// distance returns ‖Φ − μI‖₂/μ at the scaled pair, and +Inf outside the cone.
func (r *run) distance(z Pair, mu float64) float64 {
	spectrum, err := r.framework.Spectrum(z.X, z.S)
	if err != nil {
		return math.Inf(1)
	}
	return spread(spectrum, mu)
}

// spread returns max |λ − μ|/μ over an ascending spectrum.
func spread(spectrum []float64, mu float64) float64 {
	return max(mu-spectrum[0], spectrum[len(spectrum)-1]-mu) / mu
}

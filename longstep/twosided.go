package longstep

import (
	"cmp"
	"context"
	"fmt"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// defaultUpper lets an eigenvalue rise to 10μ, as the default γ lets it fall to μ/10.
const defaultUpper = 9

// TwoSided is the long-step method of Monteiro, "Primal-dual path-following
// algorithms for semidefinite programming", section 5. Every iterate is strictly
// feasible and lies in N(γ,Γ), where (1−γ)μ ≤ λᵢ(Φ) ≤ (1+Γ)μ. A start that is not
// so is centred first, which fails on a problem with no interior.
//
// The default direction is the paper's (3), which is [centralmap.AHO] on
// [scaling.DualHKM]. For it, as for every built-in map on its set, the λᵢ(Φ) are
// the paper's λᵢ(XS).
type TwoSided struct {
	// Gamma, in (0, 1), is γ. Zero means 0.9.
	Gamma float64
	// Upper is Γ, which is at least γ and may be +Inf. Zero means 9.
	Upper float64
	// Sigma, in (0, 1), is the centring parameter σ. Zero means 0.3.
	Sigma float64
	// Operator, such as a Kojima–Shindoh–Hara direction from package shortstep,
	// takes the place of a map and a scaling.
	Operator newton.Operator
}

// Memory implements [sdp.MemoryEstimator].
func (m TwoSided) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return driver.Memory(p, settings, driver.Defaults{Scaling: scaling.DualHKM(), Operator: m.Operator}, 0)
}

// Run implements [sdp.Method].
func (m TwoSided) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	hood := theory.TwoSided{Gamma: cmp.Or(m.Gamma, defaultGamma), Upper: cmp.Or(m.Upper, defaultUpper)}
	sigma := cmp.Or(m.Sigma, defaultSigma)
	if err := cmp.Or(driver.Fraction("γ", hood.Gamma), driver.Fraction("σ", sigma), driver.OneDirection(m.Operator, settings)); err != nil {
		return sdp.Result{}, err
	}
	if !(hood.Upper >= hood.Gamma) {
		return sdp.Result{}, fmt.Errorf("the upper opening Γ is %g, and must be at least γ = %g", hood.Upper, hood.Gamma)
	}
	run, err := driver.Begin(ctx, p, settings, driver.Defaults{
		Scaling: scaling.DualHKM(), Operator: m.Operator,
		Iterations: driver.CenteringSteps + longSteps,
	})
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	framework := theory.Framework{Map: run.Map, Scaling: run.Scaling}
	run.Follow(framework, hood, func(system *newton.System) (sdp.Point, error) {
		line, err := driver.Newton(system, centered(sigma*system.Mu())) // (3) to (5)
		if err != nil {
			return sdp.Point{}, err
		}
		alpha, err := line.Exit(framework, hood, 1) // (36)
		if err != nil {
			return sdp.Point{}, err
		}
		run.Took(sigma, alpha, alpha)
		return line.At(alpha), nil
	})
	return run.Result()
}

package longstep

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

const (
	// The papers suggest no values. A smaller σ blocks the steps, and takes more of them.
	defaultGamma = 0.9
	defaultSigma = 0.3
	// longSteps is the default limit on the steps of the two feasible methods.
	// They take some tens, and their proven bounds are far too large to serve.
	longSteps = 1000
)

// LongStep is the feasible long-step algorithm of Burer and Monteiro, section
// 2.4. Every iterate is strictly feasible and lies in N₋∞(γ), where
// λmin Φ ≥ (1−γ)μ. A start that is not so is centred first, which fails on a
// problem with no interior.
//
// The default direction is that of [centralmap.AHO] on [scaling.Commuting].
type LongStep struct {
	// Gamma, in (0, 1), is the opening γ of the neighbourhood. Zero means 0.9.
	Gamma float64
	// Sigma, in (0, 1), is the centring parameter σ. Zero means 0.3.
	Sigma float64
	// L, above 1, ends the run once μ ≤ 2⁻ᴸμ₀, as [sdp.Inaccurate] if the
	// tolerance is not yet met. Zero leaves the end to the tolerance.
	L float64
}

// Memory implements [sdp.MemoryEstimator].
func (m LongStep) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return driver.Memory(p, settings, driver.Defaults{Scaling: scaling.Commuting()}, 0)
}

// Takes implements [sdp.ConeTaker].
func (LongStep) Takes(kind cone.Kind, settings sdp.Settings) bool {
	return driver.Takes(kind, settings, driver.Defaults{Scaling: scaling.Commuting()})
}

// Run implements [sdp.Method].
func (m LongStep) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	gamma, sigma := cmp.Or(m.Gamma, defaultGamma), cmp.Or(m.Sigma, defaultSigma)
	if err := cmp.Or(driver.Fraction("γ", gamma), driver.Fraction("σ", sigma)); err != nil {
		return sdp.Result{}, err
	}
	if m.L != 0 && !(m.L > 1) {
		return sdp.Result{}, fmt.Errorf("the constant L is %g, and must exceed 1", m.L)
	}
	run, err := driver.Begin(ctx, p, settings, driver.Defaults{
		Scaling: scaling.Commuting(), Iterations: driver.CenteringSteps + longSteps, AnyKind: true,
	})
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	framework, hood := theory.Framework{Map: run.Map, Scaling: run.Scaling}, theory.Wide{Gamma: gamma}
	mu0 := 0.0
	run.Follow(framework, hood, func(system *newton.System) (sdp.Point, error) {
		mu := system.Mu() // steps 1 and 2: scale into C₀
		if mu0 = cmp.Or(mu0, mu); m.L != 0 && mu <= math.Exp2(-m.L)*mu0 {
			run.StopAtLast(sdp.Inaccurate, fmt.Sprintf("μ has fallen by 2^-L with L = %g, short of the tolerance", m.L))
			return system.Point(), nil
		}
		line, err := driver.Newton(system, centered(sigma*mu)) // step 3
		if err != nil {
			return sdp.Point{}, err
		}
		alpha, err := line.LeastMu(framework, hood) // step 4: up to α̂, which may exceed 1
		if err != nil {
			return sdp.Point{}, err
		}
		run.Took(sigma, alpha, alpha)
		return line.At(alpha), nil // step 5
	})
	return run.Result()
}

// centered returns the target H = νI − Φ. The papers take the residuals to be zero.
// Here they are rounding errors, which would otherwise add up from step to step.
func centered(nu float64) newton.Target { return newton.Target{Nu: nu, Phi: 1, Residual: 1} }

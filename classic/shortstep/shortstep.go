package shortstep

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// The constants that the paper gives after Theorem 4.1.
const defaultGamma, defaultDelta = 0.3, 0.3

// Method is the short-step method. Every iterate is strictly feasible and lies in
// N_F(γ), where ‖X^½SX^½ − μI‖ ≤ γμ with μ = X•S/n. A start that is not so is
// centred first, which fails on a problem with no interior.
//
// The default direction is the paper's (3), which is [centralmap.AHO] on
// [scaling.DualHKM]. Any other aims at the same point XS = σμI. Theorem 4.1 does
// not speak for it, and the run stops if a step leaves the neighbourhood.
type Method struct {
	// Gamma is the opening γ of the neighbourhood, and Delta the δ of
	// σ = 1 − δ/√n. Zero means 0.3. They must meet Theorem 4.1's condition
	//
	//	(γ² + δ²) / (2(1−γ)²(1 − δ/√n)) ≤ γ ≤ ½.
	Gamma, Delta float64
	// Operator, such as one from [KSH], takes the place of a map and a scaling.
	Operator newton.Operator
}

// Memory implements [sdp.MemoryEstimator].
func (m Method) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return driver.Memory(p, settings, driver.Defaults{Scaling: scaling.DualHKM(), Operator: m.Operator}, 0)
}

// Run implements [sdp.Method].
func (m Method) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	if err := cmp.Or(p.Validate(), driver.OneDirection(m.Operator, settings)); err != nil {
		return sdp.Result{}, err
	}
	hood := theory.Narrow{Gamma: cmp.Or(m.Gamma, defaultGamma)}
	sigma, err := centering(hood.Gamma, cmp.Or(m.Delta, defaultDelta), p.Cone.Degree())
	if err != nil {
		return sdp.Result{}, err
	}
	run, err := driver.Begin(ctx, p, settings, driver.Defaults{
		Scaling: scaling.DualHKM(), Operator: m.Operator,
		Iterations: driver.StepsAtRate(1 - sigma),
	})
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	run.Follow(run.Products(), hood, func(system *newton.System) (sdp.Point, error) {
		line, err := driver.Toward(system, sigma)
		if err != nil {
			return sdp.Point{}, err
		}
		next := line.At(1)
		run.Took(sigma, 1, 1)
		return next, run.Within(hood, next)
	})
	return run.Result()
}

// centering returns σ = 1 − δ/√n, if the constants meet condition (22).
func centering(gamma, delta float64, n int) (float64, error) {
	sigma := 1 - delta/math.Sqrt(float64(n))
	if !(0 < gamma && gamma <= 0.5) {
		return 0, fmt.Errorf("γ is %g, and Theorem 4.1 needs 0 < γ ≤ 0.5", gamma)
	}
	if !(0 < sigma && sigma < 1) {
		return 0, fmt.Errorf("δ is %g, and Theorem 4.1 needs 0 < δ < √n with n = %d", delta, n)
	}
	if bound := (gamma*gamma + delta*delta) / (2 * (1 - gamma) * (1 - gamma) * sigma); bound > gamma {
		return 0, fmt.Errorf("γ = %g and δ = %g break Theorem 4.1's condition for n = %d: "+
			"(γ² + δ²)/(2(1−γ)²(1 − δ/√n)) is %.3g, which exceeds γ", gamma, delta, n, bound)
	}
	return sigma, nil
}

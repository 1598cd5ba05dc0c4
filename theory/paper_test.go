package theory_test

import (
	"fmt"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// The values are those of section 4 at n = 25 and 1 − γ = 0.64, worked out from the paper.
func TestPinnedConstantsOfSection4(t *testing.T) {
	for _, want := range []struct {
		m            centralmap.CentralMap
		set          scaling.ScalingSet
		theta, omega float64
	}{
		{centralmap.AHO(), scaling.Conditioned(8), 0.08, 100},                // (48): ½·0.8/5, and 4.9: 25·√16
		{centralmap.AHO(), scaling.NT(), 0.08, 35.355339059},                 // κ = 1
		{centralmap.AHO(), scaling.HKM(), 0.08, 137.215615001},               // κ = (1 + 24·0.36)/0.64
		{centralmap.AHO(), scaling.DualHKM(), 0.08, 137.215615001},           // the same
		{centralmap.Sqrt(), scaling.Commuting(), 0.056568542495, 81054.6875}, // (60): 0.16/(2√2), and 4.19: 83·625/0.64
		{centralmap.Chol(), scaling.Lower(), 0.056568542495, 81054.6875},     // 4.27 and 4.30
		{centralmap.V2(), scaling.Commuting(), 0.0032, 703125000},            // 4.39: 0.64/200, and 4.42: 18432·15625/0.4096
	} {
		c, ok := theory.Framework{Map: want.m, Scaling: want.set}.Proven(25, 0.36)
		name := fmt.Sprint(want.m, " on ", want.set)
		if !ok || c.Gamma != 0.36 || c.Pi.Bound != theory.Upper || c.Theta.Bound != theory.Lower || c.Omega.Bound != theory.Upper {
			t.Fatalf("%s: %+v, %v", name, c, ok)
		}
		equal(t, name+": Π", c.Pi.Value, 1.25, 1e-14)
		equal(t, name+": Θ", c.Theta.Value/want.theta, 1, 1e-9)
		equal(t, name+": θ", c.Radius/want.theta, 1, 1e-9)
		equal(t, name+": Ω", c.Omega.Value/want.omega, 1, 1e-9)
	}
}

// With γ = 0.6 and Π = 1.25, no two of the symbols in (38) to (41) have the same value.
func TestPinnedStepAndRate(t *testing.T) {
	for _, want := range []struct{ sigma, radius, omega, step, rate float64 }{
		{0.2, 0.5, 30, 0.0032, 0.0008}, // q = 1 and (1+σΠ)² = 25/16, so γσq/((1+γ)(1+σΠ)²) = 0.048
		{0.8, 0.5, 10, 0.005, 0.00125}, // q = 1/3 and (1+σΠ)² = 4, which gives 0.025
		{0.2, 0.01, 3, 0.004, 0.00006}, // θ/(2(1+σΠ)) is the least, and 4/θ exceeds Ω
		{0.2, 400, 0.001, 1, 0.5},      // the bound of one
	} {
		c := theory.Constants{Gamma: 0.6, Pi: theory.Estimate{Value: 1.25}, Omega: theory.Estimate{Value: want.omega}, Radius: want.radius}
		equal(t, fmt.Sprint("ᾱ of ", want), c.Step(want.sigma).Value/want.step, 1, 1e-13)
		equal(t, fmt.Sprint("η of ", want), c.Rate(want.sigma).Value/want.rate, 1, 1e-13)
		if want.rate == 0.5 { // μ falls by 0.6 an iteration, and 0.6¹³ > 2⁻¹⁰ > 0.6¹⁴
			equal(t, "the iterations", c.Iterations(want.sigma, 10).Value, 14, 0)
		}
	}
}

// The spectrum over its mean is (0.4, 0.8, 1, 1.8).
func TestPinnedMargins(t *testing.T) {
	for hood, want := range map[theory.Neighborhood]float64{
		theory.Wide{Gamma: 0.7}:                  0.1,
		theory.TwoSided{Gamma: 0.7, Upper: 2}:    0.1,
		theory.TwoSided{Gamma: 0.9, Upper: 0.95}: 0.15,
		theory.Narrow{Gamma: 0.3}:                0.3 - 1.019803902718557, // √1.04
	} {
		equal(t, fmt.Sprintf("the margin of %#v", hood), hood.Margin([]float64{2, 4, 5, 9}), want, 1e-14)
	}
}

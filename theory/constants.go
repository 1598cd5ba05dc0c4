package theory

import (
	"math"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
)

// Constants are the worst values of Π, Θ and Ω over the pairs of one order in
// C₀ ∩ N₋∞(γ), equations (29) to (31). The methods take 0 < σ < 1, and give NaN
// for any other.
type Constants struct {
	Gamma  float64  `json:"gamma"`
	Pi     Estimate `json:"pi"`     // Π(γ)
	Theta  Estimate `json:"theta"`  // Θ(γ)
	Omega  Estimate `json:"omega"`  // Ω_θ(γ)
	Radius float64  `json:"radius"` // the θ of Omega, at most Θ(γ)
}

// Step returns ᾱ(θ) of Lemma 3.2. Every step α up to it stays in N₋∞(γ), and
// cuts μ to at most 1 − α(1−σ)/2 of itself.
func (c Constants) Step(sigma float64) Estimate {
	step := min(1, c.Radius/(2*(1+sigma*c.Pi.Value)), 2*c.allowance(sigma)/c.Omega.Value)
	return Estimate{step, c.Pi.Bound.and(c.Omega.Bound).reversed()}
}

// allowance returns γσq/((1+γ)(1+σΠ)²), with the q of (39).
func (c Constants) allowance(sigma float64) float64 {
	if !(0 < sigma && sigma < 1) {
		return math.NaN()
	}
	q := min(1, (1-sigma)*(1+c.Gamma)/(2*c.Gamma*sigma))
	stretch := 1 + sigma*c.Pi.Value
	return c.Gamma * sigma * q / ((1 + c.Gamma) * stretch * stretch)
}

// Rate returns η of Theorem 3.3: each iteration cuts μ to at most 1 − η(1−σ) of
// itself. One θ bounds the infimum (40) from above only, so η is never exact.
func (c Constants) Rate(sigma float64) Estimate {
	omega := max(c.Omega.Value, 4/c.Radius)
	return Estimate{min(1, c.allowance(sigma)/omega) / 2, Upper.and(c.Pi.Bound).and(c.Omega.Bound).reversed()}
}

// Iterations returns the number of iterations in which, by Theorem 3.3, μ falls
// by the factor 2^−l.
func (c Constants) Iterations(sigma, l float64) Estimate {
	eta := c.Rate(sigma)
	return Estimate{math.Ceil(-l * math.Ln2 / math.Log1p(-eta.Value*(1-sigma))), eta.Bound.reversed()}
}

// A Prover is a map that knows bounds on its constants. [Framework.Proven] uses it.
type Prover interface {
	centralmap.CentralMap
	// Proven returns upper bounds on Π(γ) and Ω_θ(γ) and a lower bound on Θ(γ)
	// for pairs of order n in set, or false if it knows none.
	Proven(set scaling.ScalingSet, n int, gamma float64) (Constants, bool)
}

// Proven returns proven bounds on the constants for pairs of order n, if there
// are any and 0 < γ < 1. For the four maps they are those of section 4, on the
// paper's set and on the built-in sets inside it.
func (f Framework) Proven(n int, gamma float64) (Constants, bool) {
	f = f.withDefaults()
	if n < 1 || !(0 < gamma && gamma < 1) {
		return Constants{}, false
	}
	if p, ok := f.Map.(Prover); ok {
		return p.Proven(f.Scaling, n, gamma)
	}
	order, room := float64(n), 1-gamma
	kappa, commutes := conditionBound(f.Scaling, order, gamma)
	var theta, omega float64
	switch {
	case f.Map == centralmap.AHO() && commutes && !math.IsInf(kappa, 1): // Propositions 4.7 and 4.9
		theta, omega = math.Sqrt(room/order)/2, order*math.Sqrt(2*kappa)
	case f.Map == centralmap.Sqrt() && commutes, // 4.16 and 4.19
		f.Map == centralmap.Chol() && f.Scaling == scaling.Lower(): // 4.27 and 4.30
		theta, omega = math.Sqrt(room/(8*order)), 83*order*order/room
	case f.Map == centralmap.V2() && commutes: // 4.39 and 4.42
		theta, omega = room/(8*order), 18432*order*order*order/(room*room)
	default:
		return Constants{}, false
	}
	pi := 1 / math.Sqrt(room) // 4.6, 4.14, 4.24 and 4.35
	return Constants{gamma, Estimate{pi, Upper}, Estimate{theta, Lower}, Estimate{omega, Upper}, theta}, true
}

// conditionBound returns the largest cond(X⁻¹S) in the neighbourhood, for a
// built-in set whose pairs commute.
func conditionBound(set scaling.ScalingSet, n, gamma float64) (kappa float64, commutes bool) {
	switch set {
	case scaling.NT():
		return 1, true
	case scaling.HKM(), scaling.DualHKM(): // it is cond(XS)
		return (1 + (n-1)*gamma) / (1 - gamma), true
	}
	if c, ok := set.(interface{ Kappa() float64 }); ok && set == scaling.Conditioned(c.Kappa()) {
		return c.Kappa(), c.Kappa() >= 1
	}
	return 0, false
}

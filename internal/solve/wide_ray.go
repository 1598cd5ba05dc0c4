package solve

import (
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/solve/exact"
	"github.com/conepath/conepath/sdp"
)

// onInfeasible returns the outcome for a side that is known to be infeasible. If no ray
// came back with that knowledge, it looks for one, for either side.
func (c *climb) onInfeasible(status sdp.Status, ray *sdp.WidePoint) outcome {
	for _, side := range []sdp.Status{status, opposite(status)} {
		if ray == nil {
			ray, _ = exact.Certificate(c.ctx, c.exactTwin(), side, c.options())
		}
		if ray != nil {
			if o := c.onRay(side, c.twin().BackWide(*ray)); o.Status == sdp.Inaccurate || c.Given.ValidatePoint(o.Point) == nil {
				return o
			}
			ray = nil
		}
	}
	o := pointless(sdp.Inaccurate, "the problem is ill-posed: one side is infeasible, as its faces show, but no ray was found to prove it, "+
		"as happens when it is arbitrarily close to feasible (weakly infeasible)")
	if !c.over() {
		o.Diagnosis = sdp.WeaklyInfeasible
	}
	return o
}

func opposite(status sdp.Status) sdp.Status {
	if status == sdp.PrimalInfeasible {
		return sdp.DualInfeasible
	}
	return sdp.PrimalInfeasible
}

// onRay returns the outcome for an exact certificate, which it normalises.
func (c *climb) onRay(status sdp.Status, certificate sdp.WidePoint) outcome {
	gain, dual := c.exact().Objectives(certificate)
	if gain.Neg(gain); status == sdp.PrimalInfeasible {
		gain = dual
	}
	divided := func(values []*big.Float) []*big.Float {
		quotients := make([]*big.Float, len(values))
		for i, v := range values {
			quotients[i] = new(big.Float).Quo(v, gain)
		}
		return quotients
	}
	if gain.Sign() <= 0 {
		return outcome{}
	}
	unit := sdp.WidePoint{Y: divided(certificate.Y)}
	for k := range certificate.X {
		unit.X, unit.S = append(unit.X, divided(certificate.X[k])), append(unit.S, divided(certificate.S[k]))
	}
	o := outcome{Result: ray.Result(status, unit.Rounded(c.Given.Cone))}
	o.Wide, o.Evidence = &sdp.WideAnswer{Point: unit}, rayEvidence(status)
	if c.Given.ValidatePoint(o.Point) == nil && !ray.Proves(c.Given, status, o.Point) {
		if !holdsExactly(c.exact(), unit) {
			return pointless(sdp.Inaccurate, "the problem is infeasible or not according to the last digits of its data")
		}
		o.Message += ", in all its digits, and not once it is rounded to float64"
	}
	return o
}

// holdsExactly reports whether a normalised ray is one of the data as they stand, and not
// only of a neighbour in which their rounding is forgiven.
func holdsExactly(p *sdp.RationalProblem, ray sdp.WidePoint) bool {
	const negligible = 1e-12
	homogeneous := sdp.RationalProblem{Cone: p.Cone, A: p.A, B: slices.Repeat([]*big.Rat{new(big.Rat)}, len(p.B))}
	return homogeneous.Errors(ray).Max() <= negligible
}

// beyondDoubt is the cancellation at which a run that follows a ray gives up on finding a
// feasible point.
const beyondDoubt = 1e45

// followed returns the outcome of a run that has followed a ray that far, or nil. A singular
// ray has no exact neighbour that a test of the interior could find, nor a rational one if it
// lies along an eigenvector, as it does for an unstable system.
func (c *climb) followed(s *zoom.Standing, bounds sdp.Evidence) *outcome {
	if s.Cancellation < beyondDoubt {
		return nil
	}
	for _, status := range []sdp.Status{sdp.PrimalInfeasible, sdp.DualInfeasible} {
		if status == sdp.PrimalInfeasible && (bounds.HasUpper || s.Dual <= 0) || status == sdp.DualInfeasible && (bounds.HasLower || s.Primal >= 0) {
			continue
		}
		direction, ok := c.reduced.BackRay(status, s.Point())
		if !ok {
			continue
		}
		if rounded := c.twin().BackWide(direction).Rounded(c.Given.Cone); c.Given.ValidatePoint(rounded) == nil {
			if certificate, ok := ray.Purify(c.Given, status, rounded); ok {
				return &outcome{Result: ray.Result(status, certificate), solved: true}
			}
		}
	}
	return nil
}

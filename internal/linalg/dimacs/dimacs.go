// Package dimacs has the formulas of the DIMACS errors, which sdp.Errors states.
package dimacs

import "math"

// Measures are the norms of a point's residuals, and its objectives and X•S.
type Measures struct{ PrimalResidual, DualResidual, Primal, Dual, Product float64 }

// Size returns the divisor of the two gaps.
func (m Measures) Size() float64 { return 1 + math.Abs(m.Primal) + math.Abs(m.Dual) }

// Errors returns those of a point in the cone, where b and C have these largest entries.
func (m Measures) Errors(maxB, maxC float64) [6]float64 {
	return [6]float64{0: m.PrimalResidual / (1 + maxB), 2: m.DualResidual / (1 + maxC), 4: (m.Primal - m.Dual) / m.Size(), 5: m.Product / m.Size()}
}

// Met is the message of a result whose errors are small enough, and that has nothing more to say.
const Met = "all six errors are within the tolerance"

package newton

import "github.com/conepath/conepath/internal/linalg/dense"

// A Target is a right-hand side of the system:
//
//	H = Nu·I − Phi·Φ − ½Φ″[Curvature]²,   R and r times Residual.
//
// Burer and Monteiro's is Target{Nu: σμ, Phi: 1, Residual: 1}.
type Target struct {
	Nu, Phi, Residual float64
	// Curvature is an earlier direction of the same system, or nil.
	Curvature *Direction
	// Reach, if positive, is an α for which a step along Curvature stays inside the
	// cone. The remainder T_α of Burer and Monteiro's (33) then takes the place of
	// ½Φ″, its limit at α = 0. That is left out where φ is not linear, since
	// [System.Toward] allows for the bend of φ to second order only.
	Reach float64
	// Slack is the error allowed in A(ΔX) = r, on the scale of the first DIMACS
	// error, or of the relative gap where y is so large that r counts for more there.
	// Zero asks for all the accuracy that refinement can give. +Inf suits a
	// direction that will not be followed: its [System.Boundary] is rough as well.
	Slack float64
}

// Toward returns the target whose full step multiplies the gap X•S by σ and
// removes the residuals, whatever the map's φ. With curvature, which is a
// direction toward a σ of its own, it is Mehrotra's corrector.
//
// Where φ(ν) = ν this is H = σμI − Φ − ½Φ″. Otherwise ν and τ are those for which
// an eigenvalue of XS near the mean moves as it would under that map.
func (s *System) Toward(sigma float64, curvature *Direction) (Target, error) {
	gap := s.Gap()
	value, slope, bend, err := s.solver.nature.Profile.At(gap)
	if err != nil {
		return Target{}, err
	}
	tau := 1 + (1-sigma)*gap*bend/slope
	t := Target{Nu: tau*value - (1-sigma)*gap*slope, Phi: tau, Residual: 1, Curvature: curvature}
	if curvature != nil {
		// Φ'' also holds the bend of ψ itself, which is no error of the direction.
		change := (dense.Dot(curvature.step.Sample, s.at.Slack) + dense.Dot(s.at.Sample, curvature.step.S)) / s.degree
		t.Phi -= change * change * bend / (2 * value)
	}
	return t, nil
}

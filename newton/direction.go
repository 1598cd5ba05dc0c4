package newton

import (
	"errors"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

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
//
// If the map depends on the order of a block, so does the XS at which Φ = νI. The target
// is then the point of that path with σ times the gap.
func (s *System) Toward(sigma float64, curvature *Direction) (_ Target, err error) {
	defer lift.Contain(&err)
	if curvature != nil && curvature.data != s.data {
		return Target{}, errCurvature
	}
	if err := s.linearize(); err != nil {
		return Target{}, err
	}
	gap := s.Gap()
	level, err := s.blocks.Level(gap)
	if err != nil {
		return Target{}, err
	}
	value, slope, bend := level.Value, level.Slope, level.Bend
	tau := 1 + (1-sigma)*gap*bend/slope
	t := Target{Nu: tau*value - (1-sigma)*gap*slope, Phi: tau, Residual: 1, Curvature: curvature}
	if curvature != nil {
		// Φ'' also holds the bend of ψ itself, which is no error of the direction.
		change := (dense.Dot(curvature.step.Sample, s.blocks.Slack) + dense.Dot(s.blocks.Sample, curvature.step.S)) / s.degree
		t.Phi -= change * change * bend / (2 * value)
	}
	return t, nil
}

// A Direction is a solution (ΔX, Δy, ΔS) of the system. The zero value is ready to
// receive one, and a used one lends its storage to the next.
type Direction struct {
	data   *pattern.Data
	step   block.Direction // ΔX and ΔS
	y      []float64
	misfit float64 // the norm of the error left in A(ΔX) = r
}

// Point returns a copy of the direction.
func (d *Direction) Point() sdp.Point {
	return sdp.Point{X: d.step.X.Clone(), Y: slices.Clone(d.y), S: element(d.data, d.step.X.Cone(), d.step.S)}
}

// element returns a new element with the given values on the pattern.
func element(data *pattern.Data, shape cone.Cone, values []float64) *cone.Element {
	e := shape.Zero()
	for k := range data.Blocks {
		data.Blocks[k].Scatter(e.Raw(k), data.Blocks[k].Of(values))
	}
	return e
}

// prepare factors the system, and gives d storage.
func (s *System) prepare(d *Direction) error {
	if d.data != s.data {
		*d = Direction{data: s.data, step: block.NewDirection(s.solver.problem.Cone, s.data), y: make([]float64, len(s.data.B))}
	}
	d.step.Reset()
	if err := s.linearize(); err != nil || s.factored {
		return err
	}
	err := s.factor()
	s.factored = err == nil
	return err
}

var errCurvature = errors.New("the curvature must be another direction of the same system, and needs a map")

// Solve sets d to the direction for the target. It calls the map's PhiSecond only for
// a target with curvature.
func (s *System) Solve(d *Direction, t Target) error {
	if c := t.Curvature; c != nil && (c == d || c.data != s.data || s.solver.options.Operator != nil) {
		return errCurvature
	}
	if t.Curvature != nil && s.blocks.Curve() {
		s.linearized, s.factored = false, false
	}
	return s.solve(d, t, nil)
}

// SolveFor sets d to the direction with ΔX + E(ΔS) = h in the original variables,
// and with the residuals R and r times residual.
func (s *System) SolveFor(d *Direction, h *cone.Element, residual float64) error {
	if h == nil || !slices.Equal(h.Cone(), s.solver.problem.Cone) {
		return errors.New("h does not have the shape of the problem")
	}
	return s.solve(d, Target{Residual: residual}, h)
}

// solve solves for the target, with h, if not nil, added to its right-hand side.
// Where the factor of M proves too coarse, it solves again through a basis.
func (s *System) solve(d *Direction, t Target, h *cone.Element) (err error) {
	defer lift.Contain(&err)
	if d == nil {
		return errors.New("the direction to solve for is nil")
	}
	for {
		if err := s.prepare(d); err != nil {
			return err
		}
		d.step.Rough = math.IsInf(t.Slack, 1)
		if err := s.eliminate(d, t, h); err != nil {
			return err
		}
		if err := s.refine(d, t); err != nil {
			return err
		}
		if !s.tooCoarse(d, t) || !s.switchToBasis() && !s.rebalance(d.misfit) {
			break
		}
	}
	s.free.settle()
	s.free.clear(d.step.S)
	if size := dense.Norm(d.y) + dense.Norm(d.step.S) + dense.Norm(d.step.Sample); !dense.Finite(size) {
		return errors.New("the Newton direction is not finite")
	}
	return nil
}

// eliminate takes ΔX and ΔS out of the system, solves for Δy, and substitutes back.
func (s *System) eliminate(d *Direction, t Target, h *cone.Element) error {
	r := block.Request{Nu: t.Nu, Tau: t.Phi, DS: d.step.S, Direction: &d.step, Z: s.scratch, Add: h != nil}
	if t.Curvature != nil {
		r.Earlier = &t.Curvature.step
	}
	if s.blocks.Reaches() {
		r.Reach = t.Reach
	}
	dense.Axpby(t.Residual, s.dualResidual, 0, d.step.S)
	clear(d.step.Sample)
	if h != nil {
		d.step.X.Copy(h)
		for k := range s.data.Blocks {
			s.data.Blocks[k].Sample(s.data.Blocks[k].Of(d.step.Sample), h.Raw(k))
		}
	}
	if s.scaled() != nil {
		clear(d.y)
		if err := s.blocks.Expand(r); err != nil {
			return err
		}
		_, err := s.correct(d, s.misfit(d, t), 0)
		return err
	}
	if err := s.blocks.SampleFor(r); err != nil {
		return err
	}
	dense.Axpy(1, s.scratch, d.step.Sample)
	s.applied = false
	if err := s.linear.Solve(&s.reduced, s.solution, s.misfit(d, t), s.slackScale*t.Slack); err != nil {
		return err
	}
	copy(d.y, s.solution)
	s.data.Adjoint(d.step.S, -1, d.y)
	r.Resume, r.Again, r.Free = !s.applied, true, s.free.scatter(s.solution[len(d.y):])
	return s.blocks.Expand(r)
}

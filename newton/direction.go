package newton

import (
	"errors"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dense"
	"github.com/conepath/conepath/internal/pattern"
	"github.com/conepath/conepath/sdp"
)

// A Target is a right-hand side of the system:
//
//	H = Nu·I − Phi·Φ − ½Φ''[Curvature]²,   R and r times Residual.
//
// Burer and Monteiro's is Target{Nu: σμ, Phi: 1, Residual: 1}.
type Target struct {
	Nu, Phi, Residual float64
	// Curvature is an earlier direction of the same system, or nil.
	Curvature *Direction
	// Slack is the error allowed in A(ΔX) = r, on the scale of the first DIMACS
	// error. Zero asks for all the accuracy that refinement can give.
	Slack float64
}

// A Direction is a solution (ΔX, Δy, ΔS) of the system. The zero value is ready to
// receive one, and a used one lends its storage to the next.
type Direction struct {
	data   *pattern.Data
	x      *cone.Element
	y      []float64
	s      []float64    // on the pattern
	sample []float64    // of x
	scaled []scaledStep // of the blocks on the entrywise route
}

// Point returns a copy of the direction.
func (d *Direction) Point() sdp.Point {
	return sdp.Point{X: d.x.Clone(), Y: slices.Clone(d.y), S: element(d.data, d.x.Cone(), d.s)}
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
		*d = Direction{
			data: s.data, x: s.solver.problem.Cone.Zero(), y: make([]float64, len(s.data.B)),
			s: s.data.Vector(), sample: s.data.Vector(), scaled: make([]scaledStep, len(s.data.Blocks)),
		}
	}
	if err := s.linearize(); err != nil || s.factored {
		return err
	}
	err := s.schur.factor()
	s.factored = err == nil
	return err
}

// Solve sets d to the direction for the target.
func (s *System) Solve(d *Direction, t Target) error {
	if c := t.Curvature; c != nil && (c == d || c.data != s.data || s.solver.options.Operator != nil) {
		return errors.New("the curvature must be another direction of the same system, and needs a map")
	}
	if err := s.prepare(d); err != nil {
		return err
	}
	clear(d.sample)
	return s.solve(request{nu: t.Nu, tau: t.Phi, earlier: t.Curvature, direction: d}, t.Residual, t.Slack)
}

// SolveFor sets d to the direction with ΔX + E(ΔS) = h in the original variables,
// and with the residuals R and r times residual.
func (s *System) SolveFor(d *Direction, h *cone.Element, residual float64) error {
	if h == nil || !slices.Equal(h.Cone(), s.solver.problem.Cone) {
		return errors.New("h does not have the shape of the problem")
	}
	if err := s.prepare(d); err != nil {
		return err
	}
	d.x.Copy(h)
	for k := range s.blocks.list {
		b := &s.blocks.list[k]
		b.Sample(b.Of(d.sample), h.Raw(k))
		if q, ok := b.equation.(*entrywise); ok {
			q.rescale(d)
		}
	}
	return s.solve(request{direction: d, add: true}, residual, 0)
}

// solve eliminates ΔX and ΔS from the system with the residuals times rho, solves
// for Δy, and substitutes back. The direction's sample holds that of any ΔX that
// the request adds to.
func (s *System) solve(r request, rho, slack float64) error {
	d := r.direction
	r.ds, r.z = d.s, s.scratch
	dense.Axpby(rho, s.dualResidual, 0, d.s)
	if err := s.serve(r, (*block).sampleEquation); err != nil {
		return err
	}
	dense.Axpy(1, s.scratch, d.sample)
	goal := s.bScale * slack
	if err := s.schur.solve(d.y, s.misfit(d, rho), goal); err != nil {
		return err
	}
	s.data.Adjoint(d.s, -1, d.y)
	r.resume = !s.schur.sampled
	if err := s.serve(r, (*block).expandEquation); err != nil {
		return err
	}
	if err := s.refine(d, rho, goal); err != nil {
		return err
	}
	if size := norm(d.y) + norm(d.s) + norm(d.sample); math.IsNaN(size) || math.IsInf(size, 0) {
		return errors.New("the Newton direction is not finite")
	}
	return nil
}

// serve runs one of the equations' stages on a request.
func (s *System) serve(r request, run stage) error {
	s.blocks.request = r
	return s.blocks.each(run)
}

// misfit returns ρr − A(ΔX), in storage that the next call reuses.
func (s *System) misfit(d *Direction, rho float64) []float64 {
	dense.Axpby(rho, s.primalResidual, 0, s.schur.rhs)
	s.data.Apply(s.schur.rhs, -1, d.sample)
	return s.schur.rhs
}

// maxRefinements bounds the corrections of one direction.
const maxRefinements = 3

// refine corrects d until A(ΔX) = ρr holds to within goal, or stops improving. Each
// correction is added to ΔX, rather than ΔX computed again from the corrected Δy,
// so that it also removes the rounding errors of E.
func (s *System) refine(d *Direction, rho, goal float64) error {
	if s.solver.options.Iterative != nil {
		return nil
	}
	goal = max(goal, 16*epsilon*s.bScale)
	last := math.Inf(1)
	for range maxRefinements {
		misfit := s.misfit(d, rho)
		size := norm(misfit)
		if size <= goal || !(size < last/2) {
			break
		}
		last = size
		dy, ds := s.schur.correction, s.schur.ds
		if left, err := s.schur.iterate(dy, misfit, goal/2); err != nil || !(left < size/2) {
			return err
		}
		clear(ds)
		s.data.Adjoint(ds, -1, dy)
		dense.Axpy(1, dy, d.y)
		dense.Axpy(1, ds, d.s)
		if err := s.serve(request{ds: ds, direction: d, add: true}, (*block).expandEquation); err != nil {
			return err
		}
	}
	return nil
}

package newton

import (
	"errors"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/sdp"
)

// GapAfter returns X•S/n after steps of the given lengths along d.
func (s *System) GapAfter(d *Direction, primal, dual float64) float64 {
	return (s.product + primal*dense.Dot(d.step.Sample, s.blocks.Slack) +
		dual*(dense.Dot(s.blocks.Sample, d.step.S)+primal*dense.Dot(d.step.Sample, d.step.S))) / s.degree
}

// Boundary returns the longest steps along d that keep X and S positive
// semidefinite, or +Inf where there is no limit. For large blocks they are
// estimates: as a rule within a percent, and loose where they exceed one.
func (s *System) Boundary(d *Direction) (primal, dual float64) { return s.blocks.Boundary(&d.step) }

const (
	// A step that leaves the cone shrinks by retreat, then by its square, and so on.
	retreat, maxRetreats = 0.9, 7
)

// Step moves the system along d, X by the primal length and (y, S) by the dual one.
// It shortens a step until a Cholesky factorisation confirms that the new point is
// interior, and returns the lengths taken.
//
// Unlike a new call of [Solver.At], it overwrites the system's point. After an
// error only [System.Previous] is of use.
func (s *System) Step(d *Direction, primal, dual float64) (primalTaken, dualTaken float64, err error) {
	if d == nil || d.data != s.data {
		return 0, 0, errors.New("the direction is not one of this system")
	}
	if s.blocks.OldX == nil {
		s.blocks.OldX = s.solver.problem.Cone.Zero()
	}
	s.blocks.X, s.blocks.OldX = s.blocks.OldX, s.blocks.X
	s.oldY, s.blocks.OldSlack = append(s.oldY[:0], s.blocks.Y...), append(s.blocks.OldSlack[:0], s.blocks.Slack...)
	if primal, err = s.advance(block.Primal, d, primal); err != nil {
		return 0, 0, err
	}
	if dual, err = s.advance(block.Dual, d, dual); err != nil {
		return 0, 0, err
	}
	dense.Axpy(dual, d.y, s.blocks.Y)
	s.measure()
	return primal, dual, nil
}

// advance moves one side by ever shorter steps until it succeeds.
func (s *System) advance(side block.Side, d *Direction, alpha float64) (float64, error) {
	for factor, tries := retreat, 0; ; factor, tries = factor*factor, tries+1 {
		err := s.blocks.Advance(side, &d.step, alpha)
		if tries == maxRetreats || !errors.Is(err, block.ErrOutside) {
			return alpha, err
		}
		alpha *= factor
	}
}

// Previous returns a copy of the point from which the last [System.Step] started.
// Before the first step, that is the system's own point.
func (s *System) Previous() sdp.Point {
	if s.blocks.OldX == nil {
		return s.Point().Clone()
	}
	return sdp.Point{X: s.blocks.OldX.Clone(), Y: slices.Clone(s.oldY), S: element(s.data, s.blocks.OldX.Cone(), s.blocks.OldSlack)}
}

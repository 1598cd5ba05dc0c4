package newton

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/linear"
)

// maxRefinements bounds the corrections of one direction.
const maxRefinements = 3

// misfit returns ρr − A(ΔX), in storage that the next call reuses.
func (s *System) misfit(d *Direction, t Target) []float64 {
	dense.Axpby(t.Residual, s.primalResidual, 0, s.reduced.rhs)
	s.data.Apply(s.reduced.rhs, -1, d.step.Sample)
	return s.reduced.rhs
}

// refine corrects d until A(ΔX) = ρr holds to within the slack, or stops improving.
func (s *System) refine(d *Direction, t Target) error {
	goal, last := max(s.slackScale*t.Slack, 16*dense.Epsilon*s.bScale), math.Inf(1)
	for round := 0; ; round++ {
		misfit := s.misfit(d, t)
		size := dense.Norm(misfit)
		d.misfit = size
		if size <= goal || !(size < last/2) || round == maxRefinements {
			return nil
		}
		if done, err := s.correct(d, misfit, goal/2); err != nil || !done {
			return err
		}
		last = size
	}
}

// correct adds to d the direction with A(ΔX) = misfit and no other right-hand side,
// if it finds one that helps. Adding to ΔX, rather than computing ΔX again from the
// corrected Δy, also removes the rounding errors of E.
func (s *System) correct(d *Direction, misfit []float64, goal float64) (done bool, err error) {
	q := &s.reduced
	refiner, ok := q.solver.(linear.Refiner)
	if !ok {
		return false, nil
	}
	dy, ds := q.correction, q.ds
	if helps, err := refiner.Refine(&q.System, dy, misfit, goal); err != nil || !helps {
		return false, err
	}
	clear(ds)
	s.data.Adjoint(ds, -1, dy)
	dense.Axpy(1, dy, d.y)
	dense.Axpy(1, ds, d.step.S)
	return true, s.blocks.Expand(block.Request{DS: ds, Direction: &d.step, Add: true, Images: s.scaled()})
}

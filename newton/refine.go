package newton

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// maxRefinements bounds the corrections of one direction.
	maxRefinements = 3
	// A factor is too coarse if refinement leaves coarseFactor times the target's
	// slack, or times leastSlack if that is more, unless that is within harmlessShare
	// of r: such a step still shrinks the residual.
	coarseFactor, leastSlack, harmlessShare = 10, 1e-11, 0.2
)

// misfit returns ρr − A(ΔX), in storage that the next call reuses.
func (s *System) misfit(d *Direction, t Target) []float64 {
	dense.Axpby(t.Residual, s.primalResidual, 0, s.schur.rhs)
	s.data.Apply(s.schur.rhs, -1, d.sample)
	return s.schur.rhs
}

// refine corrects d until A(ΔX) = ρr holds to within the slack, or stops improving.
func (s *System) refine(d *Direction, t Target) error {
	goal, last := max(s.slackScale*t.Slack, 16*epsilon*s.bScale), math.Inf(1)
	for round := 0; ; round++ {
		misfit := s.misfit(d, t)
		size := norm(misfit)
		d.misfit = size
		if size <= goal || !(size < last/2) || round == maxRefinements || s.solver.options.Iterative != nil {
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
	dy, ds, basis := s.schur.correction, s.schur.ds, s.schur.basis
	if basis != nil {
		copy(dy, misfit)
		basis.Solve(s.engine, dy)
	} else if left, err := s.schur.iterate(dy, misfit, goal, maxKrylovSteps); err != nil || !(left < norm(misfit)/2) {
		return false, err
	}
	clear(ds)
	s.data.Adjoint(ds, -1, dy)
	dense.Axpy(1, dy, d.y)
	dense.Axpy(1, ds, d.s)
	return true, s.serve(request{ds: ds, direction: d, add: true, basis: basis}, (*block).expandEquation)
}

// tooCoarse reports whether the factor of M failed to give d the accuracy that t needs.
func (s *System) tooCoarse(d *Direction, t Target) bool {
	allowed := coarseFactor * max(s.slackScale*t.Slack, s.bScale*leastSlack)
	return d.misfit > max(allowed, harmlessShare*t.Residual*norm(s.primalResidual))
}

// switchToBasis makes an orthogonal basis of the scaled constraints take the place
// of M for good, and reports whether it could. All blocks then work in the scaled
// variables, where X and S are well conditioned.
func (s *System) switchToBasis() bool {
	if s.schur.basisTried || !s.solver.nature.diagonalizes || s.solver.options.Iterative != nil {
		return false
	}
	s.schur.basisTried = true
	if !s.solver.basisFits() {
		return false
	}
	if s.schur.basis = s.schur.matrix.NewBasis(); s.schur.basis == nil {
		return false
	}
	s.linearized, s.factored = false, false
	return true
}

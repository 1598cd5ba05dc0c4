package newton

import (
	"errors"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/linear"
)

// maxRefinements bounds the corrections of one direction, or twice as many with a border.
const maxRefinements = 3

// misfit returns ρr − A(ΔX), and then what is left in ΔS of the free variables, in storage
// that the next call reuses.
func (s *System) misfit(d *Direction, t Target) []float64 {
	m := len(d.y)
	dense.Axpby(t.Residual, s.primalResidual, 0, s.rhs[:m])
	s.data.Apply(s.rhs[:m], -1, d.step.Sample)
	s.free.gather(s.rhs[m:], 1, d.step.S)
	return s.rhs
}

// refine corrects d until A(ΔX) = ρr holds to within the slack, or stops improving.
//
// A border has no basis to fall back on, so one setback is forgiven there. A correction
// along a small eigenvector of E brings rounding errors along its large ones, which may
// exceed what it removed. The next correction removes those with ease.
func (s *System) refine(d *Direction, t Target) error {
	goal, last := max(s.slackScale*t.Slack, 16*dense.Epsilon*s.bScale), math.Inf(1)
	if math.IsInf(goal, 1) {
		d.misfit = 0
		return nil
	}
	forgive, rounds := s.reduced.Matrix.Bordered(), maxRefinements
	if forgive {
		rounds *= 2
	}
	for round := 0; ; round++ {
		misfit := s.misfit(d, t)
		size := dense.Norm(misfit)
		d.misfit = size
		setback := !(size < last/2)
		if size <= goal || setback && !forgive || round == rounds {
			return nil
		}
		forgive = s.reduced.Matrix.Bordered() && !setback
		if done, err := s.correct(d, misfit, goal/2); err != nil || !done {
			return err
		}
		last = min(last, size)
	}
}

// correct adds to d the direction with A(ΔX) = misfit and no other right-hand side,
// if it finds one that helps. Adding to ΔX, rather than computing ΔX again from the
// corrected Δy, also removes the rounding errors of E.
func (s *System) correct(d *Direction, misfit []float64, goal float64) (done bool, err error) {
	refiner, ok := s.linear.(linear.Refiner)
	if !ok {
		return false, nil
	}
	dy, dx, ds := s.solution[:len(d.y)], s.solution[len(d.y):], s.ds
	if helps, err := refiner.Refine(&s.reduced, s.solution, misfit, goal); err != nil || !helps {
		return false, err
	}
	clear(ds)
	s.data.Adjoint(ds, -1, dy)
	dense.Axpy(1, dy, d.y)
	dense.Axpy(1, ds, d.step.S)
	return true, s.blocks.Expand(block.Request{DS: ds, Free: s.free.scatter(dx), Direction: &d.step, Add: true, Images: s.scaled()})
}

// A factor is too coarse if refinement leaves coarseFactor times the target's
// slack, or times leastSlack if that is more, unless that is within harmlessShare
// of r: such a step still shrinks the residual.
const coarseFactor, leastSlack, harmlessShare = 10, 1e-11, 0.2

// tooCoarse reports whether the factor of M failed to give d the accuracy that t needs.
func (s *System) tooCoarse(d *Direction, t Target) bool {
	allowed := coarseFactor * max(s.slackScale*t.Slack, s.bScale*leastSlack)
	return d.misfit > max(allowed, harmlessShare*t.Residual*dense.Norm(s.primalResidual))
}

// switchToBasis makes an orthogonal basis of the scaled constraints take the place
// of the default solver, and reports whether it could. It tries only once.
func (s *System) switchToBasis() bool {
	auto, ok := s.linear.(*linear.Auto)
	if !ok || s.beforeBasis != nil || !s.solver.nature.Diagonalizes {
		return false
	}
	s.beforeBasis = auto
	p, room := s.solver.problem, math.Inf(1)
	if limit := s.solver.options.MaxMemory; limit != 0 {
		room = float64(limit) - runBytes(p, new(block.Nature), auto, s.solver.engine.Threads()) // with no closed form
	}
	// Where M is sparse, a point can take hundreds of times as long with a basis. Wide
	// numbers are faster then, if the run does stall.
	const slowest, negligible = 60, 1e8
	ofMatrix, _ := auto.Cycles(&s.reduced)
	ofBlocks, _ := s.blocks.Cycles()
	basis := linear.NewBasis(p, room, max(negligible, slowest*(ofMatrix+ofBlocks)))
	if basis == nil {
		return false
	}
	s.linear, s.linearized, s.factored = basis, false, false
	return true
}

// scaled returns the solver if it works in the scaled variables, and otherwise nil.
func (s *System) scaled() linear.Scaled {
	solver, _ := s.linear.(linear.Scaled)
	return solver
}

// factor has the solver factor the system. The basis gives way again, for good, at a
// point where some block has left the entrywise route.
func (s *System) factor() error {
	err := s.linear.Factor(&s.reduced)
	if errors.Is(err, linear.ErrUnscaled) && s.beforeBasis != nil {
		s.linear = s.beforeBasis
		return s.linear.Factor(&s.reduced)
	}
	return err
}

// apply sets dst to M·v = A(E(Aᵀv)), by the operator, with the border of the free variables.
func (s *System) apply(dst, v []float64) error {
	s.applied = true
	m := len(s.data.B)
	clear(s.ds)
	s.data.Adjoint(s.ds, -1, v[:m])
	err := s.blocks.SampleFor(block.Request{DS: s.ds, Free: s.free.scatter(v[m:]), Z: s.scratch})
	clear(dst)
	s.data.Apply(dst[:m], 1, s.scratch)
	s.free.gather(dst[m:], -1, s.ds)
	return err
}

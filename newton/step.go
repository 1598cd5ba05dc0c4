package newton

import (
	"errors"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// GapAfter returns X•S/n after steps of the given lengths along d.
func (s *System) GapAfter(d *Direction, primal, dual float64) float64 {
	return (dense.Dot(s.sample, s.slack) + primal*dense.Dot(d.sample, s.slack) +
		dual*(dense.Dot(s.sample, d.s)+primal*dense.Dot(d.sample, d.s))) / s.order
}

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
	if s.oldX == nil {
		s.oldX = s.solver.problem.Cone.Zero()
	}
	s.point.X, s.oldX = s.oldX, s.point.X
	s.oldY, s.oldSlack = append(s.oldY[:0], s.point.Y...), append(s.oldSlack[:0], s.slack...)
	s.blocks.direction = d
	if primal, err = s.advance((*block).advanceX, primal); err != nil {
		return 0, 0, err
	}
	if dual, err = s.advance((*block).advanceS, dual); err != nil {
		return 0, 0, err
	}
	dense.Axpy(dual, d.y, s.point.Y)
	s.measure()
	return primal, dual, nil
}

// advance runs the stage with ever shorter steps until it succeeds.
func (s *System) advance(run stage, alpha float64) (float64, error) {
	for factor, tries := retreat, 0; ; factor, tries = factor*factor, tries+1 {
		s.blocks.alpha = alpha
		err := s.blocks.each(run)
		if tries == maxRetreats || !errors.Is(err, errPrimalBoundary) && !errors.Is(err, errDualBoundary) {
			return alpha, err
		}
		alpha *= factor
	}
}

func (b *block) advanceX(e *dense.Engine) error {
	if b.Diagonal || b.Order <= bandHeight {
		b.advanceEntries(0, len(b.x()))
		return b.factorX(e)
	}
	if b.runBand == nil {
		b.runBand = b.advanceBand
	}
	e.For((b.Order+bandHeight-1)/bandHeight, b.runBand)
	return b.factorLoadedX(e)
}

// bandHeight is the number of rows of X that a thread moves at a time.
const bandHeight = 128

// advanceBand moves some rows of X, and loads each into its factor while it is at hand.
func (b *block) advanceBand(_ *dense.Engine, band int) {
	n := b.Order
	for i := band * bandHeight; i < min(n, (band+1)*bandHeight); i++ {
		b.advanceEntries(i*n, (i+1)*n)
		copy(b.lx.Row(i)[:i+1], b.x()[i*n:])
	}
}

func (b *block) advanceEntries(lo, hi int) {
	s, x := b.system, b.x()[lo:hi]
	copy(x, s.oldX.Raw(b.index)[lo:])
	dense.Axpy(s.blocks.alpha, s.blocks.direction.x.Raw(b.index)[lo:hi], x)
}

func (b *block) advanceS(e *dense.Engine) error {
	s := b.system
	copy(b.slack(), b.Of(s.oldSlack))
	dense.Axpy(s.blocks.alpha, b.Of(s.blocks.direction.s), b.slack())
	b.Scatter(s.point.S.Raw(b.index), b.slack())
	return b.factorS(e)
}

// Previous returns a copy of the point from which the last [System.Step] started.
// Before the first step, that is the system's own point.
func (s *System) Previous() sdp.Point {
	if s.oldX == nil {
		return s.point.Clone()
	}
	return sdp.Point{X: s.oldX.Clone(), Y: slices.Clone(s.oldY), S: element(s.data, s.oldX.Cone(), s.oldSlack)}
}

package presolve

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A reduction has replaced a problem by a simpler one, and knows the ways between their
// points. Each method takes over its argument, and may return it overwritten.
type reduction interface {
	// forward takes a start to the simpler problem.
	forward(e *dense.Engine, start sdp.Point) sdp.Point
	// back returns from there: with τ = 1 for a point, and with τ = 0 for a ray, for
	// which b and C count as zero. X and S stay in the cone, and it reports false if
	// that cost it an equation. A side that is nil is zero, and is left so.
	back(e *dense.Engine, point sdp.Point, tau float64) (sdp.Point, bool)
}

// An undo is the way back of a reduction that only drops rows and constraints. It fills
// them in, in place. A start needs no change until the layout leaves them out.
type undo func(e *dense.Engine, point sdp.Point, tau float64) bool

func (undo) forward(_ *dense.Engine, start sdp.Point) sdp.Point { return start }

func (u undo) back(e *dense.Engine, point sdp.Point, tau float64) (sdp.Point, bool) {
	return point, u(e, point, tau)
}

// A Stage is a problem, and the reductions that led to it from the stage before.
//
// Its methods never change their argument. They return it as it is if the stage has no
// reductions, and otherwise a new point.
type Stage struct {
	Problem    *sdp.Problem
	before     *sdp.Problem
	reductions []reduction
	// If b = 0, then X = 0 is optimal as soon as any y is feasible; and if C = 0, then
	// y = 0 and S = 0 are as soon as any X is. Back returns those exact answers,
	// unless it keeps both sides for a caller who has no use for the point 0.
	zeroX, zeroS, keepsBoth bool
}

// Forward takes a start from the stage before to this one.
func (s Stage) Forward(e *dense.Engine, start sdp.Point) sdp.Point {
	if len(s.reductions) > 0 {
		start = start.Clone()
	}
	for _, r := range s.reductions {
		start = r.forward(e, start)
	}
	return start
}

// Back takes a point to the stage before. The result lies in the cone; if that was
// possible only by breaking an equation, Back reports false.
func (s Stage) Back(e *dense.Engine, point sdp.Point) (sdp.Point, bool) {
	return s.back(e, point, 1, s.zeroX && !s.keepsBoth, s.zeroS && !s.keepsBoth)
}

// BackRay is [Stage.Back] for a ray that proves status.
func (s Stage) BackRay(e *dense.Engine, status sdp.Status, ray sdp.Point) (sdp.Point, bool) {
	return s.back(e, ray, 0, status == sdp.PrimalInfeasible, status == sdp.DualInfeasible)
}

func (s Stage) back(e *dense.Engine, point sdp.Point, tau float64, zeroX, zeroS bool) (sdp.Point, bool) {
	if zeroX {
		point.X = nil
	}
	if zeroS {
		point.Y, point.S = nil, nil
	}
	if s.overwrites() {
		point = sdp.Point{X: cloneOrNil(point.X), Y: slices.Clone(point.Y), S: cloneOrNil(point.S)}
	}
	exact := true
	for _, r := range slices.Backward(s.reductions) {
		var ok bool
		point, ok = r.back(e, point, tau)
		exact = exact && ok
	}
	if zeroX {
		point.X = s.before.Cone.Zero()
	}
	if zeroS {
		point.Y, point.S = make([]float64, len(s.before.A)), s.before.Cone.Zero()
	}
	return point, exact
}

// overwrites reports whether the way back would write to the caller's point. A new
// layout makes a copy anyway, unless it keeps every row, and then nothing else is undone.
func (s Stage) overwrites() bool {
	if len(s.reductions) == 0 {
		return false
	}
	_, copies := s.reductions[len(s.reductions)-1].(*layout)
	return !copies
}

func cloneOrNil(x *cone.Element) *cone.Element {
	if x == nil {
		return nil
	}
	return x.Clone()
}

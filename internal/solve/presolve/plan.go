package presolve

import (
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// A Plan holds the stages of presolve that lose nothing.
type Plan struct {
	// Split is the given problem in finer blocks, and Scaled its equilibration.
	// They are one pointer if it needed none.
	Split, Scaled *sdp.Problem

	given   *sdp.Problem
	layout  *layout
	scaling scaling
	// buffer is the one restored point, shaped like Split. It is made when first
	// needed, and each restoration overwrites it.
	buffer sdp.Point
}

// New splits and equilibrates p, which is valid and is never changed. If the
// engine's context ends, it equilibrates less well.
func New(e *dense.Engine, p *sdp.Problem) *Plan {
	plan := &Plan{given: p}
	plan.layout, plan.Split = arrange(withoutZeros(p), nil, nil)
	plan.scaling, plan.Scaled = equilibrate(e, plan.Split, true)
	return plan
}

// Unbalanced returns a plan that leaves the cone in the user's units, or nil if p does.
func (p *Plan) Unbalanced(e *dense.Engine) *Plan {
	if p.scaling.cone == nil {
		return nil
	}
	plan := &Plan{Split: p.Split, given: p.given, layout: p.layout}
	plan.scaling, plan.Scaled = equilibrate(e, p.Split, false)
	return plan
}

// withoutZeros returns p without the entries that are zero, which would pass for
// structure.
func withoutZeros(p *sdp.Problem) *sdp.Problem {
	isZero := func(e sdp.Entry) bool { return e.Value == 0 }
	q := &sdp.Problem{Cone: p.Cone, C: without(p.C, isZero), A: make([]sdp.Matrix, len(p.A)), B: p.B}
	for i, a := range p.A {
		q.A[i] = without(a, isZero)
	}
	return q
}

// without returns the entries of a that are not unwanted, and leaves a as it is.
func without(a sdp.Matrix, unwanted func(sdp.Entry) bool) sdp.Matrix {
	if !slices.ContainsFunc(a, unwanted) {
		return a
	}
	return slices.DeleteFunc(slices.Clone(a), unwanted)
}

// blank returns the buffer with X and S zero, and y as given.
func (p *Plan) blank(y []float64) sdp.Point {
	if p.buffer.X == nil {
		p.buffer.X, p.buffer.S = p.Split.Cone.Zero(), p.Split.Cone.Zero()
	} else {
		for k := range p.Split.Cone {
			clear(p.buffer.X.Raw(k))
			clear(p.buffer.S.Raw(k))
		}
	}
	return sdp.Point{X: p.buffer.X, Y: y, S: p.buffer.S}
}

// own returns point, which is shaped like Split, with X and S in the buffer.
func (p *Plan) own(point sdp.Point) sdp.Point {
	switch p.buffer.X {
	case point.X:
	case nil:
		p.buffer.X, p.buffer.S = point.X.Clone(), point.S.Clone()
	default:
		p.buffer.X.Copy(point.X)
		p.buffer.S.Copy(point.S)
	}
	return sdp.Point{X: p.buffer.X, Y: point.Y, S: p.buffer.S}
}

// Unscale takes a point of Scaled to Split. It works in place on a point from
// [Reduction.Lift], and its result lasts as long as one.
func (p *Plan) Unscale(point sdp.Point) sdp.Point {
	if p.scaling.movesCone() {
		point = p.own(point)
	}
	return p.scaling.move(point, -1)
}

// Merge takes a point of Split to the given problem, for the caller to keep. It
// returns point itself if their blocks are the same.
func (p *Plan) Merge(point sdp.Point) sdp.Point {
	if p.layout.same() {
		if point.X == p.buffer.X {
			p.buffer = sdp.Point{}
		}
		return point
	}
	merged := sdp.Point{X: p.layout.from.Zero(), Y: point.Y, S: p.layout.from.Zero()}
	p.layout.scatter(merged, point)
	return merged
}

// Rearranged reports whether Split has other blocks than the given problem.
func (p *Plan) Rearranged() bool { return !p.layout.same() }

// Start takes a point of the given problem to a new point of Scaled.
func (p *Plan) Start(point sdp.Point) *sdp.Point {
	start := p.scaling.move(p.layout.gather(point), +1)
	return &start
}

// Certificate takes a ray from [Reduction.Lift] to the given problem, if it
// proves status on both the equilibrated data and the user's.
func (p *Plan) Certificate(status sdp.Status, r sdp.Point) (sdp.Point, bool) {
	if !ray.Normalize(p.Scaled, status, r) || !ray.Proves(p.Scaled, status, r) || !ray.Checkable(p.Scaled, r) {
		return sdp.Point{}, false
	}
	r = p.Merge(p.Unscale(r))
	return r, ray.Normalize(p.given, status, r) && ray.Proves(p.given, status, r)
}

package presolve

import (
	"math"
	"slices"
	"sync"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// A Plan holds the stages of presolve that lose nothing.
type Plan struct {
	// Split is the given problem in finer blocks, and Scaled its equilibration.
	Split, Scaled Stage
	// Basic returns the split problem in PSD and nonnegative blocks, as more digits take it.
	Basic func() *sdp.Problem

	scaling scaling
	bare    bool // see [None]
}

// New splits and equilibrates p, which is valid and is never changed. If the
// engine's context ends, it equilibrates less well.
func New(e *dense.Engine, p *sdp.Problem) *Plan { return WithNorms(e, p, nil) }

// WithNorms is [New]. If takes is not nil, and true of second-order cones, the split
// problem has those for the arrow blocks of p.
func WithNorms(e *dense.Engine, p *sdp.Problem, takes func(cone.Kind) bool) *Plan {
	l, q := arrange(withoutZeros(p), nil, nil)
	split := Stage{Problem: q, before: p}
	if !l.same() {
		split.reductions = []reduction{l}
	}
	if takes != nil {
		split.findNorms(takes)
	}
	return newPlan(e, split, basicForm(q), true)
}

// None returns the plan that leaves p in its blocks and its units. It reduces p only by
// the constraints that no method could run with.
func None(p *sdp.Problem) *Plan {
	same := Stage{Problem: withoutZeros(p), before: p}
	return &Plan{Split: same, Scaled: same, Basic: basicForm(same.Problem), bare: true}
}

func basicForm(p *sdp.Problem) func() *sdp.Problem {
	return sync.OnceValue(func() *sdp.Problem { return rewrite.New(p.Cone, len(p.A), nil).Problem(p) })
}

// Unit returns the user's objective value that is 1 in the equilibrated problem.
func (p *Plan) Unit() float64 { return math.Ldexp(1, -p.scaling.b-p.scaling.c) }

// Balanced reports whether the plan changes the units of the cone.
func (p *Plan) Balanced() bool { return p.scaling.cone != nil }

// Unbalanced returns a plan that leaves the cone in the user's units.
func (p *Plan) Unbalanced(e *dense.Engine) *Plan { return newPlan(e, p.Split, p.Basic, false) }

func newPlan(e *dense.Engine, split Stage, basic func() *sdp.Problem, congruent bool) *Plan {
	p := &Plan{Split: split, Scaled: Stage{before: split.Problem}, Basic: basic}
	if p.scaling, p.Scaled.Problem = equilibrate(e, split.Problem, congruent); p.Scaled.Problem != split.Problem {
		p.Scaled.reductions = []reduction{&p.scaling}
	}
	return p
}

// Ray takes a ray of Scaled to the given problem, and normalises it there.
func (p *Plan) Ray(e *dense.Engine, status sdp.Status, r sdp.Point) sdp.Point {
	r, _ = p.Scaled.BackRay(e, status, r)
	r, _ = p.Split.BackRay(e, status, r)
	ray.Normalize(p.Split.before, status, r)
	return r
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

package zoom

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// A frame is the problem as seen from a point. With X = RRᵀ, its variables are
//
//	X̃ = R⁻¹XR⁻ᵀ,   S̃ = RᵀSR/μ,   ỹ = Lᵀ(y − y₀)/μ,
//
// where the RᵀAᵢR are the rows of LQ, and Q has orthonormal rows. It is (I, 0, about I)
// there, and A(X) = LQ(X̃).
type frame struct {
	*data
	engine *dense.Engine
	at     point
	mu     float64

	r       wide.Matrix
	q       rows          // nil if the sparse route has found no L: the point can then only be measured
	factors []wide.Matrix // L is their product
	// The residuals b − A(X) and C − Aᵀy − S, and L⁻¹b and L⁻¹ times the first.
	primalResidual, dualResidual, sides, misfit wide.Matrix

	// inner and start are the problem and the point in these variables, rounded.
	inner *sdp.Problem
	start sdp.Point
	// noise is the size there of the rounding errors of the wide numbers.
	noise float64
}

// The rows of Q are written down on the explicit route, and not on the sparse one.
type rows interface {
	// Constraints apply Q and its transpose, rounded.
	pattern.Constraints
	// pose returns the context in which a method sees Q as the inner problem's constraints.
	pose(ctx context.Context) context.Context
	// project returns the X̃ nearest x with Q(X̃) = sides.
	project(x, sides wide.Matrix) wide.Matrix
}

// maxSkew bounds ‖I − QQᵀ‖.
const maxSkew = 0.1

// newFrame returns the frame at a point, or nil if the precision is too low for one.
func newFrame(e *dense.Engine, d *data, at point, way route) *frame {
	f := &frame{data: d, engine: e, at: at, mu: dot(e, at.x, at.s).Float(0, 0) / float64(d.rounded.Cone.Degree())}
	var ok bool
	if f.r, ok = d.factor(e, at.x); !ok || !(f.mu > 1e-300 && f.mu < 1e300) {
		return nil
	}
	f.inner = &sdp.Problem{Cone: d.rounded.Cone, A: make([]sdp.Matrix, d.b.Rows)}
	if f.q = way.rows(f); f.q == nil && !way.sparse {
		return nil
	}
	f.primalResidual, f.dualResidual = plus(d.b, -1, d.apply(at.x)), plus(d.slack(1, at.y), -1, at.s)
	f.sides, f.misfit = f.solve(dense.Plain, d.b), f.solve(dense.Plain, f.primalResidual)

	f.start = sdp.Point{X: d.rounded.Cone.Identity(), Y: make([]float64, d.b.Rows), S: f.view(at.s)}
	cost := f.view(f.dualResidual)
	cost.AddScaled(1, f.start.S)
	f.inner.B = roundColumn(f.sides)
	f.inner.C = f.matrix(func(_ int, e sdp.Entry) float64 { return cost.At(e.Block, e.Row, e.Col) })
	if f.inner.Validate() != nil { // a number has left the range of float64
		return nil
	}
	f.noise = f.amplification() * math.Ldexp(1, -int(d.precision))
	return f
}

// matrix returns the sparse matrix that has value(t) at the t-th place of the lower triangles.
func (f *frame) matrix(value func(t int, place sdp.Entry) float64) sdp.Matrix {
	a := make(sdp.Matrix, 0, len(f.places))
	for t, e := range f.places {
		if e.Value = value(t, e); e.Value != 0 {
			a = append(a, e)
		}
	}
	return a
}

// congruence sets dst to RᵀaR on one piece, or with dense.Plain to RaRᵀ.
func (f *frame) congruence(p piece, op dense.Op, a, dst, scratch wide.Matrix) {
	r := p.of(f.r)
	if op == dense.Plain {
		r = r.T()
	}
	wide.Gemm(f.engine, dense.Plain, dense.Plain, 1, a, r, 0, scratch)
	wide.GemmSymmetric(f.engine, r.T(), scratch, dst)
}

// transform returns the congruence of a whole element.
func (f *frame) transform(op dense.Op, element wide.Matrix) wide.Matrix {
	image, scratch := f.precision.New(1, element.Cols), f.precision.New(1, element.Cols)
	for _, p := range f.pieces {
		f.congruence(p, op, p.of(element), p.of(image), p.of(scratch))
	}
	return image
}

// view returns RᵀsR/μ, rounded.
func (f *frame) view(s wide.Matrix) *cone.Element {
	image := f.transform(dense.Transposed, s)
	image.Scale(1 / f.mu)
	return f.round(image)
}

// solve returns L⁻¹v or L⁻ᵀv.
func (f *frame) solve(op dense.Op, v wide.Matrix) wide.Matrix {
	v = v.Clone()
	for i := range f.factors {
		if op == dense.Transposed {
			i = len(f.factors) - 1 - i
		}
		wide.Trsm(f.engine, op, f.factors[i], v)
	}
	return v
}

// amplification estimates by how much a relative change in the numbers of the data or of
// the point grows on the way to these variables.
func (f *frame) amplification() float64 {
	x, rng := f.round(f.at.x), rand.New(rand.NewPCG(1, 2))
	terms, slack := make([]float64, f.b.Rows), ray.Reach(f.rounded.C, x)
	for i, a := range f.rounded.A {
		reach := ray.Reach(a, x)
		terms[i], slack = (reach+math.Abs(f.rounded.B[i]))*rng.NormFloat64(), slack+reach*math.Abs(f.at.y.Float(i, 0))
	}
	s := ray.Diagonal(f.round(f.at.s))
	slack += floats.Dot(ray.Diagonal(x), s)
	if size := floats.Norm(terms, 1) + slack; !(size < math.Inf(1)) {
		return math.Inf(1)
	}
	return max(floats.Norm(roundColumn(f.solve(dense.Plain, f.column(terms))), 2), slack/f.mu)
}

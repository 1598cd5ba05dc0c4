package zoom

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// A frame is the problem as seen from a point. With X = RRᵀ, its variables are
//
//	X̃ = R⁻¹XR⁻ᵀ,   S̃ = RᵀSR/μ,   ỹ = Lᵀ(y − y₀)/μ,
//
// where the RᵀAᵢR are the rows of LQ, and Q has orthonormal rows. It is (I, 0, about I)
// there. Q holds lower triangles, so A(X) = LQ·pack(X̃), where pack doubles an entry off
// the diagonal.
type frame struct {
	*data
	engine *dense.Engine
	at     point
	mu     float64

	r, q    wide.Matrix
	factors []wide.Matrix // L is their product
	// The residuals b − A(X) and C − Aᵀy − S, and L⁻¹b and L⁻¹ times the first.
	primalResidual, dualResidual, sides, misfit wide.Matrix

	// inner and start are the problem and the point in these variables, rounded.
	inner *sdp.Problem
	start sdp.Point
	// noise is the size there of the rounding errors of the wide numbers.
	noise float64
}

// newFrame returns the frame at a point, or nil if the precision is too low for one.
func newFrame(e *dense.Engine, d *data, at point) *frame {
	f := &frame{data: d, engine: e, at: at, mu: dot(e, at.x, at.s).Float(0, 0) / float64(d.rounded.Cone.Degree())}
	var ok bool
	if f.r, ok = d.factor(e, at.x); !ok || !(f.mu > 1e-300 && f.mu < 1e300) || !f.orthogonalize() {
		return nil
	}
	f.primalResidual, f.dualResidual = d.b.Clone(), plus(d.slack(e, 1, at.y), -1, at.s)
	wide.Gemm(e, dense.Plain, dense.Transposed, -1, d.a, at.x, 1, f.primalResidual)
	f.sides, f.misfit = f.solve(dense.Plain, d.b), f.solve(dense.Plain, f.primalResidual)

	f.start = sdp.Point{X: d.rounded.Cone.Identity(), Y: make([]float64, d.a.Rows), S: f.view(at.s)}
	cost := f.view(f.dualResidual)
	cost.AddScaled(1, f.start.S)
	f.inner = &sdp.Problem{Cone: d.rounded.Cone, B: roundColumn(f.sides)}
	f.inner.C = f.matrix(func(_ int, e sdp.Entry) float64 { return cost.At(e.Block, e.Row, e.Col) })
	for i := range d.a.Rows {
		f.inner.A = append(f.inner.A, f.matrix(func(t int, _ sdp.Entry) float64 { return f.q.Float(i, t) }))
	}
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
	wide.Gemm(f.engine, op, dense.Plain, 1, p.of(f.r), a, 0, scratch)
	wide.Gemm(f.engine, dense.Plain, !op, 1, scratch, p.of(f.r), 0, dst)
	dst.MirrorLower()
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

// maxPasses bounds the passes of [frame.orthogonalize].
const maxPasses = 3

// orthogonalize finds L and Q by Cholesky factorisations of QQᵀ. One is enough while that
// keeps a third of its digits. Otherwise it is shifted and repeated, so that the digits
// must cover the condition of the constraints, and not its square.
func (f *frame) orthogonalize() bool {
	m := f.a.Rows
	f.q = f.precision.New(m, len(f.places))
	image, scratch := f.precision.New(1, f.c.Cols), f.precision.New(1, f.c.Cols)
	touched := make([]bool, f.c.Cols)
	for i, a := range f.rounded.A {
		clear(touched)
		for _, e := range a {
			touched[f.index(e.Block, e.Row, e.Col)] = true
		}
		for _, p := range f.pieces {
			if !slices.Contains(touched[p.full:][:p.order*p.order], true) {
				continue
			}
			f.congruence(p, dense.Transposed, p.of(f.a.Row(i)), p.of(image), p.of(scratch))
			for j := range p.order {
				f.q.View(i, p.packed+j*(j+1)/2, 1, j+1).Copy(p.of(image).View(j, 0, 1, j+1))
			}
		}
	}
	bits := int(f.precision)
	for len(f.factors) < maxPasses {
		l := f.precision.New(m, m)
		wide.Syrk(f.engine, f.q, l)
		for i := range m {
			square := l.Big(i, i)
			l.SetBig(i, i, new(big.Float).Add(square, new(big.Float).SetMantExp(square, 16-bits)))
		}
		if wide.Cholesky(f.engine, l) != nil {
			return false
		}
		wide.Trsm(f.engine, dense.Plain, l, f.q)
		f.factors = append(f.factors, l)
		if f.orthonormal() {
			return true
		}
	}
	return false
}

// orthonormal reports whether QQᵀ = I to a third of the digits, on a random vector. The pivots
// would not tell: they can hide a tiny singular value, which the shift then covers up, and
// a side with no interior would seem to have one.
func (f *frame) orthonormal() bool {
	rng, probe := rand.New(rand.NewPCG(3, 4)), make([]float64, f.q.Rows)
	for i := range probe {
		probe[i] = rng.NormFloat64()
	}
	v, image := f.column(probe), f.precision.New(1, f.q.Cols)
	wide.Gemm(f.engine, dense.Transposed, dense.Plain, 1, v, f.q, 0, image)
	wide.Gemm(f.engine, dense.Plain, dense.Transposed, -1, f.q, image, 1, v)
	return floats.Norm(roundColumn(v), 2) <= math.Ldexp(1, -min(int(f.precision)/3, 1000))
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
	terms, slack := make([]float64, f.a.Rows), ray.Reach(f.rounded.C, x)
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

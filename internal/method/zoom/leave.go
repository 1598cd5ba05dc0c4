package zoom

import (
	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/sdp"
)

// negligible is the share of the gap under which a residual is removed outright.
const negligible = 1e-3

// leave takes a point of the inner problem back to wide numbers.
//
// The steps meant to leave a fraction of each residual, and float64 has added errors of
// 1e-16 of the point. Those would never shrink, so each residual is set to exactly that
// fraction of the old one. If that leaves the cone, the point stays as it is.
func (f *frame) leave(p sdp.Point) point {
	gap := p.X.Dot(p.S) / float64(f.rounded.Cone.Degree())
	primal, dual := f.fractions(p, negligible*gap)

	next := point{y: plus(f.at.y, f.mu, f.solve(dense.Transposed, f.column(p.Y)))}
	x := f.element(p.X)
	next.x = f.transform(dense.Plain, f.firstInside(x.Clone, primal, func(fraction float64) wide.Matrix {
		return f.q.project(x, plus(f.sides, -fraction, f.misfit))
	}))
	slack := f.slack(1, next.y)
	unchanged := func() wide.Matrix { return f.unview(p.S) }
	next.s = f.firstInside(unchanged, dual, func(fraction float64) wide.Matrix { return plus(slack, -fraction, f.dualResidual) })
	return next
}

// firstInside returns the first of the candidates, one for each fraction, that is positive
// definite, or else the fallback.
func (f *frame) firstInside(fallback func() wide.Matrix, fractions []float64, candidate func(float64) wide.Matrix) wide.Matrix {
	for _, fraction := range fractions {
		x := candidate(fraction)
		if _, ok := f.factor(f.engine, x); ok {
			return x
		}
	}
	return fallback()
}

// residuals returns those of a point of the inner problem, as vectors.
func (f *frame) residuals(p sdp.Point) (primal, dual []float64) {
	primal = f.q.Apply(p.X)
	dense.Axpby(1, f.inner.B, -1, primal)
	s := f.q.Adjoint(p.Y)
	s.AddScaled(1, p.S)
	f.inner.C.AddTo(s, -1)
	for k := range f.rounded.Cone {
		dual = append(dual, s.Raw(k)...)
	}
	return primal, dual
}

// fractions returns, for each side, what p may have left of the residual at the start:
// nothing, if less than small is left, and then what it has.
func (f *frame) fractions(p sdp.Point, small float64) (primal, dual []float64) {
	left := func(now, before []float64) []float64 {
		share := floats.Dot(now, before) / floats.Dot(before, before)
		switch {
		case !(share > 0):
			return []float64{0}
		case share*floats.Norm(before, 2) <= small:
			return []float64{0, min(1, share)}
		}
		return []float64{min(1, share)}
	}
	primal, dual = f.residuals(p)
	primalBefore, dualBefore := f.residuals(f.start)
	return left(primal, primalBefore), left(dual, dualBefore)
}

// unview returns μR⁻ᵀsR⁻¹.
func (f *frame) unview(s *cone.Element) wide.Matrix {
	element, inverse := f.element(s), f.element(f.start.X)
	for _, p := range f.pieces {
		wide.Trsm(f.engine, dense.Plain, p.of(f.r), p.of(inverse))
	}
	back := frame{data: f.data, engine: f.engine, r: inverse}
	element.Scale(f.mu)
	return back.transform(dense.Transposed, element)
}

package zoom

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/sdp"
)

// explicitRows hold Q as lower triangles: Q(X̃) = lower·pack(X̃), where pack doubles an entry
// off the diagonal. The inner problem is then an ordinary one, for any method and map.
type explicitRows struct {
	frame *frame
	lower wide.Matrix
}

func newExplicitRows(f *frame) rows {
	q := &explicitRows{f, f.precision.New(f.b.Rows, len(f.places))}
	room := f.precision.New(3, f.c.Cols)
	for k, p := range f.pieces {
		a, image, s := p.of(room.Row(0)), p.of(room.Row(1)), &f.a[k]
		for r, i := range s.Row {
			s.expand(a, r)
			f.congruence(p, dense.Transposed, a, image, p.of(room.Row(2)))
			for j := range p.order {
				q.lower.View(int(i), p.packed+j*(j+1)/2, 1, j+1).Copy(image.View(j, 0, 1, j+1))
			}
		}
	}
	if !q.orthogonalize() {
		return nil
	}
	for i := range f.inner.A {
		f.inner.A[i] = f.matrix(func(t int, _ sdp.Entry) float64 { return q.lower.Float(i, t) })
	}
	return q
}

// maxPasses bounds the passes of [explicitRows.orthogonalize].
const maxPasses = 3

// orthogonalize finds L and Q by Cholesky factorisations of QQᵀ. One is enough while that
// keeps a third of its digits. Otherwise it is shifted and repeated, so that the digits
// must cover the condition of the constraints, and not its square.
func (q *explicitRows) orthogonalize() bool {
	f, m := q.frame, q.lower.Rows
	bits := int(f.precision)
	for len(f.factors) < maxPasses {
		l := f.precision.New(m, m)
		wide.Syrk(f.engine, q.lower, l)
		for i := range m {
			square := l.Big(i, i)
			l.SetBig(i, i, new(big.Float).Add(square, new(big.Float).SetMantExp(square, 16-bits)))
		}
		if wide.Cholesky(f.engine, l) != nil {
			return false
		}
		wide.Trsm(f.engine, dense.Plain, l, q.lower)
		f.factors = append(f.factors, l)
		if q.orthonormal() {
			return true
		}
	}
	return false
}

// orthonormal reports whether QQᵀ = I to a third of the digits, on a random vector. The pivots
// would not tell: they can hide a tiny singular value, which the shift then covers up, and
// a side with no interior would seem to have one.
func (q *explicitRows) orthonormal() bool {
	f := q.frame
	rng, probe := rand.New(rand.NewPCG(3, 4)), make([]float64, q.lower.Rows)
	for i := range probe {
		probe[i] = rng.NormFloat64()
	}
	v, image := f.column(probe), f.precision.New(1, q.lower.Cols)
	wide.Gemm(f.engine, dense.Transposed, dense.Plain, 1, v, q.lower, 0, image)
	wide.Gemm(f.engine, dense.Plain, dense.Transposed, -1, q.lower, image, 1, v)
	return norm(v) <= math.Ldexp(1, -min(int(f.precision)/3, 1000))
}

func (*explicitRows) pose(ctx context.Context) context.Context { return ctx }

// Apply implements [pattern.Constraints].
func (q *explicitRows) Apply(x *cone.Element) []float64 {
	values := make([]float64, q.lower.Rows)
	for i, a := range q.frame.inner.A {
		values[i] = a.Dot(x)
	}
	return values
}

// Adjoint implements [pattern.Constraints].
func (q *explicitRows) Adjoint(y []float64) *cone.Element {
	sum := q.frame.inner.Cone.Zero()
	for i, a := range q.frame.inner.A {
		a.AddTo(sum, y[i])
	}
	return sum
}

// project takes three rounds, since Q is orthonormal to a third of its digits or more.
func (q *explicitRows) project(x, sides wide.Matrix) wide.Matrix {
	f := q.frame
	x = x.Clone()
	packed := f.precision.New(1, len(f.places))
	rows := func(visit func(ofX, ofPacked wide.Matrix)) {
		for _, p := range f.pieces {
			for j := range p.order {
				visit(p.of(x).View(j, 0, 1, j+1), packed.View(0, p.packed+j*(j+1)/2, 1, j+1))
			}
		}
	}
	rows(func(ofX, ofPacked wide.Matrix) {
		ofPacked.Copy(ofX)
		ofPacked.View(0, 0, 1, ofX.Cols-1).Scale(2)
	})
	for range 3 {
		misfit := sides.Clone()
		wide.Gemm(f.engine, dense.Plain, dense.Transposed, -1, q.lower, packed, 1, misfit)
		wide.Gemm(f.engine, dense.Transposed, dense.Plain, 1, misfit, q.lower, 1, packed)
	}
	rows(func(ofX, ofPacked wide.Matrix) {
		ofX.Copy(ofPacked)
		ofX.View(0, 0, 1, ofX.Cols-1).Scale(0.5)
	})
	for _, p := range f.pieces {
		p.of(x).MirrorLower()
	}
	return x
}

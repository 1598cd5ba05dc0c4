package zoom

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/schur"
)

// sparseRows never form Q. They apply it as X̃ ↦ L⁻¹A(RX̃Rᵀ), where LLᵀ is the Schur matrix
// of B ↦ XBX. The inner Schur matrix is then L⁻¹ML⁻ᵀ, where M is that of the sparse data
// for the terms of E taken back by R. Only those steps are in wide numbers: the plug-ins,
// the complementarity equation and the step lengths stay in float64, in the frame.
type sparseRows struct {
	*frame
	cost    sparseCost
	l, m    wide.Matrix // the two Cholesky factors
	scratch wide.Matrix // three elements
	floats  []float64   // and one in float64
	// termless tells that the plug-ins have given a direction that this route cannot take.
	termless bool
}

func newSparseRows(f *frame, cost sparseCost) rows {
	q := &sparseRows{frame: f, cost: cost, l: f.precision.New(f.b.Rows, f.b.Rows), scratch: f.precision.New(3, f.c.Cols)}
	gram := newAssembly(f.engine, q.l)
	for k, p := range f.pieces {
		gram.add(&f.a[k], p.of(f.at.x), p.of(f.at.x))
	}
	if f.factors = []wide.Matrix{q.l}; gram.factor() != nil || !q.orthonormal() {
		f.factors = nil
		return nil
	}
	return q
}

// orthonormal reports whether ‖I − QQᵀ‖ ≤ [maxSkew]. The Gram matrix has the square of the
// condition of the constraints, and Q as applied has not, so this measures what L is worth.
//
// A direction that breaks the bound keeps maxSkew of its part of a random vector at each
// product. That part is less than doubt with a probability under doubt.
func (q *sparseRows) orthonormal() bool {
	const doubt, products = 1e-9, 8
	rng, v := rand.New(rand.NewPCG(3, 4)), q.precision.New(q.b.Rows, 1)
	for i := range v.Rows {
		v.SetFloat(i, 0, rng.NormFloat64())
	}
	for k := range products {
		v.AddScaled(-1, q.times(q.transposeTimes(v)))
		if norm(v) <= doubt*math.Pow(maxSkew, float64(k+1)) {
			return true
		}
	}
	return false
}

func norm(column wide.Matrix) float64 { return floats.Norm(roundColumn(column), 2) }

// times returns Q(x). The constraints are symmetric, so a lower triangle T can stand for
// x, and RT takes a sixth of the work of a full product.
func (q *sparseRows) times(x wide.Matrix) wide.Matrix {
	image := q.scratch.Row(0)
	for k, p := range q.pieces {
		t, rt := p.of(image), p.of(q.scratch.Row(1))
		t.Clear()
		for i := range p.order {
			t.View(i, 0, 1, i+1).Copy(p.of(x).View(i, 0, 1, i+1))
			t.View(i, 0, 1, i).AddScaled(1, p.of(x).View(i, 0, 1, i))
		}
		wide.GemmLower(q.engine, p.of(q.r), t, rt)
		wide.Sample(q.engine, rt, p.of(q.r).T(), t, q.a[k].places)
	}
	return q.solve(dense.Plain, q.apply(image))
}

// transposeTimes returns the element Qᵀy.
func (q *sparseRows) transposeTimes(y wide.Matrix) wide.Matrix {
	sum := q.adjoint(q.solve(dense.Transposed, y))
	for k, p := range q.pieces {
		a, r, ar := p.of(sum), p.of(q.r), p.of(q.scratch.Row(0))
		if places := q.a[k].places; 4*len(places) > p.order*p.order {
			wide.GemmLower(q.engine, a, r, ar)
		} else {
			ar.Clear()
			for _, at := range places {
				i, j := int(at.Row), int(at.Col)
				n := min(i, j) + 1
				ar.View(i, 0, 1, n).AddMultiple(a.View(i, j, 1, 1), r.View(j, 0, 1, n))
			}
		}
		wide.GemmSymmetric(q.engine, r.T(), ar, a) // whose lower triangle needs only that of AR
	}
	return sum
}

// project corrects x until the misfit is down to rounding. It is the size of rounding in
// the best direction that counts, so the frame's noise is no reason to stop.
func (q *sparseRows) project(x, sides wide.Matrix) wide.Matrix {
	x = x.Clone()
	for last := math.Inf(1); last > math.Ldexp(1, -int(q.precision)); {
		misfit := plus(sides, -1, q.times(x))
		size := norm(misfit)
		if !(size < last/2) {
			break
		}
		x.AddScaled(1, q.transposeTimes(misfit))
		last = size
	}
	return x
}

func (q *sparseRows) pose(ctx context.Context) context.Context { return linear.WithImplicit(ctx, q) }

// Apply implements [linear.Implicit].
func (q *sparseRows) Apply(x *cone.Element) []float64 { return roundColumn(q.times(q.element(x))) }

// Adjoint implements [linear.Implicit].
func (q *sparseRows) Adjoint(y []float64) *cone.Element {
	if !slices.ContainsFunc(y, func(v float64) bool { return v != 0 }) {
		return q.rounded.Cone.Zero()
	}
	return q.round(q.transposeTimes(q.column(y)))
}

// Factor implements [linear.Implicit].
func (q *sparseRows) Factor(operators []schur.Operator) error {
	if q.floats == nil {
		q.m, q.floats = q.precision.New(q.l.Rows, q.l.Rows), make([]float64, q.c.Cols)
	}
	m := newAssembly(q.engine, q.m)
	for k, p := range q.pieces {
		terms := operators[p.block].Terms
		if weights := operators[p.block].Weights; weights != nil {
			terms = []schur.Term{{U: dense.Square(1, weights[p.first:]), V: dense.Square(1, []float64{1})}}
		}
		if q.termless = len(terms) == 0; q.termless {
			return errors.New("the direction has no Kronecker terms")
		}
		for _, term := range terms {
			m.add(&q.a[k], q.takeBack(p, term.U, q.scratch.Row(0)), q.takeBack(p, term.V, q.scratch.Row(1)))
		}
	}
	return m.factor()
}

// takeBack returns RaRᵀ, in the piece's part of an element. Where a is definite that is the
// square of a product of triangles, at half the cost.
func (q *sparseRows) takeBack(p piece, a dense.Matrix, element wide.Matrix) wide.Matrix {
	dst, scratch, l := p.of(element), p.of(q.scratch.Row(2)), dense.Square(p.order, q.floats)
	q.engine.Copy(l, a)
	definite := q.engine.Cholesky(l) == nil
	dst.Clear()
	for i := range a.Rows {
		row := a.Row(i)
		if definite {
			row = l.Row(i)[:i+1]
		}
		for j, v := range row {
			dst.SetFloat(i, j, v)
		}
	}
	if definite {
		wide.GemmLower(q.engine, p.of(q.r), dst, scratch)
		wide.Syrk(q.engine, scratch, dst)
	} else {
		q.congruence(p, dense.Plain, dst, dst, scratch)
	}
	return dst
}

// Invert implements [linear.Implicit].
func (q *sparseRows) Invert(x []float64) []float64 {
	u, v := q.column(x), q.precision.New(len(x), 1)
	wide.Gemm(q.engine, dense.Plain, dense.Plain, 1, q.l, u, 0, v)
	wide.Trsm(q.engine, dense.Plain, q.m, v)
	wide.Trsm(q.engine, dense.Transposed, q.m, v)
	wide.Gemm(q.engine, dense.Transposed, dense.Plain, 1, q.l, v, 0, u)
	return roundColumn(u)
}

// Cycles implements [linear.Implicit].
func (q *sparseRows) Cycles() (factor, solve float64) {
	return q.cost.factor.in(q.precision), q.cost.solve.in(q.precision)
}

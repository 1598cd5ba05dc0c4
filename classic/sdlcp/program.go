package sdlcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A Program is the optimality conditions of
//
//	min ½X•H(X) + C•X   subject to  Aᵢ•X = bᵢ,  X ⪰ 0
//
// as a complementarity problem: Aᵢ•X = bᵢ, and H(X) + C − S is a combination
// Σ yᵢAᵢ. The second is stated without y, on a basis of the Aᵢ's null space.
type Program struct {
	*Problem
	c  []float64
	h  dense.Matrix // empty for an SDP
	qr constraints
}

// FromSDP returns the optimality conditions of p, whose constraints must be
// linearly independent.
func FromSDP(ctx context.Context, p *sdp.Problem) (*Program, error) {
	return FromQuadratic(ctx, p, nil)
}

// FromQuadratic is [FromSDP] with ½X•H(X) added to the objective. Only the
// symmetric part of H counts, and nil stands for zero. If the objective is not
// convex where the constraints hold, the error is a [*MonotonicityError] whose
// ΔX is a direction of negative curvature.
func FromQuadratic(ctx context.Context, p *sdp.Problem, h Operator) (*Program, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	sp, err := newSpace(p.Cone)
	if err != nil {
		return nil, err
	}
	n, m := sp.dim, len(p.A)
	if m > n {
		return nil, fmt.Errorf("the constraints are linearly dependent: there are %d, and X has %d free entries", m, n)
	}
	e := dense.NewEngine(ctx, 0)
	defer e.Close()

	problem := &Problem{space: sp, p: dense.New(n, n), q: dense.New(n, n), rhs: make([]float64, n)}
	program := &Program{Problem: problem, c: sp.data(p.C)}
	problem.size = func(z Pair) float64 { return math.Abs(program.Objective(z.X)) }
	for i, a := range p.A {
		copy(problem.p.Row(i), sp.data(a))
	}
	copy(problem.rhs, p.B)
	if program.qr, err = factorConstraints(e, problem.p.View(0, 0, m, n)); err != nil {
		return nil, err
	}
	null := program.qr.nullSpace()
	e.Copy(problem.q.View(m, 0, n-m, n), null)
	e.Gemv(dense.Plain, 1, null, program.c, 0, problem.rhs[m:])

	if h != nil { // without it, ΔX•ΔS = 0 by construction
		if program.h, err = sp.matrix(e, "H", h); err != nil {
			return nil, err
		}
		e.Symmetrize(program.h)
		e.Gemm(dense.Plain, dense.Plain, -1, null, program.h, 0, problem.p.View(m, 0, n-m, n))
		_, err = problem.ifMonotone(e)
	}
	if err = cmp.Or(e.Err(), err); err != nil {
		return nil, err
	}
	return program, nil
}

// data returns the coordinates of a.
func (sp space) data(a sdp.Matrix) []float64 {
	x := sp.cone.Zero()
	a.AddTo(x, 1)
	return sp.vector(x)
}

// Objective returns ½X•H(X) + C•X, for x in the shape of the program's cone.
func (p *Program) Objective(x *cone.Element) float64 {
	v := p.vector(x)
	return dense.Dot(v, p.cost(0.5, v))
}

// Point completes a pair in the shape of the program's cone with the
// multipliers y that best fit Σ yᵢAᵢ = H(X) + C − S.
func (p *Program) Point(z Pair) sdp.Point {
	v := p.cost(1, p.vector(z.X))
	dense.Axpy(-1, p.vector(z.S), v)
	return sdp.Point{X: z.X, Y: p.qr.fit(v), S: z.S}
}

// cost returns C + αH(X), in coordinates.
func (p *Program) cost(alpha float64, x []float64) []float64 {
	v := append([]float64(nil), p.c...)
	for i := range p.h.Rows {
		v[i] += alpha * dense.Dot(p.h.Row(i), x)
	}
	return v
}

// constraints holds the factors Aᵀ = QR of m constraints, as [R Qᵀ].
type constraints struct {
	m int
	w dense.Matrix
}

const (
	// panel is the number of reflections applied between looks at the context.
	panel = 32
	// dependence is the sine of the angle between a constraint and those before
	// it, below which it counts as their combination.
	dependence = 1e-12
)

func factorConstraints(e *dense.Engine, a dense.Matrix) (constraints, error) {
	m, n := a.Rows, a.Cols
	w := dense.New(n, m+n)
	e.Transpose(w.View(0, 0, n, m), a)
	w.View(0, m, n, n).AddToDiagonal(1)
	work := make([]float64, 2*panel*(m+n+4*panel))
	for k := 0; k < m && e.Err() == nil; k += panel {
		tau := make([]float64, min(panel, m-k))
		next := k + len(tau)
		reflections := blas64.General(w.View(k, k, n-k, len(tau)))
		lapack64.Geqrf(reflections, tau, work, len(work))
		lapack64.Ormqr(blas.Left, blas.Trans, reflections, tau, blas64.General(w.View(k, next, n-k, m+n-next)), work, len(work))
		for i := k; i < next; i++ {
			if !(math.Abs(w.At(i, i)) > dependence*norm(a.Row(i))) {
				return constraints{}, fmt.Errorf("the constraints are linearly dependent: A[%d] is zero or a combination of those before it", i)
			}
		}
	}
	return constraints{m, w}, e.Err()
}

// nullSpace views an orthonormal basis of the null space of A, as rows.
func (f constraints) nullSpace() dense.Matrix {
	n := f.w.Rows
	return f.w.View(f.m, f.m, n-f.m, n)
}

// fit returns the y that minimises ‖Aᵀy − v‖.
func (f constraints) fit(v []float64) []float64 {
	y := make([]float64, f.m)
	for i := f.m - 1; i >= 0; i-- {
		row := f.w.Row(i)
		y[i] = (dense.Dot(row[f.m:], v) - dense.Dot(row[i+1:f.m], y[i+1:])) / row[i]
	}
	return y
}

// NearestCorrelation returns the program
//
//	min ½‖X − G‖²   subject to  diag(X) = 1,  X ⪰ 0,
//
// in the Frobenius norm. Its Objective leaves out the constant ½‖G‖².
func NearestCorrelation(ctx context.Context, g mat.Symmetric) (*Program, error) {
	if algebra.Missing(g) || g.SymmetricDim() == 0 {
		return nil, errors.New("the matrix G is empty")
	}
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: g.SymmetricDim()}}}
	if _, err := newSpace(p.Cone); err != nil {
		return nil, err
	}
	x := p.Cone.Zero()
	x.SetBlock(0, g)
	if err := validate(p.Cone, "the matrix G", x); err != nil {
		return nil, err
	}
	for i := range g.SymmetricDim() {
		p.A = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}})
		p.B = append(p.B, 1)
		for j := range i + 1 {
			p.C = append(p.C, sdp.Entry{Row: i, Col: j, Value: -g.At(i, j)})
		}
	}
	return FromQuadratic(ctx, p, (*cone.Element).Copy)
}

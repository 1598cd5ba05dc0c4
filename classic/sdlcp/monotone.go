package sdlcp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/linalg/lu"
)

// A MonotonicityError refuses an affine set that is not monotone. Dependent
// equations are one cause: they leave a set too large to be monotone.
type MonotonicityError struct {
	// Witness is a direction (ΔX, ΔS) along the set, so that P(ΔX) + Q(ΔS) = 0,
	// with ‖ΔX‖ = 1 and ΔX•ΔS < 0.
	Witness Pair
}

func (e *MonotonicityError) Error() string {
	return fmt.Sprintf("the problem is not monotone: its affine set has a direction with ‖ΔX‖ = 1 and ΔX•ΔS = %.3g", e.Witness.X.Dot(e.Witness.S))
}

// slack, times the dimension, is how far below zero rounding may push a
// quantity of unit size. Every skew L and every SDP has ΔX•ΔS = 0 exactly.
const slack = 0x1p-48

// ifMonotone returns p if it meets the paper's assumption A1.
//
// In the variables U = ΔX + ΔS and V = ΔX − ΔS, a direction of the set has
// (P − Q)V = −(P + Q)U, and 4ΔX•ΔS = ‖U‖² − ‖V‖². So the set is monotone exactly
// when P − Q is invertible and (P − Q)⁻¹(P + Q) is a contraction, which is to say
// that PQᵀ + QPᵀ ⪯ 0.
func (p *Problem) ifMonotone(e *dense.Engine) (*Problem, error) {
	eq := p.balance()
	difference := dense.New(p.dim, p.dim)
	for i := range p.dim {
		eq.combine(difference.Row(i), i, -1)
	}
	factors := lu.Factor(e, difference)
	if err := e.Err(); err != nil {
		return nil, err
	}

	// A step of inverse iteration finds a V with U = 0, if there is one.
	u, v := make([]float64, p.dim), probe(p.dim)
	factors.Solve(e, v)
	dense.Scale(1/norm(v), v)
	if norm(eq.apply(-1, v)) > slack*float64(p.dim) {
		w, err := eq.ascent(e)
		if err != nil {
			return nil, err
		}
		if w == nil {
			eq.anchor(e, factors)
			return p, e.Err()
		}
		// With U = (P + Q)ᵀw we have ‖U‖² = −V•(P − Q)ᵀw < ‖V‖‖U‖.
		row := make([]float64, p.dim)
		for i := range w {
			dense.Axpy(w[i], eq.combine(row, i, 1), u)
		}
		v = eq.apply(1, u)
		dense.Scale(-1, v)
		factors.Solve(e, v)
	}
	dx, ds := slices.Clone(u), u
	floats.Add(dx, v)
	floats.Sub(ds, v)
	dense.Scale(eq.beta/norm(dx), ds)
	dense.Scale(1/norm(dx), dx)
	return nil, &MonotonicityError{Pair{p.element(dx), p.element(ds)}}
}

// balanced views the equations with S in units of β, which makes P and Q equally
// large, and with rows of unit length. Neither changes the sign of ΔX•ΔS.
type balanced struct {
	*Problem
	beta    float64
	lengths []float64 // of the rows of [P βQ]
}

func (p *Problem) balance() balanced {
	eq := balanced{p, 1, make([]float64, p.dim)}
	eq.measureRows()
	var sizeP, sizeQ float64
	for i, length := range eq.lengths {
		sizeP = math.Hypot(sizeP, norm(p.p.Row(i))/length)
		sizeQ = math.Hypot(sizeQ, norm(p.q.Row(i))/length)
	}
	if beta := sizeP / sizeQ; beta > 0 && !math.IsInf(beta, 0) {
		eq.beta = beta
		eq.measureRows()
	}
	return eq
}

func (eq balanced) measureRows() {
	for i := range eq.lengths {
		eq.lengths[i] = cmp.Or(math.Hypot(norm(eq.p.Row(i)), eq.beta*norm(eq.q.Row(i))), 1)
	}
}

// combine sets dst to row i of P + sign·Q, and returns it.
func (eq balanced) combine(dst []float64, i int, sign float64) []float64 {
	floats.ScaleTo(dst, 1/eq.lengths[i], eq.p.Row(i))
	dense.Axpy(sign*eq.beta/eq.lengths[i], eq.q.Row(i), dst)
	return dst
}

// apply returns (P + sign·Q)v.
func (eq balanced) apply(sign float64, v []float64) []float64 {
	image, row := make([]float64, eq.dim), make([]float64, eq.dim)
	for i := range image {
		image[i] = dense.Dot(eq.combine(row, i, sign), v)
	}
	return image
}

// anchor gives the problem a size for its gap, unless it has one, from the
// factors of P − Q. See [Errors].
func (eq balanced) anchor(e *dense.Engine, difference lu.Factors) {
	if eq.size != nil {
		return
	}
	v := floats.DivTo(make([]float64, eq.dim), eq.rhs, eq.lengths)
	difference.Solve(e, v)
	x0 := eq.element(v)
	eq.size = func(z Pair) float64 { return min(eq.beta*math.Abs(x0.Dot(z.X)), math.Abs(x0.Dot(z.S))) }
}

// ascent returns a w with wᵀPQᵀw > 0, or nil if there is none.
func (eq balanced) ascent(e *dense.Engine) ([]float64, error) {
	n := eq.dim
	g := dense.New(n, n)
	e.Gemm(dense.Plain, dense.Transposed, -1, eq.p, eq.q, 0, g)
	diagonal := make([]float64, n)
	for i := range n {
		for j, length := range eq.lengths {
			g.Row(i)[j] *= eq.beta / length / eq.lengths[i]
		}
		diagonal[i] = g.At(i, i)
		g.Row(i)[i] += slack * float64(n)
	}
	e.Symmetrize(g)
	if e.Cholesky(g) == nil {
		return nil, e.Err()
	}
	for i := range n { // the upper triangle is intact
		for j := range i {
			g.Set(i, j, g.At(j, i))
		}
		g.Set(i, i, diagonal[i])
	}
	if err := new(eigen.Solver).Symmetric(e, g, diagonal); err != nil {
		return nil, fmt.Errorf("checking monotonicity: %w", err)
	}
	return g.Row(0), e.Err()
}

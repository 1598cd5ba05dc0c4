package block

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
)

// A planar is the E of a second-order cone under any map:
//
//	E = ff·ffᵀ + gg·ggᵀ + fg·(fgᵀ + gfᵀ) − κJ.
//
// As J = eeᵀ − I, it is κ times the identity but on the span of e, f and g. Its three
// eigenvalues there have the product κ·det.
type planar struct {
	f, g       []float64
	ff, gg, fg float64
	kappa, det float64
}

// operatorLength returns how many numbers a cone's E takes.
func operatorLength(b *block) int {
	if schur.Small(b.Shape) {
		return b.Order * b.Order
	}
	return (1 + schur.MaxRank) * b.Order
}

// lend gives the operator its storage.
func (b *secondOrder) lend(store []float64) {
	op, n := b.operator(), b.Order
	if schur.Small(b.Shape) {
		op.Dense = store
		return
	}
	op.Weights, op.LowRank = store[:n:n], make([]schur.RankOne, schur.MaxRank)
	for i := range op.LowRank {
		op.LowRank[i].V = store[(i+1)*n:][:n:n]
	}
}

// setOperator writes E in the form that M takes.
func (b *secondOrder) setOperator(e *dense.Engine, p *planar) {
	op, n := b.operator(), len(p.f)
	if !b.set.scaled {
		op.Root = nil
	}
	if op.Dense == nil {
		b.setLowRank(e, p)
		return
	}
	for i, f := range p.f {
		row := op.Dense[i*n:][:n]
		withF, withG := p.ff*f+p.fg*p.g[i], p.gg*p.g[i]+p.fg*f
		for j := range row {
			row[j] = withF*p.f[j] + withG*p.g[j]
		}
	}
	b.spin.AddReflection(op.Dense, n, -p.kappa)
}

// setLowRank writes E as κI + Σ (θ − κ)qqᵀ, with its eigenvalues θ and eigenvectors q.
func (b *secondOrder) setLowRank(e *dense.Engine, p *planar) {
	const rank = schur.MaxRank
	op, w := b.operator(), &b.set.work[e.Index()].psd
	basis, core := w.a.Matrix(rank, b.Order), w.b.Matrix(rank+1, rank)
	clear(basis.Row(0))
	b.spin.AddIdentity(basis.Row(0), 1)
	copy(basis.Row(1), p.f)
	copy(basis.Row(2), p.g)
	r := orthonormalize(basis)
	core, values := core.View(0, 0, rank, rank), core.Row(rank)
	for i := range rank {
		for j := range rank {
			core.Set(i, j, p.ff*r[1][i]*r[1][j]+p.gg*r[2][i]*r[2][j]+p.fg*(r[1][i]*r[2][j]+r[2][i]*r[1][j])-p.kappa*r[0][i]*r[0][j])
		}
	}
	core.AddToDiagonal(p.kappa)
	if b.err = w.eigen.Symmetric(e, core, values); b.err != nil {
		return
	}
	// Rounding swamps the least eigenvalue long before the optimum, but not the product.
	values[1] = max(values[1], dense.Epsilon*values[2])
	values[0] = max(p.kappa/values[1]*(p.det/values[2]), leastEigenvalue*p.kappa)
	for i := range op.Weights {
		op.Weights[i] = p.kappa
	}
	for i, theta := range values {
		term := &op.LowRank[i]
		term.Sign = math.Copysign(1, theta-p.kappa)
		e.Gemv(dense.Transposed, math.Sqrt(math.Abs(theta-p.kappa)), basis, core.Row(i), 0, term.V)
	}
}

// leastEigenvalue is the least share of κ that the difference κ − (κ − θ) can hold.
const leastEigenvalue = 16 * dense.Epsilon

// orthonormalize makes the three rows of a orthonormal, or zero where they depend on
// those before, and returns the coordinates of the old rows in the new.
func orthonormalize(a dense.Matrix) (r [schur.MaxRank][schur.MaxRank]float64) {
	for i := range r {
		row := a.Row(i)
		var lengths [2]float64
		for pass := range lengths { // twice is enough, unless only rounding is left
			for j := range i {
				along := dense.Dot(row, a.Row(j))
				dense.Axpy(-along, a.Row(j), row)
				r[i][j] += along
			}
			lengths[pass] = dense.Norm(row)
		}
		if !(lengths[1] > lengths[0]/2) {
			clear(row)
			continue
		}
		r[i][i] = lengths[1]
		dense.Scale(1/lengths[1], row)
	}
	return r
}

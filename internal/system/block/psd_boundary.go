package block

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

// lanczosOrder is the order from which an estimate is cheaper than the eigenvalue,
// and lanczosSteps the most steps that it takes.
const lanczosOrder, lanczosSteps = 40, 40

// An effort says when Lanczos may stop. The first few steps can settle on a cluster
// of eigenvalues, and miss a lone one below it.
type effort struct {
	steps    int     // at least
	residual float64 // relative to the eigenvalue, at most
}

var fine, rough = effort{8, 0.02}, effort{6, 0.1}

// boundary lowers the thread's two least eigenvalues to the block's, those of
// L⁻¹ΔL⁻ᵀ for X and for S.
func (b *psd) boundary(e *dense.Engine, d *Direction) {
	if b.Order >= lanczosOrder {
		b.estimate(e)
		return
	}
	w, least := b.scratch(e), b.least(e)
	dx, ds := b.square(d.X.Raw(b.index)), w.b.Matrix(b.Order, b.Order)
	if least[Primal], b.err = w.lower(e, least[Primal], b.square(b.x()), b.lx, dx); b.err == nil {
		b.Expand(ds, b.Of(d.S))
		least[Dual], b.err = w.lower(e, least[Dual], b.square(b.set.S.Raw(b.index)), b.denseSlack().l, ds)
	}
}

// sharedLanczosOrder is the order from which threads do better to share each product
// of Lanczos than to take a side each.
const sharedLanczosOrder = 1000

// estimate is boundary by Lanczos.
func (b *psd) estimate(e *dense.Engine) {
	if b.runSide == nil {
		b.runSide = func(e *dense.Engine, side int) { b.estimateSide(e, Side(side)) }
	}
	if b.Order < sharedLanczosOrder {
		e.For(2, b.runSide)
		return
	}
	b.estimateSide(e, Primal)
	b.estimateSide(e, Dual)
}

func (b *psd) estimateSide(e *dense.Engine, side Side) {
	d, w, least := b.set.direction, b.scratch(e), &b.least(e)[side]
	if side == Primal {
		*least = min(*least, w.pencil.least(e, b, side, b.square(d.X.Raw(b.index)), nil))
		return
	}
	full, ds := dense.Matrix{}, b.Trim(b.Of(d.S))
	if float64(16*len(ds)) > b.Share()*float64(b.Order*b.Order) { // a dense product does some eight entries in the time of one
		full = w.a.Matrix(b.Order, b.Order)
		b.Expand(full, ds)
		ds = nil
	}
	*least = min(*least, w.pencil.least(e, b, side, full, ds))
}

// lower returns the smaller of least and the least eigenvalue of L⁻¹ΔL⁻ᵀ, where LLᵀ is x.
//
// Of many blocks, few come near the least so far, and a Cholesky factor of Δ − least·X clears the
// others. The margin keeps rounding out of that test, so the order of the blocks does not matter.
func (w *psdScratch) lower(e *dense.Engine, least float64, x, l, delta dense.Matrix) (float64, error) {
	const margin = 1 - 1e-3
	a := w.a.Matrix(x.Rows, x.Rows)
	if copy(a.Data, delta.Data); least < 0 {
		if dense.Axpy(-margin*least, x.Data, a.Data); e.Definite(a) {
			return least, nil
		}
		copy(a.Data, delta.Data)
	}
	e.Trsm(dense.Left, dense.Plain, l, a)
	e.Trsm(dense.Right, dense.Transposed, l, a)
	value, err := w.eigen.Smallest(e, a)
	return min(least, value), err
}

// A pencil is the operator L⁻¹ΔL⁻ᵀ of a block, which is never formed.
type pencil struct {
	lanczos eigen.Lanczos
	engine  *dense.Engine
	psd     *psd
	side    Side
	full    dense.Matrix // Δ, unless values holds it on the pattern
	values  []float64
	vector  []float64
	effort  effort // that is still owed
	run     func(dst, x []float64)
	stop    func(value, residual float64) bool
}

// least returns an estimate of the least eigenvalue.
func (p *pencil) least(e *dense.Engine, b *psd, side Side, full dense.Matrix, values []float64) float64 {
	if p.run == nil {
		p.run, p.stop = p.apply, p.enough
	}
	p.engine, p.psd, p.side, p.full, p.values, p.effort = e, b, side, full, values, fine
	if b.set.direction.Rough {
		p.effort = rough
	}
	value, residual := p.lanczos.Smallest(b.Order, lanczosSteps, p.run, p.stop)
	// A Ritz value is off by the square of its residual over the gap to the next
	// eigenvalue, which is taken to be 4% of its size.
	return value - residual*min(1, 25*residual/max(math.Abs(value), residual, math.SmallestNonzeroFloat64))
}

// enough accepts an estimate that fixes the step well, or that allows a full one.
func (p *pencil) enough(value, residual float64) bool {
	p.effort.steps--
	return p.effort.steps <= 0 && (residual <= p.effort.residual*math.Abs(value) || value-4*residual > -0.9)
}

func (p *pencil) apply(dst, x []float64) {
	if p.engine.Err() != nil {
		clear(dst)
		return
	}
	p.vector = append(p.vector[:0], x...)
	p.solve(dense.Transposed, p.vector)
	if p.values != nil {
		p.psd.MulVec(dst, p.values, p.vector)
	} else {
		p.engine.Symv(1, p.full, p.vector, 0, dst)
	}
	p.solve(dense.Plain, dst)
}

func (p *pencil) solve(op dense.Op, x []float64) {
	if p.side == Primal {
		p.engine.SolveLower(op, p.psd.lx, x)
	} else {
		p.psd.ls.solve(p.engine, op, x)
	}
}

package block

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/plugins"
)

type psdKind struct{}

// sharedOrder is the order from which the threads can share a block's products.
const sharedOrder = 96

func (psdKind) work(order int) (float64, bool) {
	n := float64(order) + 8
	return n * n * n, order >= sharedOrder
}

func (psdKind) numbers(order int, nature *Nature) float64 {
	// The matrices in the closed form, and where the plug-ins are evaluated, if only to
	// confirm it. A long formula also keeps a value and derivatives for each operation.
	const closed, scaled, vectors = 12, 64, 24
	const included, perOperation = 12, 3
	n := float64(order)
	if nature.Kronecker && nature.builtin {
		return (closed*n + vectors) * n
	}
	formulas := max(0, plugins.Operations(nature.Map)+plugins.Operations(nature.Scaling)-included)
	return (float64(scaled+perOperation*formulas)*n + vectors) * n
}

// batches makes each block a batch of its own: the work on a matrix dwarfs a call.
func (psdKind) batches(blocks []*block) (list []batch) {
	for _, b := range blocks {
		list = append(list, &psd{block: b, field: fieldOf(b.Shape)})
	}
	return list
}

// A psd is a block of positive semidefinite matrices, of order two or more, real or complex.
type psd struct {
	*block
	field    field
	lx       dense.Matrix // the Cholesky factor of X
	ls       slackFactor
	equation equation
	// plugged is what the equation has from the plug-ins: nil for a closed form.
	plugged          *linearization
	runBand, runSide func(*dense.Engine, int)
}

// psdScratch is the storage that a thread lends to one block after another.
type psdScratch struct {
	a, b    pattern.Buffer
	sampler pattern.Sampler
	eigen   eigen.Solver
	pencil  pencil
}

// scratch returns that of the thread that e stands for.
func (b *psd) scratch(e *dense.Engine) *psdScratch { return &b.set.work[e.Index()].psd }

// square views the block's storage in an element as a matrix.
func (b *psd) square(raw []float64) dense.Matrix { return dense.Square(b.Order, raw) }

func (b *psd) sample(e *dense.Engine, r *Request) {
	if b.err = b.curve(e, r); b.err == nil {
		b.equation.sample(e, b.Of(r.Z), r)
	}
}

func (b *psd) expand(e *dense.Engine, r *Request) {
	if b.err = b.curve(e, r); b.err != nil {
		return
	}
	b.equation.expand(e, r)
	if _, closed := b.equation.(*kronecker); !closed { // which alone works in the block's field
		b.field.project(b.square(r.Direction.X.Raw(b.index)))
	}
	b.Sample(b.Of(r.Direction.Sample), r.Direction.X.Raw(b.index))
}

func (b *psd) factor(e *dense.Engine, side Side) {
	if side == Dual {
		if b.ls == nil {
			b.ls = newSlackFactor(b.Block, b.hkm.allowed)
		}
		if b.ls.factor(e, b.slack()) != nil {
			b.err = errOutside[Dual]
		}
		return
	}
	if b.lx.Data == nil {
		b.lx = dense.New(b.Order, b.Order)
	}
	for i := range b.Order {
		copy(b.lx.Row(i)[:i+1], b.x()[i*b.Order:])
	}
	b.factorLoadedX(e)
}

// factorLoadedX samples and factors X, whose lower triangle is already in lx.
func (b *psd) factorLoadedX(e *dense.Engine) {
	b.Sample(b.Of(b.set.Sample), b.x())
	if b.field.cholesky(e, b.lx) != nil {
		b.err = errOutside[Primal]
	}
}

// bandHeight is the number of rows of X that a thread moves at a time.
const bandHeight = 128

func (b *psd) advance(e *dense.Engine, side Side, d *Direction, alpha float64) {
	switch {
	case side == Dual:
		b.moveSlack(d, alpha)
		b.Scatter(b.set.S.Raw(b.index), b.slack())
	case b.Order <= bandHeight:
		b.moveX(d, alpha, 0, len(b.x()))
	default:
		if b.runBand == nil {
			b.runBand = b.advanceBand
		}
		e.For((b.Order+bandHeight-1)/bandHeight, b.runBand)
		b.factorLoadedX(e)
		return
	}
	b.factor(e, side)
}

// advanceBand moves some rows of X, and loads each into its factor while it is at hand.
func (b *psd) advanceBand(_ *dense.Engine, band int) {
	n := b.Order
	for i := band * bandHeight; i < min(n, (band+1)*bandHeight); i++ {
		b.moveX(b.set.direction, b.set.alpha, i*n, (i+1)*n)
		copy(b.lx.Row(i)[:i+1], b.x()[i*n:])
	}
}

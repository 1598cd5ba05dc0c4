package block

import "github.com/conepath/conepath/internal/linalg/dense"

// A slackProduct multiplies a matrix on a block's pattern by a dense one.
type slackProduct struct {
	rows       dense.Sparse
	right, dst dense.Matrix
	beta       float64
	runStrip   func(*dense.Engine, int)
}

const (
	// sparseProductShare is the share of nonzeros up to which a sparse product,
	// at its lower rate, beats a dense one.
	sparseProductShare = 0.2
	// stripWidth is the number of columns that a thread multiplies at a time.
	stripWidth = 64
)

// multiply sets dst to A·right + β·dst, where A has the given values. If A is zero
// it does nothing, and returns false.
func (p *slackProduct) multiply(e *dense.Engine, b *psd, values []float64, right dense.Matrix, beta float64, dst dense.Matrix) bool {
	values = b.Trim(values)
	nonzeros := 0
	for _, v := range values {
		if v != 0 {
			nonzeros++
		}
	}
	n := b.Order
	switch {
	case nonzeros == 0:
		return false
	case float64(2*nonzeros) > sparseProductShare*float64(n)*float64(n):
		a := b.scratch(e).a.Matrix(n, n)
		b.Expand(a, values)
		e.Gemm(dense.Plain, dense.Plain, 1, a, right, beta, dst)
		return true
	case p.runStrip == nil:
		p.runStrip = p.strip
	}
	p.rows, p.right, p.beta, p.dst = b.Rows(p.rows, values), right, beta, dst
	e.For((n+stripWidth-1)/stripWidth, p.runStrip)
	return true
}

func (p *slackProduct) strip(_ *dense.Engine, i int) {
	dense.SparseMul(p.rows, strip(p.right, i, stripWidth), p.beta, strip(p.dst, i, stripWidth))
}

// strip returns the i-th group of columns of a.
func strip(a dense.Matrix, i, width int) dense.Matrix {
	return a.View(0, i*width, a.Rows, min(width, a.Cols-i*width))
}

package block

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A slackFactor is a factorisation S = LLᵀ of one block of the dual slack.
type slackFactor interface {
	// factor factors the matrix with the given values on the block's pattern.
	factor(e *dense.Engine, values []float64) error
	// solve sets x to L⁻¹x or L⁻ᵀx.
	solve(e *dense.Engine, op dense.Op, x []float64)
}

const (
	// minSparseOrder is the order below which dense kernels win on any pattern.
	minSparseOrder = 96
	// A factor is kept sparse if S fills at most maxDensity of its triangle, and
	// L at most maxFill: solves with L then beat products with S⁻¹.
	maxDensity, maxFill = 0.25, 0.6
)

// newSlackFactor returns a sparse factor where that is allowed and pays.
func newSlackFactor(b *pattern.Block, allowSparse bool) slackFactor {
	n := b.Order
	triangle := float64(n) * float64(n+1) / 2
	if allowSparse && n >= minSparseOrder && float64(len(b.Row)) <= b.Share()*maxDensity*triangle {
		ends := make([]int32, 0, 2*len(b.Row))
		edges := make([][]int32, 0, len(b.Row))
		for p := n; p < len(b.Row); p++ {
			ends = append(ends, b.Row[p], b.Col[p])
			edges = append(edges, ends[len(ends)-2:])
			if i, j, _, ok := b.Twin(p); ok {
				edges = append(edges, []int32{int32(i), int32(j)})
			}
		}
		if symbolic := sparse.Analyze(n, edges); float64(symbolic.Nonzeros()) <= maxFill*triangle {
			f := &sparseSlack{Cholesky: symbolic.New(), place: make([]int, len(b.Row)), solveFlops: symbolic.SolveFlops()}
			for p := range f.place {
				f.place[p] = symbolic.Position(int(b.Row[p]), int(b.Col[p]))
				if i, j, sign, ok := b.Twin(p); ok {
					f.twins = append(f.twins, twinPlace{p, symbolic.Position(i, j), sign})
				}
			}
			return f
		}
	}
	return &denseSlack{block: b, l: dense.New(n, n)}
}

type denseSlack struct {
	block *pattern.Block
	l     dense.Matrix
}

func (f *denseSlack) factor(e *dense.Engine, values []float64) error {
	for i := range f.l.Rows {
		clear(f.l.Row(i)[:i])
	}
	l, n, rows, cols := f.l.Data, f.l.Stride, f.block.Row[:len(values)], f.block.Col[:len(values)]
	for p, v := range values {
		l[int(rows[p])*n+int(cols[p])] = v
	}
	return fieldOf(f.block.Shape).cholesky(e, f.l)
}

func (f *denseSlack) solve(e *dense.Engine, op dense.Op, x []float64) { e.SolveLower(op, f.l, x) }

// invert sets dst to S⁻¹.
func (f *denseSlack) invert(e *dense.Engine, dst dense.Matrix) {
	fieldOf(f.block.Shape).invert(e, dst, f.l)
}

type sparseSlack struct {
	*sparse.Cholesky
	place      []int // of each position among the factor's values
	twins      []twinPlace
	solveFlops float64 // of one product with S⁻¹
}

// A twinPlace is the second place of a position of a Hermitian block.
type twinPlace struct {
	position, place int
	sign            float64
}

func (f *sparseSlack) factor(e *dense.Engine, values []float64) error {
	clear(f.Values)
	for p, v := range values {
		f.Values[f.place[p]] = v
	}
	for _, twin := range f.twins {
		f.Values[twin.place] = twin.sign * values[twin.position]
	}
	return f.Factor(e)
}

func (f *sparseSlack) solve(e *dense.Engine, op dense.Op, x []float64) { f.SolveFactor(e, op, x) }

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

// multiply sets dst to A·right + β·dst, where A has the given values, and all three are
// matrices of the field. If A is zero it does nothing, and returns false.
func (p *slackProduct) multiply(e *dense.Engine, b *psd, in field, values []float64, right dense.Matrix, beta float64, dst dense.Matrix) bool {
	values = b.Trim(values)
	n, nonzeros := b.Order, 0
	most := int(b.Share() * sparseProductShare * float64(n) * float64(n) / 2)
	for t := 0; t < len(values) && nonzeros <= most; t++ {
		if values[t] != 0 {
			nonzeros++
		}
	}
	switch {
	case nonzeros == 0:
		return false
	case nonzeros > most:
		a := b.scratch(e).a.Matrix(n, n)
		b.Expand(a, values)
		e.Gemm(dense.Plain, dense.Plain, 1, in.rows(a), right, beta, in.rows(dst))
		in.fill(dst)
		return true
	case p.runStrip == nil:
		p.runStrip = p.strip
	}
	p.rows, p.right, p.beta, p.dst = in.sparseRows(b.Rows(p.rows, values)), right, beta, in.rows(dst)
	e.For((n+stripWidth-1)/stripWidth, p.runStrip)
	in.fill(dst)
	return true
}

func (p *slackProduct) strip(_ *dense.Engine, i int) {
	dense.SparseMul(p.rows, strip(p.right, i, stripWidth), p.beta, strip(p.dst, i, stripWidth))
}

// strip returns the i-th group of columns of a.
func strip(a dense.Matrix, i, width int) dense.Matrix {
	return a.View(0, i*width, a.Rows, min(width, a.Cols-i*width))
}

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
	if allowSparse && n >= minSparseOrder && float64(len(b.Row)) <= maxDensity*triangle {
		ends := make([]int32, 0, 2*len(b.Row))
		edges := make([][]int32, 0, len(b.Row))
		for p := n; p < len(b.Row); p++ {
			ends = append(ends, b.Row[p], b.Col[p])
			edges = append(edges, ends[len(ends)-2:])
		}
		if symbolic := sparse.Analyze(n, edges); float64(symbolic.Nonzeros()) <= maxFill*triangle {
			f := &sparseSlack{Cholesky: symbolic.New(), place: make([]int, len(b.Row)), solveFlops: symbolic.SolveFlops()}
			for p := range f.place {
				f.place[p] = symbolic.Position(int(b.Row[p]), int(b.Col[p]))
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
	for p, v := range values {
		f.l.Set(int(f.block.Row[p]), int(f.block.Col[p]), v)
	}
	return e.Cholesky(f.l)
}

func (f *denseSlack) solve(e *dense.Engine, op dense.Op, x []float64) { e.SolveLower(op, f.l, x) }

// invert sets dst to S⁻¹.
func (f *denseSlack) invert(e *dense.Engine, dst dense.Matrix) {
	e.Copy(dst, f.l)
	e.CholeskyInverse(dst)
}

type sparseSlack struct {
	*sparse.Cholesky
	place      []int   // of each position among the factor's values
	solveFlops float64 // of one product with S⁻¹
}

func (f *sparseSlack) factor(e *dense.Engine, values []float64) error {
	clear(f.Values)
	for p, v := range values {
		f.Values[f.place[p]] = v
	}
	return f.Factor(e)
}

func (f *sparseSlack) solve(e *dense.Engine, op dense.Op, x []float64) { f.SolveFactor(e, op, x) }

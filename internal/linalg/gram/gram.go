// Package gram factors the matrix of inner products of sparse vectors, as a dense or
// a sparse matrix, whichever is cheaper.
package gram

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// A column that more than 1/denseColumn of the vectors have is cheaper in a
	// dense product, panelWidth columns at a time.
	denseColumn = 8
	panelWidth  = 256
	// A Gram matrix of order up to alwaysDense is not worth analysing.
	alwaysDense = 200
	// maxPivoted is the largest order for the slow factorisation that pivots.
	maxPivoted = 1024
	// lookupFlops is the cost of finding an entry of a sparse factor, in dense arithmetic.
	lookupFlops = 1000
)

// A Vector has Values in its Columns, which are distinct, and is zero elsewhere.
type Vector struct {
	Columns []int32
	Values  []float64
}

// A Matrix is the Gram matrix G of some vectors, and the room for its Cholesky factor.
type Matrix struct {
	engine   *dense.Engine
	order    int
	diagonal []float64
	// The vectors that share each column, and their values there.
	members [][]int32
	values  [][]float64

	dense  dense.Matrix
	sparse *sparse.Cholesky
}

// New prepares to factor the Gram matrix of the vectors, unless the factor would take
// more than limit bytes. It takes time linear in the largest column.
func New(e *dense.Engine, vectors []Vector, limit int64) (*Matrix, error) {
	g := &Matrix{engine: e, order: len(vectors), diagonal: make([]float64, len(vectors))}
	next := []int{0}
	for _, v := range vectors {
		for _, c := range v.Columns {
			next = append(next, make([]int, max(0, int(c)+2-len(next)))...)
			next[c+1]++
		}
	}
	width := len(next) - 1
	for c := range width {
		next[c+1] += next[c]
	}
	members, values := make([]int32, next[width]), make([]float64, next[width])
	for i, v := range vectors {
		g.diagonal[i] = dense.Dot(v.Values, v.Values)
		for k, c := range v.Columns {
			members[next[c]], values[next[c]] = int32(i), v.Values[k]
			next[c]++
		}
	}
	from, pairs := 0, 0.0
	for _, to := range next[:width] {
		if to-from > 1 {
			g.members, g.values = append(g.members, members[from:to]), append(g.values, values[from:to])
			pairs += float64(to-from) * float64(to-from) / 2
		}
		from = to
	}

	n := float64(g.order)
	need := 8 * n * n
	if g.order > alwaysDense && (lookupFlops*pairs < n*n*n/3 || need > float64(limit)) {
		if s := sparse.Analyze(g.order, g.members); s.Flops() < n*n*n/6 {
			if need = float64(s.Bytes()); need <= float64(limit) {
				g.sparse = s.New()
				return g, nil
			}
		}
	}
	if need > float64(limit) {
		return nil, &memory.Error{Need: need, Limit: limit, Reason: "that is for the factor of AAᵀ", Partial: true}
	}
	g.dense = dense.New(g.order, g.order)
	return g, nil
}

// entry returns where entry (i, j), i ≥ j, is stored.
func (g *Matrix) entry(i, j int) *float64 {
	if g.sparse != nil {
		return &g.sparse.Values[g.sparse.Position(i, j)]
	}
	return &g.dense.Data[i*g.dense.Stride+j]
}

// assemble forms what [Matrix.Factor] factors.
func (g *Matrix) assemble(shift float64, leftOut []bool) {
	if leftOut == nil {
		leftOut = make([]bool, g.order)
	}
	if g.sparse != nil {
		clear(g.sparse.Values)
	}
	clear(g.dense.Data)
	var wide []int
	for c, members := range g.members {
		if g.sparse == nil && len(members) > max(g.order/denseColumn, denseColumn) {
			wide = append(wide, c)
			continue
		}
		for a, i := range members {
			if leftOut[i] || a >= panelWidth && g.engine.Err() != nil {
				continue
			}
			for b, j := range members[:a] {
				if !leftOut[j] {
					*g.entry(int(i), int(j)) += g.values[c][a] * g.values[c][b]
				}
			}
		}
	}
	g.addWide(wide, leftOut)
	for i := range g.order {
		*g.entry(i, i) = g.diagonal[i] * (1 + shift)
	}
}

// Reorder sorts list, which has a label for each vector, so that each is the farthest
// from the span of those before it, if G is small and dense. It overwrites the factor.
func (g *Matrix) Reorder(list []int) bool {
	if g.sparse != nil || g.order > maxPivoted {
		return false
	}
	g.assemble(0, nil)
	order, before := make([]int, g.order), slices.Clone(list)
	a := blas64.Symmetric{Uplo: blas.Lower, N: g.order, Stride: g.dense.Stride, Data: g.dense.Data}
	lapack64.Pstrf(a, order, -1, make([]float64, 2*g.order))
	for k, place := range order {
		list[k] = before[place]
	}
	return true
}

// Factor factors G + shift·diag(G), as if the vectors that are left out were orthogonal
// to all others. With a nil leftOut, none is.
func (g *Matrix) Factor(shift float64, leftOut []bool) error {
	g.assemble(shift, leftOut)
	if g.sparse != nil {
		return g.sparse.Factor(g.engine)
	}
	return g.engine.Cholesky(g.dense)
}

// addWide adds the products of the given columns to the dense matrix.
func (g *Matrix) addWide(wide []int, leftOut []bool) {
	panel := dense.New(min(len(wide), panelWidth), g.order)
	for batch := range slices.Chunk(wide, panelWidth) {
		clear(panel.Data)
		for r, c := range batch {
			for a, i := range g.members[c] {
				if !leftOut[i] {
					panel.Set(r, int(i), g.values[c][a])
				}
			}
		}
		g.engine.Syrk(dense.Transposed, 1, panel, 1, g.dense)
	}
}

// Distance returns the pivot of vector i: but for the shift, its distance from
// the span of those that were factored before it.
func (g *Matrix) Distance(i int) float64 { return *g.entry(i, i) }

// Solve sets x = G⁻¹x, for G as it was last factored.
func (g *Matrix) Solve(x []float64) {
	if g.sparse != nil {
		g.sparse.Solve(g.engine, x)
		return
	}
	g.engine.SolveLower(dense.Plain, g.dense, x)
	g.engine.SolveLower(dense.Transposed, g.dense, x)
}

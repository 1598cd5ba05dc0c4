package presolve

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// A column that more than 1/denseColumn of the constraints have is cheaper in a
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

// A gram is the Cholesky factor of G + shift·I, where G holds the inner products of
// some constraints of a table. It is either dense or sparse.
type gram struct {
	engine *dense.Engine
	order  int
	// The constraints that have each column, by their place in the list, and their
	// values there.
	members [][]int32
	values  [][]float64

	dense  dense.Matrix
	sparse *sparse.Cholesky
}

// newGram prepares to factor the constraints listed, or returns nil if the factor
// would take more than memory bytes.
func newGram(e *dense.Engine, t *table, list []int, memory int64) *gram {
	g := &gram{engine: e, order: len(list)}
	next := make([]int, len(t.count)+1)
	for _, i := range list {
		columns, _ := t.vector(i)
		for _, c := range columns {
			next[c+1]++
		}
	}
	for c := range t.count {
		next[c+1] += next[c]
	}
	members, values := make([]int32, next[len(t.count)]), make([]float64, next[len(t.count)])
	for place, i := range list {
		columns, vector := t.vector(i)
		for k, c := range columns {
			members[next[c]], values[next[c]] = int32(place), vector[k]
			next[c]++
		}
	}
	from, pairs := 0, 0.0
	for _, to := range next[:len(t.count)] {
		if to-from > 1 { // the diagonal is known to be 1
			g.members, g.values = append(g.members, members[from:to]), append(g.values, values[from:to])
			pairs += float64(to-from) * float64(to-from) / 2
		}
		from = to
	}

	n := float64(g.order)
	fits := 8*n*n <= float64(memory)
	if g.order > alwaysDense && (lookupFlops*pairs < n*n*n/3 || !fits) {
		if s := sparse.Analyze(g.order, g.members); s.Flops() < n*n*n/6 {
			if s.Bytes() > memory {
				return nil
			}
			g.sparse = s.New()
			return g
		}
	}
	if !fits {
		return nil
	}
	g.dense = dense.New(g.order, g.order)
	return g
}

// entry returns where entry (i, j), i ≥ j, is stored.
func (g *gram) entry(i, j int) *float64 {
	if g.sparse != nil {
		return &g.sparse.Values[g.sparse.Position(i, j)]
	}
	return &g.dense.Data[i*g.dense.Stride+j]
}

// assemble forms G + shift·I as if the constraints that are left out were
// orthogonal to all others.
func (g *gram) assemble(shift float64, leftOut []bool) {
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
		*g.entry(i, i) = 1 + shift
	}
}

// reorder sorts the list of g's constraints so that each is the farthest from the span
// of those before it, if g is small and dense. It overwrites the factor.
func (g *gram) reorder(list []int) bool {
	if g.sparse != nil || g.order > maxPivoted {
		return false
	}
	g.assemble(0, make([]bool, g.order))
	order, before := make([]int, g.order), slices.Clone(list)
	a := blas64.Symmetric{Uplo: blas.Lower, N: g.order, Stride: g.dense.Stride, Data: g.dense.Data}
	lapack64.Pstrf(a, order, leastShift, make([]float64, 2*g.order))
	for k, place := range order {
		list[k] = before[place]
	}
	return true
}

// factor factors what [gram.assemble] forms.
func (g *gram) factor(shift float64, leftOut []bool) error {
	g.assemble(shift, leftOut)
	if g.sparse != nil {
		return g.sparse.Factor(g.engine)
	}
	return g.engine.Cholesky(g.dense)
}

// addWide adds the products of the given columns to the dense matrix.
func (g *gram) addWide(wide []int, leftOut []bool) {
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

// distance returns the pivot of constraint i: but for the shift, its distance from
// the span of those that were factored before it.
func (g *gram) distance(i int) float64 { return *g.entry(i, i) }

func (g *gram) solve(x []float64) {
	if g.sparse != nil {
		g.sparse.Solve(g.engine, x)
		return
	}
	g.engine.SolveLower(dense.Plain, g.dense, x)
	g.engine.SolveLower(dense.Transposed, g.dense, x)
}

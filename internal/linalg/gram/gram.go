// Package gram factors the matrix of inner products of sparse vectors, as a dense or
// a sparse matrix, whichever is cheaper.
package gram

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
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
	// A column of minLong entries or more may be a term of a product. That costs termFlops
	// for each vector, in each earlier term and in about so many solves.
	minLong, termFlops, solves = 64, 100, 8
	// Without its long columns G may be singular. This shift keeps rounding from making it
	// indefinite.
	productShift = 0x1p-46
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
	// The first long columns stay out of a sparse factor, and are terms of the product.
	long    int
	product sparse.Product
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
	from := 0
	for _, to := range next[:width] {
		if to-from > 1 {
			g.members, g.values = append(g.members, members[from:to]), append(g.values, values[from:to])
		}
		from = to
	}

	n := float64(g.order)
	need := 8 * n * n
	if s := g.analyze(need > float64(limit)); s != nil {
		if need = float64(s.Bytes()) + 16*n*float64(g.long); need <= float64(limit) {
			g.sparse = s.New()
			return g, nil
		}
	}
	if need > float64(limit) {
		return nil, &memory.Error{Need: need, Limit: limit, Reason: "that is for the factor of AAᵀ", Partial: true}
	}
	g.dense = dense.New(g.order, g.order)
	return g, nil
}

// analyze returns the structure of a sparse factor, or nil if a dense one is cheaper. That
// is taken for granted where the columns make many pairs, unless a dense one is too large.
func (g *Matrix) analyze(tooLarge bool) *sparse.Symbolic {
	if g.order <= alwaysDense {
		return nil
	}
	long := g.moveLong()
	n, pairs := float64(g.order), 0.0
	for _, members := range g.members[long:] {
		pairs += float64(len(members)) * float64(len(members)) / 2
	}
	if lookupFlops*pairs >= n*n*n/3 && !tooLarge {
		return nil
	}
	s := sparse.Analyze(g.order, g.members[long:])
	if s.Flops() >= n*n*n/6 {
		return nil
	}
	g.long = long
	return s
}

// moveLong puts first the columns that are cheaper as terms of a [sparse.Product] than as
// cliques, and returns how many there are.
func (g *Matrix) moveLong() int {
	var long []int
	for c, members := range g.members {
		if len(members) >= minLong {
			long = append(long, c)
		}
	}
	slices.SortStableFunc(long, func(c, d int) int { return len(g.members[d]) - len(g.members[c]) })
	count, saved, most := 0, 0.0, 0.0
	for k, c := range long {
		length, terms := float64(len(g.members[c])), float64(k+1)
		saved += lookupFlops * length * length / 2
		if gain := saved - termFlops*terms*(terms+solves)*float64(g.order); gain > most && terms*solves < length {
			count, most = k+1, gain
		}
	}
	long = long[:count]
	slices.Sort(long)
	for k, c := range long {
		g.members[k], g.members[c], g.values[k], g.values[c] = g.members[c], g.members[k], g.values[c], g.values[k]
	}
	return count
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
	for c := g.long; c < len(g.members); c++ {
		members := g.members[c]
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
	if g.long > 0 {
		shift = max(shift, productShift)
	}
	g.assemble(shift, leftOut)
	if g.sparse == nil {
		return g.engine.Cholesky(g.dense)
	}
	terms := make([][]float64, g.long)
	for c := range terms {
		terms[c] = slices.Clone(g.values[c])
		for a, i := range g.members[c] {
			if leftOut != nil && leftOut[i] {
				terms[c][a] = 0
			}
			*g.entry(int(i), int(i)) -= terms[c][a] * terms[c][a]
		}
	}
	if err := g.sparse.Factor(g.engine); err != nil {
		return err
	}
	g.product.Reset(g.sparse)
	for c, v := range terms {
		g.product.Add(g.engine, 1, g.members[c], v)
	}
	return nil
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

// Use has e do the work from now on.
func (g *Matrix) Use(e *dense.Engine) { g.engine = e }

// Distance returns the pivot of vector i: but for the shift, its distance from
// the span of those that were factored before it.
func (g *Matrix) Distance(i int) float64 {
	if g.sparse != nil {
		return g.product.Pivot(i)
	}
	return *g.entry(i, i)
}

// Solve sets x = G⁻¹x, for G as it was last factored.
func (g *Matrix) Solve(x []float64) {
	if g.sparse != nil {
		g.product.Solve(g.engine, x)
		return
	}
	g.engine.SolveLower(dense.Plain, g.dense, x)
	g.engine.SolveLower(dense.Transposed, g.dense, x)
}

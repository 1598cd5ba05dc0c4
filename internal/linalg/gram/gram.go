// Package gram factors the matrix of inner products of sparse vectors, as a dense or
// a sparse matrix, whichever is cheaper.
package gram

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// A column that more than 1/denseColumn of the vectors have is cheaper in a
	// dense product, panelWidth columns at a time.
	denseColumn = 8
	panelWidth  = 256
	// maxPivoted is the largest order for the slow factorisation that pivots.
	maxPivoted = 1024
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
	*Plan
	engine            *dense.Engine
	weights, diagonal []float64

	dense   dense.Matrix
	sparse  *sparse.Cholesky
	product sparse.Product
	remote  Remote
}

// New prepares to factor the Gram matrix of the vectors, unless the factor would take
// more than limit bytes. It takes time linear in the largest column.
func New(e *dense.Engine, vectors []Vector, limit int64) (*Matrix, error) {
	width := 0
	for _, v := range vectors {
		if len(v.Columns) > 0 {
			width = max(width, int(slices.Max(v.Columns))+1)
		}
	}
	c := ByColumns(len(vectors), width, func(visit func(i, first int, v Vector)) {
		for i, v := range vectors {
			visit(i, 0, v)
		}
	})
	plan, err := c.Analyze(limit)
	if err != nil {
		return nil, err
	}
	return plan.New(e, slices.Repeat([]float64{1}, width)), nil
}

// New returns the Gram matrix in the inner product that gives each column a weight. The
// weights are not negative, and it keeps them.
func (p *Plan) New(e *dense.Engine, weights []float64) *Matrix {
	g := &Matrix{Plan: p, engine: e, weights: weights, diagonal: make([]float64, p.order)}
	for c, w := range weights {
		members, values := p.At(c)
		for a, i := range members {
			g.diagonal[i] += w * values[a] * values[a]
		}
	}
	if p.symbolic != nil {
		g.sparse = p.symbolic.New()
	} else if !p.spreads() {
		g.dense = dense.New(p.order, p.order)
	}
	return g
}

// Length returns that of vector i.
func (g *Matrix) Length(i int) float64 { return math.Sqrt(g.diagonal[i]) }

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
	var wide []int32
	rest := g.places
	for _, c := range g.shared[g.long:] {
		members, values := g.At(int(c))
		if g.sparse == nil && len(members) > max(g.order/denseColumn, denseColumn) {
			wide = append(wide, c)
			continue
		}
		for a, i := range members {
			places := rest[:min(a, len(rest))]
			if rest = rest[len(places):]; leftOut[i] || a >= panelWidth && g.engine.Err() != nil {
				continue
			}
			weighted := g.weights[c] * values[a]
			for b, j := range members[:a] {
				switch {
				case leftOut[j]:
				case places != nil:
					g.sparse.Values[places[b]] += weighted * values[b]
				default:
					*g.entry(int(i), int(j)) += weighted * values[b]
				}
			}
		}
	}
	g.addWide(wide, leftOut)
	for i, square := range g.diagonal {
		if square == 0 && leftOut[i] {
			square = 1
		}
		*g.entry(i, i) = square * (1 + shift)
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
// to all others, and of unit length if they are zero. With a nil leftOut, none is.
func (g *Matrix) Factor(shift float64, leftOut []bool) error {
	if g.spreads() {
		return g.factorSpread(shift, leftOut)
	} else if g.long > 0 {
		shift = max(shift, productShift)
	}
	g.assemble(shift, leftOut)
	if g.sparse == nil {
		return g.engine.Cholesky(g.dense)
	}
	terms := make([]Vector, g.long)
	for t, c := range g.shared[:g.long] {
		members, values := g.At(int(c))
		terms[t] = Vector{members, make([]float64, len(values))}
		for a, i := range members {
			if leftOut == nil || !leftOut[i] {
				v := math.Sqrt(g.weights[c]) * values[a]
				terms[t].Values[a] = v
				*g.entry(int(i), int(i)) -= v * v
			}
		}
	}
	if err := g.sparse.Factor(g.engine); err != nil {
		return err
	}
	g.product.Reset(g.sparse)
	for _, v := range terms {
		g.product.Add(g.engine, 1, v.Columns, v.Values)
	}
	return nil
}

// addWide adds the products of the given columns to the dense matrix.
func (g *Matrix) addWide(wide []int32, leftOut []bool) {
	panel := dense.New(min(len(wide), panelWidth), g.order)
	for batch := range slices.Chunk(wide, panelWidth) {
		clear(panel.Data)
		for r, c := range batch {
			members, values := g.At(int(c))
			row, root := panel.Row(r), math.Sqrt(g.weights[c])
			for a, i := range members {
				if !leftOut[i] {
					row[i] = root * values[a]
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
	} else if g.remote != nil {
		return g.remote.Pivot(i)
	}
	return *g.entry(i, i)
}

// Solve sets x = G⁻¹x, for G as it was last factored.
func (g *Matrix) Solve(x []float64) {
	switch {
	case g.sparse != nil:
		g.product.Solve(g.engine, x)
	case g.remote != nil:
		g.remote.Invert(x)
	default:
		g.engine.SolveLower(dense.Plain, g.dense, x)
		g.engine.SolveLower(dense.Transposed, g.dense, x)
	}
}

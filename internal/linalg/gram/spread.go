package gram

import (
	"cmp"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Remote is the Cholesky factor of a dense Gram matrix, of which no process has the whole.
type Remote interface {
	// Invert overwrites x with the solution.
	Invert(x []float64)
	// Pivot returns entry (i, i) of the factor.
	Pivot(i int) float64
}

// Spread factors each large dense Gram matrix, after it has raised the diagonal by a share. It is
// nil unless the main function of a cluster sets it.
var Spread func(e *dense.Engine, vectors []Vector, weights []float64, shift float64) (Remote, error)

// spreads reports whether the factor is for [Spread].
func (p *Plan) spreads() bool { return Spread != nil && p.symbolic == nil && p.order > maxPivoted }

// factorSpread is [Matrix.Factor]. Each vector that is left out gives way to one in a column of its own.
func (g *Matrix) factorSpread(shift float64, leftOut []bool) (err error) {
	vectors, weights := make([]Vector, g.order), slices.Clone(g.weights)
	for c := range g.weights {
		members, values := g.At(c)
		for a, i := range members {
			v := &vectors[i]
			v.Columns, v.Values = append(v.Columns, int32(c)), append(v.Values, values[a])
		}
	}
	for i, out := range leftOut {
		if out {
			vectors[i], weights = Vector{[]int32{int32(len(weights))}, []float64{1}}, append(weights, cmp.Or(g.diagonal[i], 1))
		}
	}
	g.remote = nil // whose room the next one may need
	g.remote, err = Spread(g.engine, vectors, weights, shift)
	return err
}

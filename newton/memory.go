package newton

import (
	"context"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on a valid p holds: the Schur matrix, the
// iterate, its factors and a few directions. It allocates little itself.
func Memory(p *sdp.Problem, options Options) int64 {
	nature, solver := options.withDefaults().study(new(dense.Engine)), options.linear(context.Background())
	if !nature.Diagonalizes && options.Iterative == nil { // the general route
		solver = new(linear.LU)
	}
	bytes := memory(p, &nature, solver)
	return int64(min(bytes, math.MaxInt64/2))
}

func memory(p *sdp.Problem, nature *block.Nature, solver linear.Solver) float64 {
	const (
		perConstraint = 24 * 8 // for two dozen vectors
		perEntry      = 160    // for the layouts of the data, and the vectors on its pattern
	)
	entries := len(p.C)
	for _, a := range p.A {
		entries += len(a)
	}
	return perConstraint*float64(len(p.A)) + perEntry*float64(entries) + block.Bytes(p.Cone, nature) + solver.Bytes(p)
}

package newton

import (
	"context"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on a valid p holds: the Schur matrix, the
// iterate, its factors and a few directions. It allocates little itself.
func Memory(p *sdp.Problem, options Options) int64 {
	nature, solver := study(new(dense.Engine), options.withDefaults()), options.linear(context.Background())
	if !nature.diagonalizes && options.Iterative == nil { // the general route
		solver = new(linear.LU)
	}
	bytes := memory(p, nature, solver)
	return int64(min(bytes, math.MaxInt64/2))
}

func memory(p *sdp.Problem, nature nature, solver linear.Solver) float64 {
	const (
		// The matrices of each PSD block's order, in the closed form and where the
		// plug-ins are evaluated.
		closedMatrices, scaledMatrices = 12, 64

		vectors   = 24  // of each block's order, and of the number of constraints
		perEntry  = 160 // for the layouts of the data, and the vectors on its pattern
		perBlock  = 2000
		floatSize = 8
	)
	m, matrices := float64(len(p.A)), float64(scaledMatrices)
	if nature.kronecker {
		matrices = closedMatrices
	}
	bytes := floatSize*vectors*m + perEntry*float64(len(p.C)) + solver.Bytes(p)
	for _, a := range p.A {
		bytes += perEntry * float64(len(a))
	}
	for _, b := range p.Cone {
		n := float64(b.Order)
		if bytes += perBlock + floatSize*vectors*n; b.Kind == cone.PSD {
			bytes += floatSize * matrices * n * n
		}
	}
	return bytes
}

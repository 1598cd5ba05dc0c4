package newton

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on a valid p holds: the Schur matrix, the
// iterate, its factors and a few directions. It allocates little itself.
func Memory(p *sdp.Problem, options Options) int64 {
	bytes := memory(p, study(new(dense.Engine), options.withDefaults()), options.Iterative != nil)
	return int64(min(bytes, math.MaxInt64/2))
}

// basisFits reports whether the limit on memory leaves room for an orthogonal basis.
func (s *Solver) basisFits() bool {
	limit := float64(s.options.MaxMemory)
	return limit == 0 || memory(s.problem, nature{diagonalizes: true}, false)+schur.BasisBytes(s.problem) <= limit
}

func memory(p *sdp.Problem, nature nature, iterative bool) float64 {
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
	bytes := floatSize*vectors*m + perEntry*float64(len(p.C))
	switch {
	case iterative:
	case nature.diagonalizes:
		bytes += schur.Bytes(p)
	default: // the general route keeps M dense
		bytes += floatSize * m * m
	}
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

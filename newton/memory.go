package newton

import (
	"context"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on a valid p holds: the Schur matrix, the
// iterate, its factors, a few directions and each thread's buffers. It allocates little
// itself. If a run with a dense Schur matrix would take at most half of options.MaxMemory,
// it returns that bound, and spares the search for a sparse factor.
func Memory(p *sdp.Problem, options Options) int64 {
	nature, solver := options.withDefaults().study(new(dense.Engine)), options.linear(context.Background())
	if !nature.Diagonalizes && options.Iterative == nil { // the general route
		solver = new(linear.LU)
	}
	threads := dense.NewEngine(context.Background(), options.Threads).Threads()
	if _, auto := solver.(*linear.Auto); auto && options.MaxMemory > 0 {
		if bound := runBytes(p, &nature, linear.Dense{}, threads); bound <= float64(options.MaxMemory/2) {
			return int64(bound)
		}
	}
	bytes := runBytes(p, &nature, solver, threads)
	return int64(min(bytes, math.MaxInt64/2))
}

// checkAddresses refuses a problem of which the process could not even address a point.
// A method that is run alone has no other check, and with 32 bits n² may wrap round.
func checkAddresses(p *sdp.Problem) error {
	if need := memory.Point(p.Cone); need > float64(memory.Ceiling()) {
		return &memory.Error{Need: need, Limit: memory.Ceiling(), Reason: "X and S are dense", Partial: true}
	}
	return nil
}

func runBytes(p *sdp.Problem, nature *block.Nature, solver linear.Solver, threads int) float64 {
	const (
		perConstraint = 24 * 8 // for two dozen vectors
		perEntry      = 160    // for the layouts of the data, and the vectors on its pattern
		perThread     = 1e6    // for the packed operands of a product, if there are any so large
	)
	matrix := solver.Bytes(p)
	matrices := block.Bytes(p.Cone, nature) + matrix
	bytes := perConstraint*float64(len(p.A)) + perEntry*float64(pattern.Entries(p)) + matrices + min(perThread*float64(threads), matrices)
	if matrix > 0 {
		bytes += schur.WorkBytes(p, matrix, threads, !nature.Kronecker)
	}
	return bytes
}

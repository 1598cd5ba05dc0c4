package newton

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
)

// freeBlocks are the blocks of free variables, whose columns of the data are F. They have
// ΔS = 0, so Fᵀ·Δy = R there is an equation for the linear solver, and their ΔX is among its
// unknowns. Until a direction is final, its ΔS holds what that equation is missed by.
type freeBlocks struct {
	blocks []*pattern.Block
	dx     []float64 // on the pattern
}

func newFreeBlocks(data *pattern.Data) (f freeBlocks) {
	for k := range data.Blocks {
		if b := &data.Blocks[k]; b.Shape.Kind == cone.Free {
			f.blocks = append(f.blocks, b)
		}
	}
	if f.blocks != nil {
		f.dx = data.Vector()
	}
	return f
}

// gather sets dst to α times the free entries of a vector on the pattern.
func (f freeBlocks) gather(dst []float64, alpha float64, values []float64) {
	for _, b := range f.blocks {
		dense.Axpby(alpha, b.Of(values), 0, dst[:b.Order])
		dst = dst[b.Order:]
	}
}

// scatter returns a vector on the pattern that has the free entries dx.
func (f freeBlocks) scatter(dx []float64) []float64 {
	for _, b := range f.blocks {
		dx = dx[copy(b.Of(f.dx), dx):]
	}
	return f.dx
}

// clear sets the free entries of a vector on the pattern to zero.
func (f freeBlocks) clear(values []float64) {
	for _, b := range f.blocks {
		clear(b.Of(values))
	}
}

// weighFree sets the balance of the linear system. It also keeps the slack of a direction
// within what the dual equations allow, since the misfit counts those of free variables.
func (s *System) weighFree() {
	if s.free.blocks == nil {
		return
	}
	s.slackScale = min(s.slackScale, s.cScale)
	s.reduced.Balance = dense.Norm(s.blocks.Sample) / dense.Norm(s.blocks.Slack)
	if !(s.reduced.Balance > 0 && s.reduced.Balance < math.Inf(1)) {
		s.reduced.Balance = 1
	}
}

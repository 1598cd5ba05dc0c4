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

	// The search for a balance: see [System.rebalance].
	bias     float64 // its factor on ‖X‖/‖S‖
	trial    int     // the next at this point
	misfit   float64 // before the first
	failures int     // of searches, in the whole run
}

func newFreeBlocks(data *pattern.Data) (f freeBlocks) {
	for k := range data.Blocks {
		if b := &data.Blocks[k]; b.Shape.Kind == cone.Free {
			f.blocks = append(f.blocks, b)
		}
	}
	if f.blocks != nil {
		f.dx, f.bias = data.Vector(), 1
	}
	return f
}

// gather sets dst to α times the free entries of a vector on the pattern.
func (f *freeBlocks) gather(dst []float64, alpha float64, values []float64) {
	for _, b := range f.blocks {
		dense.Axpby(alpha, b.Of(values), 0, dst[:b.Order])
		dst = dst[b.Order:]
	}
}

// scatter returns a vector on the pattern that has the free entries dx.
func (f *freeBlocks) scatter(dx []float64) []float64 {
	for _, b := range f.blocks {
		dx = dx[copy(b.Of(f.dx), dx):]
	}
	return f.dx
}

// clear sets the free entries of a vector on the pattern to zero.
func (f *freeBlocks) clear(values []float64) {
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
	s.free.trial, s.reduced.Balance = 0, s.free.bias*dense.Norm(s.blocks.Sample)/dense.Norm(s.blocks.Slack)
	if !(s.reduced.Balance > 0 && s.reduced.Balance < math.Inf(1)) {
		s.reduced.Balance = 1
	}
}

// trials are the factors that take the balance down, up, and back.
var trials = [...]float64{1e-3, 1e6, 1e-3}

// settle ends the search at this point, if one has begun.
func (f *freeBlocks) settle() {
	if f.trial > 0 {
		f.trial = len(trials)
	}
}

// rebalance is called with a misfit that refinement could not remove. It changes the balance, and
// reports whether the direction should be solved for again.
//
// The balance sets the floor under the pivots of a sparse factor. One that is too low lets a free
// variable swamp the rows of M, and one that is too high is itself the error. Nothing tells the
// two apart beforehand, so each is tried, and a change that helps is kept.
func (s *System) rebalance(misfit float64) bool {
	const gain, mostFailures = 4, 4
	f := &s.free
	switch {
	case f.blocks == nil || s.reduced.Matrix.Symbolic() == nil || f.trial == len(trials) || f.failures == mostFailures:
		return false
	case f.trial == 0:
		f.misfit = misfit
	case gain*misfit < f.misfit:
		return false
	}
	f.bias, s.reduced.Balance, s.factored = f.bias*trials[f.trial], s.reduced.Balance*trials[f.trial], false
	if f.trial++; f.trial == len(trials) {
		f.failures++
	}
	return true
}

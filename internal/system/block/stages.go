package block

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Factor takes in one side of a new iterate, which must be interior.
func (s *Set) Factor(side Side) error {
	s.side = side
	return s.each(func(s *Set, b batch, e *dense.Engine) error { return b.factor(e, s.side) })
}

// Advance sets one side of the iterate to its old value plus α times d, and factors it.
func (s *Set) Advance(side Side, d *Direction, alpha float64) error {
	s.side, s.direction, s.alpha = side, d, alpha
	return s.each(func(s *Set, b batch, e *dense.Engine) error { return b.advance(e, s.side, s.direction, s.alpha) })
}

// routes lists the routes from the most special to the most general.
var routes = []sdp.Route{sdp.Kronecker, sdp.Entrywise, sdp.General}

// Linearize scales the iterate into C₀, and evaluates the map there. If scaled, the
// operators are for a [linear.Scaled] solver.
func (s *Set) Linearize(scaled bool) error {
	s.scaled = scaled
	if err := s.each(func(_ *Set, b batch, e *dense.Engine) error { return b.linearize(e) }); err != nil {
		return err
	}
	for k := range s.blocks {
		if route := s.blocks[k].route; route != s.route && slices.Index(routes, route) > slices.Index(routes, s.route) {
			s.route = route
		}
	}
	return nil
}

// Operators returns E by block, in storage that each [Set.Linearize] fills in.
func (s *Set) Operators() []schur.Operator { return s.operators }

// Route returns the most general route that any block has taken so far.
func (s *Set) Route() sdp.Route { return s.route }

// Trace returns Φ•I at the linearised iterate.
func (s *Set) Trace() (trace float64) {
	for k := range s.blocks {
		trace += s.blocks[k].trace
	}
	return trace
}

// Sample sets r.Z to the sample of the request's ΔX, where constraints touch it.
func (s *Set) Sample(r Request) error {
	s.request = r
	return s.each(func(s *Set, b batch, e *dense.Engine) error { b.sample(e, &s.request); return nil })
}

// Expand stores all of the request's ΔX in r.Direction.
func (s *Set) Expand(r Request) error {
	s.request = r
	return s.each(func(s *Set, b batch, e *dense.Engine) error { b.expand(e, &s.request); return nil })
}

// Boundary returns the longest steps along d that keep X and S in the cone.
func (s *Set) Boundary(d *Direction) (primal, dual float64) {
	s.direction = d
	for i := range s.work {
		s.work[i].least = [2]float64{}
	}
	if s.each(func(s *Set, b batch, e *dense.Engine) error { return b.boundary(e, s.direction) }) != nil {
		return 0, 0
	}
	for i := range s.work {
		primal, dual = min(primal, s.work[i].least[Primal]), min(dual, s.work[i].least[Dual])
	}
	return 1 / math.Abs(primal), 1 / math.Abs(dual)
}

// Cycles estimates the blocks' work at each point, and in each solve with its boundary.
func (s *Set) Cycles() (factor, solve float64) {
	for i := range s.tasks {
		for _, b := range s.tasks[i].batches {
			f, v := b.cycles()
			factor, solve = factor+f, solve+v
		}
	}
	return factor, solve
}

package driver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/sdp"
)

// Start returns a copy of the settings' start, or else the standard one: y = 0 and,
// in each block, multiples of the identity that lie on the central path.
func (r *Run) Start() sdp.Point {
	if r.settings.Start != nil {
		return r.settings.Start.Clone()
	}
	xi, eta := dominating(r.problem)
	if feasible, ok := feasibleMultiple(r.problem); ok {
		most := slices.Max(eta)
		for k := range xi {
			xi[k], eta[k] = feasible, most
		}
	}
	return centered(r.problem, xi, eta, 1)
}

// Restart counts as a step to a start that is scale times further out than one that
// should dominate a solution.
func (r *Run) Restart(scale float64) {
	xi, eta := dominating(r.problem)
	r.Took(1, 0, 0)
	r.Continue(centered(r.problem, xi, eta, scale))
}

// dominating returns, for each block, ξ and η such that ξI and ηI should exceed a
// solution's X and S, as in Toh, Todd and Tütüncü, "SDPT3 — a MATLAB software package
// for semidefinite programming".
func dominating(p *sdp.Problem) (xi, eta []float64) {
	xi, eta = make([]float64, len(p.Cone)), make([]float64, len(p.Cone))
	squares := make([]float64, len(p.Cone))
	blockNorms(p.C, squares, func(k int, norm float64) { eta[k] = norm })
	for i, a := range p.A {
		blockNorms(a, squares, func(k int, norm float64) {
			xi[k], eta[k] = max(xi[k], (1+math.Abs(p.B[i]))/(1+norm)), max(eta[k], norm)
		})
	}
	for k, b := range p.Cone {
		n := float64(b.Degree())
		least := max(10, math.Sqrt(n))
		xi[k], eta[k] = max(least, n*xi[k]), max(least, eta[k])
	}
	return xi, eta
}

// feasibleMultiple returns the ξ > 0 with A(ξI) = b, if there is one. A feasible X has
// no need to dominate, and saves the steps that would bring it down.
func feasibleMultiple(p *sdp.Problem) (xi float64, ok bool) {
	const alignment = 1 - 1e-12
	traces := make([]float64, len(p.A))
	for i, a := range p.A {
		for _, e := range a {
			if e.Row == e.Col {
				traces[i] += e.Value * definite.Unit(p.Cone[e.Block], e.Row)
			}
		}
	}
	along, length := floats.Dot(traces, p.B), floats.Norm(traces, 2)
	return along / length / length, along > alignment*length*floats.Norm(p.B, 2)
}

// centered returns the point (ξI, 0, ηI) times scale, with the blocks raised to the
// same product ξη.
func centered(p *sdp.Problem, xi, eta []float64, scale float64) sdp.Point {
	product := 0.0
	for k, b := range p.Cone {
		if b.Degree() > 0 {
			product = max(product, xi[k]*eta[k])
		}
	}
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	for k := range p.Cone {
		factor := scale * math.Sqrt(product/(xi[k]*eta[k]))
		floats.Scale(factor*xi[k], start.X.Raw(k))
		floats.Scale(factor*eta[k], start.S.Raw(k))
	}
	return start
}

// blockNorms visits the blocks of a that are not zero, with their Frobenius norms. Its
// workspace squares is zero before and after.
func blockNorms(a sdp.Matrix, squares []float64, visit func(k int, norm float64)) {
	for _, e := range a {
		if squares[e.Block] += e.Value * e.Value; e.Row != e.Col {
			squares[e.Block] += e.Value * e.Value
		}
	}
	for _, e := range a {
		if square := squares[e.Block]; square > 0 {
			visit(e.Block, math.Sqrt(square))
			squares[e.Block] = 0
		}
	}
}

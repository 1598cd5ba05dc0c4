package driver

import (
	"math"

	"github.com/conepath/conepath/sdp"
)

// Start returns a copy of the settings' start. Without one it returns y = 0 and, in
// each block, multiples of the identity that should dominate a solution, as in Toh,
// Todd and Tütüncü, "SDPT3 — a MATLAB software package for semidefinite programming".
func (r *Run) Start() sdp.Point {
	if r.settings.Start != nil {
		return r.settings.Start.Clone()
	}
	return r.standardStart(1)
}

// Restart counts as a step to the standard start times scale.
func (r *Run) Restart(scale float64) {
	r.Took(1, 0, 0)
	r.Continue(r.standardStart(scale))
}

func (r *Run) standardStart(scale float64) sdp.Point {
	p := r.problem
	xi, eta := make([]float64, len(p.Cone)), make([]float64, len(p.Cone))
	norms := blockNorms{squares: make([]float64, len(p.Cone))}
	norms.each(p.C, func(k int, norm float64) { eta[k] = norm })
	for i, a := range p.A {
		norms.each(a, func(k int, norm float64) {
			xi[k], eta[k] = max(xi[k], (1+math.Abs(p.B[i]))/(1+norm)), max(eta[k], norm)
		})
	}
	start := sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Zero()}
	for k, b := range p.Cone {
		n := float64(b.Order)
		least := max(10, math.Sqrt(n))
		for i := range b.Order {
			start.X.Set(k, i, i, scale*max(least, n*xi[k]))
			start.S.Set(k, i, i, scale*max(least, eta[k]))
		}
	}
	return start
}

// blockNorms finds the Frobenius norms of the blocks of sparse matrices.
type blockNorms struct{ squares []float64 }

// each visits the blocks of a that are not zero.
func (n blockNorms) each(a sdp.Matrix, visit func(k int, norm float64)) {
	for _, e := range a {
		if n.squares[e.Block] += e.Value * e.Value; e.Row != e.Col {
			n.squares[e.Block] += e.Value * e.Value
		}
	}
	for _, e := range a {
		if square := n.squares[e.Block]; square > 0 {
			visit(e.Block, math.Sqrt(square))
			n.squares[e.Block] = 0
		}
	}
}

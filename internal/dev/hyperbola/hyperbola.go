// Package hyperbola is the problem on which Muramatsu and Vanderbei show affine
// scaling to fail, their (20) and (21):
//
//	min x + y   with  X = ⎡x 1⎤ ⪰ 0,      max 2u   with  S = ⎡ 1 −u⎤ ⪰ 0.
//	                      ⎣1 y⎦                              ⎣−u  1⎦
//
// The feasible (x, y) lie above the hyperbola xy = 1. The optimum is x = y = u = 1.
package hyperbola

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Problem returns the problem.
func Problem() *sdp.Problem {
	return &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}},
		A:    []sdp.Matrix{{{Row: 0, Col: 1, Value: 1}}},
		B:    []float64{2},
	}
}

// A Triple is a feasible point or a feasible direction, by its free entries.
type Triple struct{ X, Y, U float64 }

// Of returns the free entries of a point or a direction.
func Of(p sdp.Point) Triple { return Triple{p.X.At(0, 0, 0), p.X.At(0, 1, 1), p.Y[0]} }

// Point returns the feasible point with the entries of t.
func (t Triple) Point() sdp.Point {
	c := Problem().Cone
	p := sdp.Point{X: c.Zero(), Y: []float64{t.U}, S: c.Identity()}
	copy(p.X.Raw(0), []float64{t.X, 1, 1, t.Y})
	p.S.Set(0, 0, 1, -t.U)
	return p
}

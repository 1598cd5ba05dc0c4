package sdp_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The least value of 2X₁₂ with a unit diagonal is −2. A guess is checked against the
// data, and then one that is not semidefinite.
func ExampleProblem_Errors() {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 1, Value: 1}},
		A:    []sdp.Matrix{{{Row: 0, Col: 0, Value: 1}}, {{Row: 1, Col: 1, Value: 1}}},
		B:    []float64{1, 1},
	}
	guess := sdp.Point{X: p.Cone.Zero(), Y: []float64{-1, -1}, S: p.Cone.Zero()}
	guess.X.SetBlock(0, mat.NewSymDense(2, []float64{1, -1, -1, 1}))
	guess.S.SetBlock(0, mat.NewSymDense(2, []float64{1, 1, 1, 1}))
	fmt.Printf("%.2f\n", p.Errors(guess))

	guess.X.Set(0, 0, 1, -2)
	fmt.Printf("%.2f\n", p.Errors(guess))
	// Output:
	// [0.00 0.00 0.00 0.00 0.00 0.00]
	// [0.00 0.50 0.00 0.00 -0.29 -0.29]
}

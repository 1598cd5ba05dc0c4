package newton_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// The simplest path-following method aims at a fifth of μ, and goes most of the way
// to the boundary. Here it finds the least eigenvalue of C = [2 1; 1 2].
func Example() {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 2}, {Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 1, Value: 2}},
		A:    []sdp.Matrix{{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}}},
		B:    []float64{1},
	}
	solver, err := newton.NewSolver(context.Background(), p, newton.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer solver.Close()

	var d newton.Direction
	system, err := solver.At(sdp.Point{X: p.Cone.Identity(), Y: []float64{0}, S: p.Cone.Identity()})
	for err == nil && system.Errors().Max() > 1e-8 {
		if err = system.Solve(&d, newton.Target{Nu: system.Mu() / 5, Phi: 1, Residual: 1}); err == nil {
			primal, dual := system.Boundary(&d)
			_, _, err = system.Step(&d, min(1, 0.9*primal), min(1, 0.9*dual))
		}
	}
	objective, _ := system.Objectives()
	fmt.Printf("%.6f %v\n", objective, err)
	// Output: 1.000000 <nil>
}

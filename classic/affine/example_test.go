package affine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// The paper's problem is min X₀₀ + X₁₁ with X₀₁ = 1, whose optimum is 2. From a start
// near the boundary, one direction jams and another does not.
func Example() {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}},
		A:    []sdp.Matrix{{{Row: 0, Col: 1, Value: 1}}},
		B:    []float64{2},
	}
	start := sdp.Point{X: p.Cone.Zero(), Y: []float64{-0.5}, S: p.Cone.Zero()}
	copy(start.X.Raw(0), []float64{0.2, 1, 1, 5.2})
	copy(start.S.Raw(0), []float64{1, 0.5, 0.5, 1})

	for _, set := range []scaling.ScalingSet{scaling.HKM(), scaling.NT()} {
		result, err := affine.Method{Lambda: 0.5}.Run(context.Background(), p, sdp.Settings{Scaling: set, Start: &start})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: %s at %.4f: %s\n", set, result.Status, result.PrimalObjective, result.Message)
	}
	// Output:
	// hkm: inaccurate at 3.2967: jammed against the boundary of the cone, with X•S still at 3.79
	// nt: optimal at 2.0000: all six errors are within the tolerance
}

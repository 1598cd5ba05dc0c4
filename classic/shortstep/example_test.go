package shortstep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The least eigenvalue of [[2, 1], [1, 2]] is min C•X subject to tr X = 1.
func Example() {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 2}, {Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 1, Value: 2}},
		A:    []sdp.Matrix{{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}}},
		B:    []float64{1},
	}
	halfway, err := shortstep.KSH(0.5)
	if err != nil {
		log.Fatal(err)
	}
	result, err := shortstep.Method{Operator: halfway}.Run(context.Background(), p, sdp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.5f\n", result.Status, result.PrimalObjective)
	// Output: optimal 1.00000
}

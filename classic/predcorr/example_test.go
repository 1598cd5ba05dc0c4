package predcorr_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The relaxation of the largest cut of a triangle, which is 9/4, solved without
// forming the Schur matrix.
func Example() {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: 3}}}
	for i := range 3 {
		p.C = append(p.C, sdp.Entry{Row: i, Col: i, Value: -0.5}, sdp.Entry{Row: i, Col: (i + 1) % 3, Value: 0.25})
		p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}}), append(p.B, 1)
	}
	result, err := predcorr.Practical{Schur: predcorr.ConjugateGradients}.Run(context.Background(), p, sdp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.5f\n", result.Status, -result.PrimalObjective)
	// Output: optimal 2.25000
}

package proof_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/proof"
	"github.com/conepath/conepath/sdp/sdpa"
)

func ExampleCheck() {
	p, err := sdpa.ReadFile("../../examples/petersen.dat-s")
	if err != nil {
		log.Fatal(err)
	}
	result, err := conepath.Solve(context.Background(), p, conepath.Options{})
	if err != nil {
		log.Fatal(err)
	}
	found, err := proof.Check(context.Background(), p, result.Point, proof.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("about %.4f to %.4f\n", found.Lower, found.Upper)
	// Output: about -4.0000 to -4.0000
}

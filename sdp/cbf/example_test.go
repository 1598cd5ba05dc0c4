package cbf_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/cbf"
)

func Example() {
	// max 3x₁ + 4x₂ + 10, where ‖(x₁, x₂)‖ ≤ x₀ = 1
	const text = "VER\n3\nOBJSENSE\nMAX\nVAR\n3 1\nQ 3\nCON\n1 1\nL= 1\n" +
		"OBJACOORD\n2\n1 3\n2 4\nOBJBCOORD\n10\nACOORD\n1\n0 0 1\nBCOORD\n1\n0 -1\n"
	file, err := cbf.Read(strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	result, err := conepath.Solve(context.Background(), file.Problem, conepath.Options{Rational: file.Rational})
	if err != nil {
		log.Fatal(err)
	}
	optimum, _ := file.Convention.Objectives(result.PrimalObjective, result.DualObjective)
	fmt.Printf("%s %.4f\n", file.Convention.Status(result.Status), optimum)
	// Output: optimal 15.0000
}

// Correlation repairs a matrix of pairwise correlations that no three variables
// can have: the first agrees fully with the second, and the second with the
// third, yet the first and third are unrelated. The nearest true correlation
// matrix solves a convex quadratic SDP, here as a complementarity problem.
package main

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/sdp"
)

func main() {
	g := mat.NewSymDense(3, []float64{
		1, 1, 0,
		1, 1, 1,
		0, 1, 1,
	})

	ctx := context.Background()
	program, err := sdlcp.NearestCorrelation(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	result, err := sdlcp.Solve(ctx, program.Problem, sdlcp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	if result.Status != sdp.Optimal {
		log.Fatalf("%s: %s", result.Status, result.Message)
	}

	x := result.Pair.X.Block(0)
	var change mat.Dense
	change.Sub(x, g)
	fmt.Printf("%.4f\n", mat.Formatted(x))
	fmt.Printf("distance %.4f\n", mat.Norm(&change, 2))
}

package conepath_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
)

// The trace of X grows by 1% at a time.
func ExamplePrepare() {
	p := pentagon()
	prepared := conepath.Prepare(p)
	for range 3 {
		result, err := prepared.Solve(context.Background(), conepath.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.4f\n", result.Status, result.PrimalObjective)
		p.B[0] *= 1.01
	}
	// Output:
	// optimal -2.2361
	// optimal -2.2584
	// optimal -2.2810
}

// The optimum is −√5, and it is enough to know that it is above −3.
func ExampleSolve_cutoff() {
	best := -3.0
	result, err := conepath.Solve(context.Background(), pentagon(), conepath.Options{CutoffAbove: &best})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Evidence.Lower > best)
	// Output: cutoff true
}

package conepath_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// pentagon returns min −J•X with trace X = 1 and Xᵢⱼ = 0 on the edges of a 5-cycle. Its
// optimum is minus the Lovász number of that graph, which is √5.
func pentagon() *sdp.Problem {
	const n = 5
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}, A: make([]sdp.Matrix, 1+n), B: make([]float64, 1+n)}
	p.B[0] = 1
	for i := range n {
		p.A[0] = append(p.A[0], sdp.Entry{Row: i, Col: i, Value: 1})
		p.A[1+i] = sdp.Matrix{{Row: i, Col: (i + 1) % n, Value: 1}}
		for j := i; j < n; j++ {
			p.C = append(p.C, sdp.Entry{Row: i, Col: j, Value: -1})
		}
	}
	return p
}

func Example() {
	result, err := conepath.Solve(context.Background(), pentagon(), conepath.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.5f\n", result.Status, -result.PrimalObjective)
	// Output: optimal 2.23607
}

// Any central-path map runs in the same loop.
func ExampleSolve_map() {
	result, err := conepath.Solve(context.Background(), pentagon(), conepath.Options{Map: centralmap.Sqrt()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.5f\n", result.Status, -result.PrimalObjective)
	// Output: optimal 2.23607
}

// No semidefinite X has a negative trace, and y = (−1, 0, …) proves it.
func ExampleSolve_infeasible() {
	p := pentagon()
	p.B[0] = -1
	result, err := conepath.Solve(context.Background(), p, conepath.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Point.Y, p.CertificateError(result.Status, result.Point))
	// Output: primal_infeasible [-1 0 0 0 0 0] 0
}

// A run that was stopped goes on from its best point.
func ExampleSolve_resume() {
	p := pentagon()
	first, err := conepath.Solve(context.Background(), p, conepath.Options{MaxIterations: 3})
	if err != nil {
		log.Fatal(err)
	}
	second, err := conepath.Solve(context.Background(), p, conepath.Options{Start: &first.Point})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(first.Status, second.Status)
	// Output: iteration_limit optimal
}

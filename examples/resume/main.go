// Resume solves a problem in slices of time. An observer prints each iterate, and
// a run that reaches its time limit hands its best point to the next.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

func main() {
	result, err := solveInSlices(oddCycle(601), 50*time.Millisecond)
	if err != nil {
		log.Fatal(err)
	}
	if result.Status != sdp.Optimal {
		log.Fatal(result.Message)
	}
	fmt.Printf("no cut of the cycle has more than %.4f edges\n", -result.DualObjective)
}

// solveInSlices doubles the time limit with each run, so that a slow machine
// finishes too.
func solveInSlices(p *sdp.Problem, slice time.Duration) (sdp.Result, error) {
	options := conepath.Options{
		TimeLimit: slice,
		Observer: func(at sdp.Progress) {
			fmt.Printf("  %2d  gap %.1e  error %.1e\n", at.Iteration, at.Gap, at.Errors.Max())
		},
	}
	for {
		result, err := conepath.Solve(context.Background(), p, options)
		if err != nil {
			return result, err
		}
		fmt.Printf("%s after %v\n", result.Status, result.Elapsed.Round(time.Millisecond))
		if result.Status != sdp.TimeLimit {
			return result, nil
		}
		if result.Iterations > 0 {
			options.Start = &result.Point
		}
		options.TimeLimit *= 2
	}
}

// oddCycle returns the max-cut relaxation of a cycle of n nodes with Laplacian L:
// minimise −L•X/4, where X ⪰ 0 has a unit diagonal.
func oddCycle(n int) *sdp.Problem {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	for i := range n {
		p.C = append(p.C, sdp.Entry{Row: i, Col: i, Value: -0.5}, sdp.Entry{Row: i, Col: (i + 1) % n, Value: 0.25})
		p.A = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}})
		p.B = append(p.B, 1)
	}
	return p
}

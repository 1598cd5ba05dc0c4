// Scalingset solves a problem with a scaling set of its own, which lies between
// HKM and NT. Its test checks the set with package verify.
package main

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/sdp/sdpa"
)

// The least x with xI − A ⪰ 0 is the largest eigenvalue of A. Here A is
// tridiagonal, with 2 on its diagonal and 1 beside it.
const largestEigenvalue = `1
1
3
1
0 1 1 1 2
0 1 2 2 2
0 1 3 3 2
0 1 1 2 1
0 1 2 3 1
1 1 1 1 1
1 1 2 2 1
1 1 3 3 1
`

func main() {
	problem, err := sdpa.Read(strings.NewReader(largestEigenvalue))
	if err != nil {
		log.Fatal(err)
	}
	set := power{t: 0.5}
	result, err := conepath.Solve(context.Background(), problem, conepath.Options{Map: centralmap.AHO(), Scaling: set})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %v, λmax = %.4f\n", set, result.Status, -result.PrimalObjective)
}

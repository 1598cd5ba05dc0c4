// Newmap takes a new central-path map from a first guess, through two failed
// checks, to a solved problem. It is the code of docs/new-map.md.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"strings"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp/sdpa"
	"github.com/conepath/conepath/verify"
)

//go:embed pentagon.dat-s
var pentagon string

func main() {
	guess := formula.MustParse("X*S*X")
	mended := formula.MustParse("sym(X*S*X*S)")

	check(guess, scaling.Commuting())
	check(mended, scaling.Commuting())
	check(mended, scaling.NT())

	solve(mended, scaling.NT())
	solve(square{}, scaling.NT())
}

// check prints the first check that does not pass, or else the map's φ.
func check(m centralmap.CentralMap, set scaling.ScalingSet) {
	report, err := verify.Run(context.Background(), m, set, verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range report.Checks {
		if f.Verdict != verify.Pass {
			fmt.Printf("%v on %v: %s for %s (%s)\n", m, set, f.Verdict, f.ID, f.Claim)
			return
		}
	}
	fmt.Printf("%v on %v: pass, with %s\n", m, set, report.Path.Formula)
}

// solve finds the Lovász number of the 5-cycle.
func solve(m centralmap.CentralMap, set scaling.ScalingSet) {
	problem, err := sdpa.Read(strings.NewReader(pentagon))
	if err != nil {
		log.Fatal(err)
	}
	result, err := conepath.Solve(context.Background(), problem, conepath.Options{Map: m, Scaling: set})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v on %v: %v, ϑ = %.4f\n", m, set, result.Status, -result.PrimalObjective)
}

package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

// The Cholesky map needs its own set, and the report says so.
func Example() {
	ctx := context.Background()
	report, err := verify.Run(ctx, centralmap.Chol(), scaling.Commuting(), verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	finding := report.Check("A5")
	fmt.Println(finding.Verdict, "by the probe", finding.Probe, "at order", len(finding.Witness.X))

	again, err := verify.Replay(ctx, centralmap.Chol(), scaling.Lower(), finding)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("on lower, that witness gives:", again.Verdict)
	// Output:
	// fail by the probe product-symmetric at order 2
	// on lower, that witness gives: pass
}

func ExampleTestMap() {
	fmt.Println(verify.TestMap(formula.MustParse("sqrt(S)*X*sqrt(S)"), scaling.NT()))
	// Output: <nil>
}

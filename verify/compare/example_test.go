package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify/compare"
)

// A map of your own, beside Nesterov and Todd's direction.
func Example() {
	problems, err := compare.Files("../../examples/petersen.dat-s")
	if err != nil {
		log.Fatal(err)
	}
	mine := formula.New(func(x, s formula.Expr) formula.Expr { return s.Sqrt().Mul(x).Mul(s.Sqrt()) })
	plan := compare.Plan{Problems: problems, Directions: []compare.Direction{
		{Name: "NT", Map: centralmap.AHO(), Scaling: scaling.NT()},
		{Name: "mine", Map: mine, Scaling: scaling.DualHKM()},
	}}
	results, err := plan.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range results.Runs {
		fmt.Println(run.Problem, run.Solver.Name, run.Result.Status, run.Solver.Equals)
	}
	// Output:
	// petersen NT optimal [mine]
	// petersen mine optimal [NT]
}

package sedumi_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/sedumi"
)

func Example() {
	in, err := os.Open("testdata/square-at.mat")
	if err != nil {
		log.Fatal(err)
	}
	file, err := sedumi.Read(in)
	in.Close()
	if err != nil {
		log.Fatal(err)
	}
	result, err := conepath.Solve(context.Background(), file.Problem, conepath.Options{Rational: file.Rational})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.4f\n", result.Status, result.PrimalObjective)
	// Output: optimal 17.0000
}

package main

import (
	"testing"

	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

// √5 = 2.236068.
func Example() {
	main()
	// Output:
	// X*S*X on commuting: fail for A2 (Φ = νI exactly on the central path)
	// sym(X*S*X*S) on commuting: fail for A9 (Ω is bounded)
	// sym(X*S*X*S) on nt: pass, with φ(ν) = ν^0.5
	// sym(X*S*X*S) on nt: optimal, ϑ = 2.2361
	// square on nt: optimal, ϑ = 2.2361
}

func TestSquare(t *testing.T) {
	if err := verify.TestMap(square{}, scaling.NT()); err != nil {
		t.Fatal(err)
	}
}

package main

import (
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/verify"
)

// 2 + √2 = 3.414214.
func Example() {
	main()
	// Output: S = X^0.5: optimal, λmax = 3.4142
}

func TestPower(t *testing.T) {
	if err := verify.TestMap(centralmap.AHO(), power{t: 0.5}); err != nil {
		t.Fatal(err)
	}
}

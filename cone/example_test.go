package cone_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
)

// The inverse of a Lyapunov operator solves (UA + AU)/2 = B.
func Example() {
	u := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	inverse, err := cone.Inverse(cone.Lyapunov(u))
	if err != nil {
		log.Fatal(err)
	}
	a := inverse.Apply(mat.NewSymDense(2, []float64{4, 6, 6, 8}))
	fmt.Printf("%.3g\nnorm %.3g\n", mat.Formatted(a), cone.Norm(inverse))
	// Output:
	// ⎡1  2⎤
	// ⎣2  3⎦
	// norm 1
}

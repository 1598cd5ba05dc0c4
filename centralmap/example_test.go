package centralmap_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
)

// Off the central path the maps differ, though all four have the trace X•S.
func Example() {
	x := mat.NewSymDense(2, []float64{4, 2, 2, 2})
	s := mat.NewDiagDense(2, []float64{1, 3})
	for _, m := range []centralmap.CentralMap{centralmap.AHO(), centralmap.Chol()} {
		phi, err := m.Phi(x, s)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v\n%.3g\n", m, mat.Formatted(phi))
	}
	// Output:
	// aho
	// ⎡4  4⎤
	// ⎣4  6⎦
	// chol
	// ⎡7  3⎤
	// ⎣3  3⎦
}

package theory_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// The constants at one pair, and what the paper proves for all pairs of its order.
func Example() {
	v := mat.NewDiagDense(3, []float64{2, 2, 1})
	local, err := theory.At(centralmap.AHO(), v, v)
	if err != nil {
		log.Fatal(err)
	}
	_, theta := local.Theta()
	fmt.Println("here: Π", local.Pi(), "and Θ", theta)

	proven, _ := theory.Framework{Map: centralmap.AHO(), Scaling: scaling.NT()}.Proven(3, 0.75)
	fmt.Println("everywhere: Π", proven.Pi, "and Θ", proven.Theta)
	fmt.Println("iterations to halve μ", proven.Iterations(0.5, 1))
	// Output:
	// here: Π = 1.22 and Θ = 0.333
	// everywhere: Π ≤ 2 and Θ ≥ 0.144
	// iterations to halve μ ≤ 1.43e+03
}

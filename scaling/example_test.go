package scaling_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/scaling"
)

// XS has the eigenvalues 9 and 1, so the NT scaling makes both matrices diag(3, 1).
func Example() {
	x := mat.NewSymDense(2, []float64{5, 2, 2, 1.25})
	s := mat.NewDiagDense(2, []float64{1, 4})
	t, err := scaling.NT().Choose(x, s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", mat.Formatted(t.X))
	fmt.Println(scaling.NT().Contains(x, s, 1e-9), scaling.NT().Contains(t.Primal(x), t.Dual(s), 1e-9))
	// Output:
	// ⎡3  0⎤
	// ⎣0  1⎦
	// false true
}

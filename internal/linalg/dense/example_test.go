package dense_test

import (
	"context"
	"fmt"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func ExampleEngine_Cholesky() {
	e := dense.NewEngine(context.Background(), 0)
	defer e.Close()

	a, x := dense.Square(2, []float64{4, 2, 2, 5}), []float64{8, 12}
	if err := e.Cholesky(a); err != nil {
		fmt.Println(err)
		return
	}
	e.SolveLower(dense.Plain, a, x)
	e.SolveLower(dense.Transposed, a, x)
	fmt.Println(x)
	// Output: [1 2]
}

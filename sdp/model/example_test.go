package model_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
	"github.com/conepath/conepath/sdp/sdpa"
)

// The largest eigenvalue of A is the least t with A ⪯ tI. The multiplier of that
// inequality projects on the eigenvector.
func Example() {
	a := mat.NewDense(2, 2, []float64{2, 1, 1, 2})

	m := model.New()
	t := m.Scalar(model.Free)
	bound := m.Preceq("bound", model.Const(a), t)
	m.Minimize(t)
	solution, err := conepath.SolveModel(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: t = %.4f\n", solution.Status, solution.Float(t))
	fmt.Printf("%.4f\n", mat.Formatted(solution.Dual(bound)))
	// Output:
	// optimal: t = 3.0000
	// ⎡0.5000  0.5000⎤
	// ⎣0.5000  0.5000⎦
}

func ExampleModel_Compile() {
	m := model.New()
	x := m.Symmetric(3, model.PSD)
	m.Equal("trace", x.Trace(), model.Number(1))
	m.Maximize(x.At(0, 2))

	compiled, err := m.Compile()
	if err != nil {
		log.Fatal(err)
	}
	if err := sdpa.Write(os.Stdout, compiled.Problem); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1
	// 1
	// 3
	// 1
	// 0 1 1 3 0.5
	// 1 1 1 1 1
	// 1 1 2 2 1
	// 1 1 3 3 1
}

func ExampleModel_Compile_mistake() {
	m := model.New()
	p := m.Symmetric(3, model.PSD)
	m.Preceq("decay", p.Mul(model.Identity(2)), model.Number(0))
	_, err := m.Compile()
	fmt.Println(err)
	// Output: model: constraint "decay": cannot multiply matrices that are 3×3 and 2×2
}

// Lyapunov decides whether ẋ = Ax is stable. It is if, and only if, some P ⪰ 0
// has AᵀP + PA ⪯ −I; then xᵀPx falls along every trajectory.
package main

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	for _, damping := range []float64{3, -1} {
		a := model.Rows([][]float64{{0, 1}, {-2, -damping}})

		m := model.New()
		p := m.Symmetric(2, model.PSD)
		m.Preceq("decay", a.T().Mul(p).Add(p.Mul(a)), model.Number(-1))
		m.Minimize(p.Trace())

		switch solution, err := conepath.SolveModel(context.Background(), m); {
		case err == nil:
			fmt.Printf("damping %g: stable, with P =\n%.4f\n", damping, mat.Formatted(solution.Value(p)))
		case solution != nil && solution.Status == model.Infeasible:
			fmt.Printf("damping %g: not stable\n", damping)
		default:
			log.Fatal(err)
		}
	}
}

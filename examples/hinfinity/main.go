// Hinfinity computes the H∞ norm of a damped oscillator ẋ = Ax + Bu, y = Cx: its
// largest gain at any frequency. By the bounded real lemma, that is the least γ
// for which one LMI has a solution.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	const zeta = 0.1 // the transfer function is 1/(s² + 2ζs + 1)
	a := model.Rows([][]float64{{0, 1}, {-1, -2 * zeta}})
	b, c := model.Column(0, 1), model.Column(1, 0).T()

	m := model.New()
	p, gamma := m.Symmetric(2, model.PSD), m.Scalar(model.Free)
	m.Preceq("bounded real", model.Block([][]model.Expr{
		{a.T().Mul(p).Add(p.Mul(a)), p.Mul(b), c.T()},
		{b.T().Mul(p), gamma.Scale(-1), {}},
		{c, {}, gamma.Scale(-1)},
	}), model.Number(0))
	m.Minimize(gamma)

	solution, err := conepath.SolveModel(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("‖G‖∞ = %.4f\n", solution.Float(gamma))
}

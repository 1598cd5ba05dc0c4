package formula_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp/sdpa"
)

// dualRoot is Φ(X,S) = S^½XS^½, with no second derivative yet.
type dualRoot struct{ centralmap.FirstOrder }

func (m dualRoot) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	phiX, err := m.PhiX(x, s)
	if err != nil {
		return nil, err
	}
	return phiX.Apply(x), nil // Φ is linear in X
}

func (dualRoot) PhiX(_, s mat.Symmetric) (cone.Operator, error) {
	root, err := formula.Pow(s, 0.5)
	if err != nil {
		return nil, err
	}
	return cone.Congruence(root.Value), nil
}

// With R = S^½, Φₛ takes B to R′XR + RXR′, where R′ is the root's derivative along B.
func (dualRoot) PhiS(x, s mat.Symmetric) (cone.Operator, error) {
	root, err := formula.Pow(s, 0.5)
	if err != nil {
		return nil, err
	}
	var twice mat.Dense
	twice.Mul(root.Value, x)
	twice.Scale(2, &twice)
	return cone.Compose(cone.Lyapunov(&twice), root.First), nil
}

// A map that is written by hand runs the long-step method before it has a Φ″.
func ExamplePow() {
	problem, err := sdpa.ReadFile("../../examples/problems/theta16.dat-s")
	if err != nil {
		log.Fatal(err)
	}
	result, err := conepath.Solve(context.Background(), problem, conepath.Options{Map: dualRoot{}, Method: longstep.LongStep{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, ϑ = %.4f\n", result.Status, -result.PrimalObjective)
	// Output: optimal, ϑ = 5.0000
}

package lu

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func TestSolveAgreesWithGonum(t *testing.T) {
	e := dense.NewEngine(t.Context(), 2)
	defer e.Close()
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 7, 8, 9, 16, 17, 50, 131} {
		a, x := dense.New(n, n+3).View(0, 0, n, n), make([]float64, n)
		for i := range n {
			x[i] = rng.NormFloat64()
			for j := range n {
				if i != j || n == 1 { // a zero diagonal forces exchanges
					a.Set(i, j, rng.NormFloat64())
				}
			}
		}
		var want mat.VecDense
		if err := want.SolveVec(a.Dense(), mat.NewVecDense(n, x)); err != nil {
			t.Fatal(err)
		}
		Factor(e, a).Solve(e, x)
		if !floats.EqualApprox(x, want.RawVector().Data, 1e-10) {
			t.Errorf("order %d: got %v, want %v", n, x, want.RawVector().Data)
		}
	}
}

func TestSingularMatrixYieldsNullVector(t *testing.T) {
	var e dense.Engine
	x := []float64{1, 0}
	Factor(&e, dense.Square(2, []float64{1, 2, 2, 4})).Solve(&e, x)
	if floats.Scale(1/x[1], x); !floats.EqualApprox(x, []float64{-2, 1}, 1e-14) {
		t.Errorf("got the direction %v, want (−2, 1)", x)
	}
}

package formula_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap/formula"
)

func TestPowMatchesDifferencesOfGonum(t *testing.T) {
	const h = 1e-3
	repeated := mat.NewSymDense(3, []float64{3, 1, 1, 1, 3, 1, 1, 1, 3})
	for _, a := range []mat.Symmetric{someX, repeated, mat.NewDiagDense(3, []float64{2, 2, 5})} {
		for _, p := range []float64{0, 1, 2, -1, 0.5, -0.5, 1.0 / 3, 0.75, -1.3} {
			// stencil returns the sum of the weights times (A + tE)ᵖ at t = −h, 0 and h.
			stencil := func(weights ...float64) *mat.SymDense {
				sum := mat.NewSymDense(3, nil)
				for k, weight := range weights {
					var moved, term mat.SymDense
					moved.ScaleSym(float64(k-1)*h/5, someS)
					moved.AddSym(&moved, a)
					if err := term.PowPSD(&moved, p); err != nil {
						t.Fatal(err)
					}
					term.ScaleSym(weight, &term)
					sum.AddSym(sum, &term)
				}
				return sum
			}
			power, err := formula.Pow(a, p)
			if err != nil {
				t.Fatal(err)
			}
			if !mat.EqualApprox(power.Value, stencil(0, 1, 0), 1e-13) {
				t.Errorf("p = %g: wrong value", p)
			}
			power.Value.Zero() // it is the caller's
			if !mat.EqualApprox(power.First.Apply(someS), stencil(-2.5/h, 0, 2.5/h), 1e-5) {
				t.Errorf("p = %g: wrong first derivative", p)
			}
			if !mat.EqualApprox(power.Second(someS), stencil(25/h/h, -50/h/h, 25/h/h), 1e-5) {
				t.Errorf("p = %g: wrong second derivative", p)
			}
		}
	}
}

func TestPowOutsideItsDomain(t *testing.T) {
	for p, least := range map[float64]float64{0.5: 0, 0.3: -1, -1: 0, 1e9: 1} {
		if _, err := formula.Pow(mat.NewDiagDense(2, []float64{1, least}), p); err == nil {
			t.Errorf("diag(1, %g) has a power %g", least, p)
		}
	}
}

package krylov

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The steps are as many as T⁻¹A has distinct eigenvalues.
func TestConjugateGradientsEndsOnTime(t *testing.T) {
	a, scale := []float64{1, 20, 300, 1e3, 2e4, 3e5}, []float64{1, 10, 100, 1e3, 1e4, 1e5}
	x, r, steps := make([]float64, 6), floats.ScaleTo(make([]float64, 6), 2, a), 0
	for k, energy := range ConjugateGradients(x, r,
		func(dst, v []float64) { floats.MulTo(dst, a, v) }, func(dst, v []float64) { floats.DivTo(dst, v, scale) }) {
		if steps = k; energy < 1e-18 || k == 10 {
			break
		}
	}
	if steps != 3 || !floats.EqualApprox(x, []float64{2, 2, 2, 2, 2, 2}, 1e-9) {
		t.Errorf("x = %v after %d steps", x, steps)
	}
}

func TestConjugateGradientsStopsAtNegativeCurvature(t *testing.T) {
	x := []float64{0}
	for k := range ConjugateGradients(x, []float64{1}, func(dst, v []float64) { dst[0] = -v[0] }, func(dst, v []float64) { copy(dst, v) }) {
		if k > 0 {
			t.Fatalf("a step was taken, to %v", x)
		}
	}
}

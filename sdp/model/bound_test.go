package model_test

import (
	"math"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
)

// A branch and bound prunes by the Bound of runs that were stopped early.
func TestBoundHoldsAtEveryIteration(t *testing.T) {
	const n = 12 // the best cut of a cycle of even length has all its edges
	for _, sense := range []float64{1, -1} {
		m := model.New()
		x := m.Symmetric(n, model.PSD)
		cut := model.Number(0)
		for i := range n {
			m.Equal("diagonal", x.At(i, i), model.Number(1))
			cut = cut.Add(model.Number(0.5)).Sub(x.At(i, (i+1)%n).Scale(0.5))
		}
		if m.Maximize(cut); sense < 0 {
			m.Minimize(cut.Scale(-1))
		}
		var solution *model.Solution
		for iterations := 1; solution == nil || solution.Status == model.IterationLimit; iterations++ {
			var err error
			if solution, err = model.Solve(t.Context(), m, conepath.Solve, conepath.Options{MaxIterations: iterations}); err != nil {
				t.Fatal(err)
			}
			if !(sense*solution.Bound >= n) {
				t.Errorf("after %d iterations the bound is %v", iterations, solution.Bound)
			}
		}
		if math.Abs(sense*solution.Bound-n) > 1e-5 {
			t.Errorf("the last bound is %v", solution.Bound)
		}
		alone, err := model.Solve(t.Context(), m, longstep.Mehrotra{}.Run, sdp.Settings{}) // which gives no evidence
		if err != nil || !(math.Abs(sense*alone.Bound-n) < 1e-5) {
			t.Errorf("a method alone gives %+v, %v", alone, err)
		}
	}
}

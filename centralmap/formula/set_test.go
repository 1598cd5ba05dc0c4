package formula_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/scaling"
)

func TestFormulaSetsAreTheKnownOnes(t *testing.T) {
	const tol = 1e-12
	known := map[string]scaling.ScalingSet{"pow(W,h)": scaling.NT(), "t(chol(S))": scaling.HKM(), "inv(chol(X))": scaling.DualHKM()}
	for text, want := range known {
		set, err := formula.ParseScaling(text, formula.Params{"h": 0.5})
		if err != nil {
			t.Fatal(err)
		}
		own, err := set.Choose(someX, someS)
		if err != nil {
			t.Fatal(err)
		}
		if x, s := own.Pair(someX, someS); !want.Contains(x, s, tol) {
			t.Errorf("%s does not lead into %v", text, want)
		}
		for _, other := range known {
			theirs, _ := other.Choose(someX, someS)
			if got := set.Contains(theirs.X, theirs.S, tol); got != (other == want) {
				t.Errorf("%s on a pair of %v: Contains is %v", text, other, got)
			}
		}
	}
}

func TestFormulaSetRefusesASingularP(t *testing.T) {
	set := formula.NewScaling(func(x, _ formula.Expr) formula.Expr { return x.Sub(x) })
	if _, err := set.Choose(someX, someS); err == nil {
		t.Error("P = 0 was chosen")
	}
	indefinite := mat.NewDiagDense(3, []float64{1, -1, 1})
	if formula.NewScaling(func(x, _ formula.Expr) formula.Expr { return x }).Contains(indefinite, someS, 1e-9) {
		t.Error("an indefinite X is in the set")
	}
}

package formula_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap/formula"
)

var (
	someX = mat.NewSymDense(3, []float64{4, 1, 0.5, 1, 3, -1, 0.5, -1, 2})
	someS = mat.NewSymDense(3, []float64{1, 0.2, -0.3, 0.2, 2, 0.7, -0.3, 0.7, 5})
)

func TestParametersStandForTheirValues(t *testing.T) {
	params := formula.Params{"t": 0.25, "c_1": -2, "unused": 1}
	for text, want := range map[string]string{
		"sym(pow(X,t)*S*pow(X,1-t))":  "sym(pow(X,0.25)*S*pow(X,1-0.25))",
		"t*(X*S + t (X*S))":           "0.25*(X*S + t (X*S))",
		"X - c_1*pow(S,c_1) - c_1 *I": "X - (-2)*pow(S,(-2)) - (-2) *I",
	} {
		m, err := formula.ParseWith(text, params)
		if err != nil || fmt.Sprint(m) != want {
			t.Fatalf("%s: got %v, %v; want %s", text, m, err, want)
		}
		got, err := m.Phi(someX, someS)
		literal, _ := formula.MustParse(want).Phi(someX, someS)
		if err != nil || !mat.Equal(got, literal) {
			t.Errorf("%s differs from %s: %v", text, want, err)
		}
	}
}

func TestBadParameters(t *testing.T) {
	for want, params := range map[string]formula.Params{
		"column 7: the parameter t has no value": nil,
		"X is a matrix":                          {"t": 1, "X": 1},
		`"2t" cannot name`:                       {"2t": 1},
		`"" cannot name`:                         {"": 1},
		"must be finite":                         {"t": math.NaN()},
		"is not between":                         {"t": 1e9},
	} {
		if _, err := formula.ParseWith("pow(V,t)", params); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", params, err, want)
		}
	}
}

func TestNilIsAnError(t *testing.T) {
	_, errMap := formula.New(nil).Phi(someX, someS)
	_, errPair := formula.MustParse("V").PhiX(nil, someS)
	_, errSet := formula.NewScaling(nil).Choose(someX, someS)
	_, errPow := formula.Pow(nil, 2)
	for _, err := range []error{errMap, errPair, errSet, errPow} {
		if err == nil || !strings.Contains(err.Error(), "nil") {
			t.Errorf("got %v", err)
		}
	}
}

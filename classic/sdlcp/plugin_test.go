package sdlcp_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

func TestPinnedDefaults(t *testing.T) {
	l, q, _ := planted(1, mixed)
	p, settings := must(sdlcp.Standard(t.Context(), l, q)), sdlcp.Settings{Tolerance: 1e-3}
	got, want := must(sdlcp.Solve(t.Context(), p, settings)), must(sdlcp.Method{Gamma: 0.9, Sigma: 0.3}.Run(t.Context(), p, settings))
	if distance(got.Pair.X, want.Pair.X) > 0 {
		t.Error("the default is not γ = 0.9 and σ = 0.3")
	}
}

// imageless has a Φₓ that gives no image.
type imageless struct{ centralmap.CentralMap }

func (imageless) PhiX(x, _ mat.Symmetric) (cone.Operator, error) {
	return cone.Func(x.SymmetricDim(), func(mat.Symmetric) *mat.SymDense { return nil }), nil
}

func TestAMapsFaultIsNamed(t *testing.T) {
	l, q, _ := planted(1, mixed)
	result := must(sdlcp.Solve(t.Context(), must(sdlcp.Standard(t.Context(), l, q)), sdlcp.Settings{Map: imageless{centralmap.AHO()}}))
	if result.Status != sdp.NumericalFailure || !strings.Contains(result.Message, "imageless: PhiX(…).Apply returned nil") {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

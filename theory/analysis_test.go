package theory_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// An entry too small to matter makes a pair take the dense route, and the full search.
func TestDiagonalPairsAgreeWithTheDenseRoute(t *testing.T) {
	const n = 6
	rng := rand.New(rand.NewPCG(3, 3))
	for _, m := range []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2(), formula.MustParse("sym(X*S) + 0.1*trace(X*S)")} {
		x, s := algebra.Diagonal(random.Spread(rng, n, 30)), algebra.Diagonal(random.Spread(rng, n, 8))
		full := x.Copy().Sym()
		full.SetSym(0, 1, 1e-100)
		split, dense := must(theory.AtContext(t.Context(), m, x.Symmetric(), s.Symmetric(), theory.Budget{})), must(theory.At(m, full, s.Sym()))
		a, b, zero := random.Symmetric(rng, n).Sym(), random.Symmetric(rng, n).Sym(), mat.NewSymDense(n, nil)
		equal(t, fmt.Sprint("Π of ", m), split.Pi().Value, dense.Pi().Value, 1e-10)
		equal(t, fmt.Sprint("a radius of ", m), split.Radius(a, b), dense.Radius(a, b), 1e-10)
		lower, upper := split.Theta()
		_, want := dense.Theta()
		equal(t, fmt.Sprint("Θ of ", m), upper.Value, want.Value, 1e-4)
		atMost(t, "Θ from below", lower.Value, want.Value*(1+1e-12))
		equal(t, fmt.Sprint("the curvature of ", m), must(split.Curvature(zero, zero)).Value, must(dense.Curvature(zero, zero)).Value, 0.05)
	}
}

// For the AHO map at X = S = V, ‖R(Φ)‖² = Σλ and ‖R(I)‖² = Σ1/λ over the eigenvalues
// of XS, Θ‖R(Φ)‖ = √λmin, and ‖Φ″‖ = 1 everywhere.
func TestAnalyzeOnAProductCone(t *testing.T) {
	c := cone.Cone{{Order: 3}, {Kind: cone.Nonnegative, Order: 4}, {Order: 45}}
	rng := rand.New(rand.NewPCG(4, 4))
	x, s := c.Identity(), c.Identity()
	for _, k := range []int{0, 2} {
		x.SetBlock(k, random.Definite(rng, c[k].Order, 4).Sym())
		s.SetBlock(k, random.Definite(rng, c[k].Order, 4).Sym())
	}
	x.Set(1, 2, 2, 1e-3)
	f := theory.Framework{Map: centralmap.AHO(), Scaling: scaling.NT()}
	var sum, reciprocals float64
	for _, lambda := range must(f.Spectrum(x, s)) {
		sum, reciprocals = sum+lambda, reciprocals+1/lambda
	}
	got, mu := must(f.Analyze(t.Context(), x, s, theory.Budget{Evaluations: 1})), sum/52
	equal(t, "μ", got.Mu, mu, 1e-12)
	equal(t, "γ", got.Gamma, 1-1e-3/mu, 1e-12)
	equal(t, "Π", got.Pi.Value, mu*math.Sqrt(reciprocals/sum), 1e-10)
	equal(t, "Θ", got.Theta.Value, math.Sqrt(1e-3/sum), 1e-10)
	equal(t, "Ω", got.Omega.Value, 52, 1e-3)
	if got.PiBlock != 1 || got.ThetaBlock != 1 {
		t.Errorf("the small product is in block 1: %+v", got)
	}

	if _, err := f.Analyze(t.Context(), x, s, theory.Budget{Memory: 1e4}); !errors.Is(err, theory.ErrBudget) {
		t.Errorf("with 10 kB: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Analyze(ctx, x, s, theory.Budget{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after the context: error %v", err)
	}
}

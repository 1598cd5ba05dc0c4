package lift

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

func TestRoundingIsNoFault(t *testing.T) {
	rng, m := rand.New(rand.NewPCG(1, 1)), formula.MustParse("sqrt(X)*S*sqrt(X)")
	graded := func(spread float64) *mat.SymDense {
		return algebra.Diagonal(random.Spread(rng, 4, spread)).Congruence(random.Definite(rng, 4, 1e3)).Sym()
	}
	for spread := 10.0; spread < 1e16; spread *= 10 {
		for range 10 {
			x, s := graded(spread), graded(spread)
			if err := Examine(m, scaling.Identity(), x, s, true); err != nil {
				t.Errorf("at a spread of %.0e: %v", spread, err)
			}
		}
	}
}

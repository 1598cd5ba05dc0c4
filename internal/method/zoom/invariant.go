package zoom

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

// Suits reports whether the set gives the same direction after a change of variables, as it
// must to run in stages. It does if the scaled X has the same spectrum, up to a factor, before
// and after a congruence. Nil is the default set.
func Suits(set scaling.ScalingSet) bool {
	if set == nil {
		return true
	}
	const order, tolerance = 4, 1e-6
	rng := rand.New(rand.NewPCG(5, 6))
	x, s, r := random.Definite(rng, order, 5), random.Definite(rng, order, 5), random.Definite(rng, order, 5)
	inverse, _ := r.Inverse()
	spectrum := func(x, s algebra.Matrix) []float64 {
		t, err := set.Choose(x.Sym(), s.Sym())
		if err != nil || t.P == nil {
			return make([]float64, order) // a run will report that
		}
		values := algebra.From(t.Primal(x.Sym())).Eigenvalues()
		floats.Scale(1/floats.Sum(values), values)
		return values
	}
	return floats.EqualApprox(spectrum(x, s), spectrum(r.Congruence(x), inverse.Congruence(s)), tolerance)
}

package theory_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

const gamma, sigma = 0.7, 0.3

// An iterate is one of a real run, with the length of the step that led to it.
type iterate struct {
	x, s  *cone.Element
	alpha float64
}

// Real runs of the long-step method meet Lemmas 3.1 and 3.2 at each iterate, and
// Theorem 3.3. The direction is recovered from two iterates in a row.
func TestLongStepRunsMeetTheAnalysis(t *testing.T) {
	const n, l = 4, 16
	problem, start := generate.Feasible(1, cone.Cone{{Order: n}}, 5)
	for _, f := range paper {
		t.Run(fmt.Sprint(f.Map), func(t *testing.T) {
			var run []iterate
			_ = must(longstep.LongStep{Gamma: gamma, Sigma: sigma, L: l}.Run(t.Context(), problem, sdp.Settings{
				Map: f.Map, Scaling: f.Scaling, Start: &start,
				Observer: func(p sdp.Progress) { run = append(run, iterate{p.Point.X.Clone(), p.Point.S.Clone(), p.PrimalStep}) },
			}))
			proven, _ := f.Proven(n, gamma)
			mu := func(k int) float64 { return must(f.Mu(run[k].x, run[k].s)) }
			last := len(run) - 1
			atMost(t, "the last μ", mu(last), math.Exp2(-l)*mu(0))
			atMost(t, "the iterations", float64(last), proven.Iterations(sigma, l).Value)
			for k := range last {
				local := checkLemmas(t, f, proven, run[k], run[k+1])
				// The proof of Theorem 3.3 holds step by step with the constants of
				// the iterate, which asks far more than the proven ones do.
				for _, c := range []theory.Constants{proven, local} {
					atMost(t, "μ after a step", mu(k+1), (1-c.Rate(sigma).Value*(1-sigma))*mu(k))
				}
			}
		})
	}
}

// checkLemmas returns the constants at the iterate from.
func checkLemmas(t *testing.T, f theory.Framework, proven theory.Constants, from, to iterate) theory.Constants {
	t.Helper()
	dx, ds := to.x.Clone(), to.s.Clone()
	dx.AddScaled(-1, from.x)
	ds.AddScaled(-1, from.s)
	dx.Scale(1 / to.alpha)
	ds.Scale(1 / to.alpha)
	at := func(alpha float64) (mu float64, inside bool) {
		x, s := from.x.Clone(), from.s.Clone()
		x.AddScaled(alpha, dx)
		s.AddScaled(alpha, ds)
		return must(f.Mu(x, s)), theory.Wide{Gamma: gamma}.Contains(must(f.Spectrum(x, s)))
	}

	scale := must(f.Scaling.Choose(from.x.Block(0), from.s.Block(0)))
	x, s, a, b := scale.X, scale.S, scale.Primal(dx.Block(0)), scale.Dual(ds.Block(0))
	local := must(theory.At(f.Map, x, s))
	mu, pi := local.Mu(), local.Pi()
	theta, _ := local.Theta()
	h := algebra.Identity(x.SymmetricDim()).Scale(sigma * mu).Minus(algebra.From(must(f.Map.Phi(x, s))))
	equal(t, "the length of the direction, by Lemma 2.1", local.Radius(a, b), norm(must(local.R()), h)/local.Size(), 1e-6)

	covered := 0
	for alpha := 0.999 * min(1, theta.Value/(1+sigma*pi.Value)); alpha > 1e-3; alpha /= 2 { // Lemma 3.1
		remainder := mat.Norm(must(theory.Remainder(f.Map, x, s, a, b, alpha)), 2)
		next, inside := at(alpha)
		atMost(t, "the radius of the step", alpha*local.Radius(a, b), theta.Value)
		atMost(t, "μ by (34)", next, (1-alpha+alpha*sigma)*mu+alpha*alpha*remainder)
		if alpha*remainder <= gamma*sigma*mu/(1+gamma) {
			if covered++; !inside {
				t.Errorf("α = %g meets (35), but leaves the neighbourhood", alpha)
			}
		}
	}
	if covered == 0 {
		t.Error("no step met (35)")
	}

	omega := must(local.Omega(theta.Value / 2))
	omega.Value *= local.Size() * local.Size() / mu
	here := theory.Constants{Gamma: gamma, Pi: pi, Theta: theta, Omega: omega, Radius: theta.Value / 2}
	for _, c := range []theory.Constants{proven, here} { // Lemma 3.2
		alpha := c.Step(sigma).Value
		next, inside := at(alpha)
		atMost(t, "μ at ᾱ", next, (1-alpha*(1-sigma)/2)*mu)
		if !inside || to.alpha < alpha {
			t.Errorf("ᾱ = %g: inside is %t, and the run stepped %g", alpha, inside, to.alpha)
		}
	}
	return here
}

package sdlcp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/sdp"
)

// A step is one iteration of Algorithm I on one block, in the paper's terms. It
// is rebuilt from two iterates, and measured with gonum alone.
type step struct {
	k                       int
	n                       float64
	gamma, sigma, mu, alpha float64
	mu0, nextMu             float64
	x, s, dx, ds            *mat.SymDense
}

// forEachStep runs Algorithm I on seeded problems, skew and strongly monotone.
func forEachStep(t *testing.T, check func(step)) {
	t.Helper()
	count := 0
	for seed, m := range []sdlcp.Method{{Gamma: 0.8, Sigma: 0.2}, {Gamma: 0.3, Sigma: 0.5}, {Gamma: 0.5, Sigma: 0.05}, {Gamma: 0.1, Sigma: 0.7}, {Gamma: 0.2, Sigma: 0.1}, {Gamma: 0.95, Sigma: 0.4}} {
		rng, c := rand.New(rand.NewPCG(uint64(seed), 1)), psd(3+seed%4)
		l := monotone(rng, c, float64(seed%2))
		q := blockwise(random(rng, c), math.Exp)
		q.AddScaled(-1, apply(l, blockwise(random(rng, c), math.Exp)))

		var path []sdlcp.Progress
		result, err := m.Run(t.Context(), must(sdlcp.Standard(t.Context(), l, q)), sdlcp.Settings{Tolerance: 1e-4, Observer: func(p sdlcp.Progress) {
			if !p.Centering {
				p.Pair = sdlcp.Pair{X: p.Pair.X.Clone(), S: p.Pair.S.Clone()}
				path = append(path, p)
			}
		}})
		if err != nil || result.Status != sdp.Optimal {
			t.Fatalf("%+v: status %q, error %v", m, result.Status, err)
		}
		for k, next := range path[1:] {
			z := path[k].Pair
			dx, ds := next.Pair.X.Clone(), next.Pair.S.Clone()
			dx.AddScaled(-1, z.X)
			ds.AddScaled(-1, z.S)
			dx.Scale(1 / next.Step)
			ds.Scale(1 / next.Step)
			if got := distance(ds, apply(l, dx)); got > 1e-9 {
				t.Errorf("%+v, step %d: ‖ΔS − L(ΔX)‖ = %g", m, k, got)
			}
			check(step{
				k: k, n: float64(c.Order()), gamma: m.Gamma, sigma: m.Sigma,
				mu: path[k].Mu, alpha: next.Step, mu0: path[0].Mu, nextMu: next.Mu,
				x: sym(z.X.Block(0)), s: sym(z.S.Block(0)), dx: sym(dx.Block(0)), ds: sym(ds.Block(0)),
			})
			count++
		}
	}
	if count < 60 {
		t.Fatalf("only %d steps were checked", count)
	}
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

// sum returns a + βb.
func sum(a mat.Matrix, beta float64, b mat.Matrix) *mat.Dense {
	var s mat.Dense
	s.Scale(beta, b)
	s.Add(a, &s)
	return &s
}

// shift returns a − μI.
func shift(a mat.Matrix, mu float64) *mat.Dense {
	n, _ := a.Dims()
	return sum(a, -mu, psd(n).Identity().Block(0))
}

func sym(a mat.Matrix) *mat.SymDense {
	twice := sum(a, 1, a.T())
	twice.Scale(0.5, twice)
	return mat.NewSymDense(twice.RawMatrix().Rows, twice.RawMatrix().Data)
}

func power(a mat.Symmetric, p float64) *mat.SymDense {
	return spectral(a, func(v float64) float64 { return math.Pow(v, p) })
}

func frobenius(a mat.Matrix) float64 { return mat.Norm(a, 2) }

func spectralNorm(a mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return svd.Values(nil)[0]
}

// h is the paper's H with P = X^-½.
func (p step) h(m mat.Matrix) *mat.SymDense {
	return sym(product(power(p.x, -0.5), m, power(p.x, 0.5)))
}

func (p step) linear() *mat.Dense { return sum(product(p.x, p.ds), 1, product(p.dx, p.s)) }

func (p step) muAt(alpha float64) float64 { return (1 - alpha + p.sigma*alpha) * p.mu }

func (p step) at(alpha float64) (x, s *mat.SymDense) {
	return sym(sum(p.x, alpha, p.dx)), sym(sum(p.s, alpha, p.ds))
}

// distance returns ‖X^½SX^½ − μI‖/μ at α.
func (p step) distance(alpha float64) float64 {
	x, s := p.at(alpha)
	return spectralNorm(shift(product(power(x, 0.5), s, power(x, 0.5)), p.muAt(alpha))) / p.muAt(alpha)
}

func (p step) k2() float64 { return math.Pow(1-p.sigma+p.gamma, 2) }

// rate is the least share of μ that a step removes.
func (p step) rate() float64 {
	return (1 - p.sigma) * min(1, 2*p.sigma*p.gamma*math.Pow(1-p.gamma, 2)/(p.n*p.k2()))
}

func TestDirectionSolvesSystem4(t *testing.T) {
	forEachStep(t, func(p step) {
		misfit := shift(sum(p.h(p.linear()), 1, p.h(product(p.x, p.s))), p.sigma*p.mu)
		if got := frobenius(misfit) / p.mu; !(got < 1e-7) {
			t.Errorf("step %d: (4) is off by %g μ", p.k, got)
		}
	})
}

// Lemma 2.2 with (4) is the identity that Theorem 3.1's proof starts from.
func TestLemma22(t *testing.T) {
	forEachStep(t, func(p step) {
		x, s := p.at(p.alpha)
		got := shift(p.h(product(x, s)), p.nextMu)
		got = sum(got, p.alpha-1, shift(p.h(product(p.x, p.s)), p.mu))
		if misfit := frobenius(sum(got, -p.alpha*p.alpha, p.h(product(p.dx, p.ds)))) / p.mu; !(misfit < 1e-7) {
			t.Errorf("step %d: off by %g μ", p.k, misfit)
		}
	})
}

func TestLemma23(t *testing.T) {
	forEachStep(t, func(p step) {
		root, inverse := power(p.x, 0.5), power(p.x, -0.5)
		deltaX, deltaS := p.mu*frobenius(product(inverse, p.dx, inverse)), frobenius(product(root, p.ds, root))
		w := frobenius(shift(product(root, p.s, root), p.sigma*p.mu))
		if got, bound := deltaX*deltaX+deltaS*deltaS, math.Pow(w/(1-p.gamma), 2); !(got <= bound) {
			t.Errorf("step %d: δx² + δs² = %g, above %g", p.k, got, bound)
		}
	})
}

func TestLemma24(t *testing.T) {
	forEachStep(t, func(p step) {
		got, bound := spectralNorm(p.h(product(p.dx, p.ds))), p.n*p.k2()*p.mu/(2*math.Pow(1-p.gamma, 2))
		if !(got <= bound) {
			t.Errorf("step %d: ‖H(ΔXΔS)‖ = %g, above %g", p.k, got, bound)
		}
	})
}

func TestTheorem31(t *testing.T) {
	forEachStep(t, func(p step) {
		if least := min(1, p.gamma*p.sigma*p.mu/spectralNorm(p.h(product(p.dx, p.ds)))); !(p.alpha >= least) {
			t.Errorf("step %d: α = %g, below %g", p.k, p.alpha, least)
		}
	})
}

func TestStepIsTheFirstExit(t *testing.T) {
	forEachStep(t, func(p step) {
		for i := range 21 {
			if d := p.distance(p.alpha * float64(i) / 20); !(d <= p.gamma) {
				t.Errorf("step %d: the distance is %g at %d/20 of the step, and γ = %g", p.k, d, i, p.gamma)
			}
		}
		if d := p.distance(p.alpha); p.alpha < 1 && d < p.gamma-1e-5 {
			t.Errorf("step %d: stopped at distance %g, short of γ = %g", p.k, d, p.gamma)
		}
	})
}

// The paper states (9) for X•S. It holds for μ, and X•S/n is within 1 ± γ of that.
func TestTheorem32(t *testing.T) {
	forEachStep(t, func(p step) {
		if p.k == 0 && math.Abs(mat.Trace(product(p.x, p.s))/p.n/p.mu-1) > 1e-12 {
			t.Errorf("μ₀ = %g is not X•S/n", p.mu)
		}
		if math.Abs(p.nextMu/p.muAt(p.alpha)-1) > 1e-14 {
			t.Errorf("step %d: μ = %g, and (6) gives %g", p.k, p.nextMu, p.muAt(p.alpha))
		}
		bound := math.Pow(1-p.rate(), float64(p.k+1)) * p.mu0
		gap := mat.Trace(product(p.at(p.alpha))) / p.n
		if !(p.nextMu <= (1-p.rate())*p.mu && gap <= (1+p.gamma)*bound && p.distance(p.alpha) <= p.gamma) {
			t.Errorf("step %d: μ = %g and X•S/n = %g, against the bound %g", p.k, p.nextMu, gap, bound)
		}
	})
}

// With S = X and a small γ the steps are full, so μ falls by σ and no faster. The
// rate in (9), which lacks Theorem 3.1's min{1, ·}, promises more. And X•S, where
// ΔX•ΔS > 0, stays above nμ.
func TestTheorem32AsPrintedIsFalse(t *testing.T) {
	const gamma, sigma = 0.1, 0.9
	var last sdlcp.Progress
	p := must(sdlcp.Standard(t.Context(), times(1), orthant(0)))
	must(sdlcp.Method{Gamma: gamma, Sigma: sigma}.Run(t.Context(), p, sdlcp.Settings{
		Start: &sdlcp.Pair{X: orthant(1), S: orthant(1)}, MaxIterations: 1, Observer: func(p sdlcp.Progress) { last = p },
	}))
	printed := 1 - 2*sigma*gamma*math.Pow(1-gamma, 2)*(1-sigma)/math.Pow(1-sigma+gamma, 2)
	gap := last.Pair.X.At(0, 0, 0) * last.Pair.S.At(0, 0, 0)
	if math.Abs(gap-0.9025) > 1e-14 || last.Mu != sigma || printed >= sigma {
		t.Errorf("X•S = %v and μ = %v, want 0.95² and σ, both above the printed bound %v", gap, last.Mu, printed)
	}
}

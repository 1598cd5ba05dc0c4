package theory_test

import (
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

const kappa = 100

// paper has Burer and Monteiro's four pairs.
var paper = []theory.Framework{
	{Map: centralmap.AHO(), Scaling: scaling.Conditioned(kappa)},
	{Map: centralmap.Sqrt(), Scaling: scaling.Commuting()},
	{Map: centralmap.Chol(), Scaling: scaling.Lower()},
	{Map: centralmap.V2(), Scaling: scaling.Commuting()},
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func equal(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit+1e-9*math.Abs(limit)) {
		t.Errorf("%s is %.12g, want at most %.12g", what, got, limit)
	}
}

// A member is a pair of C₀ that is not diagonal, with the eigenvalues of XS.
type member struct {
	x, s   algebra.Matrix
	lambda []float64
	*theory.Local
}

func eachMember(t *testing.T, test func(t *testing.T, f theory.Framework, p member, rng *rand.Rand)) {
	t.Helper()
	for _, f := range paper {
		t.Run(fmt.Sprint(f.Map), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for _, n := range []int{1, 2, 3, 3, 5} {
				lambda := random.Spread(rng, n, 8)
				v, d := algebra.Map(lambda, math.Sqrt), algebra.Diagonal(random.Spread(rng, n, math.Pow(kappa, 0.25)))
				p := random.Orthogonal(rng, n).Mul(d)
				if f.Scaling == scaling.Lower() {
					p = must(random.Definite(rng, n, 100).Cholesky())
				}
				x, s := p.Congruence(v), must(p.Inverse()).T().Congruence(v)
				test(t, f, member{x, s, lambda, must(theory.At(f.Map, x.Sym(), s.Sym()))}, rng)
			}
		})
	}
}

func norm(op cone.Operator, a algebra.Matrix) float64 { return algebra.From(op.Apply(a.Sym())).Norm() }

// Lemmas 4.5, 4.13, 4.23 and 4.34, and Lemma 2.1.
func TestGAndR(t *testing.T) {
	eachMember(t, func(t *testing.T, f theory.Framework, p member, rng *rand.Rand) {
		n, x, s := len(p.lambda), p.x.Sym(), p.s.Sym()
		g, r := must(p.G()), must(p.R())
		gap, inverseGap := p.x.Dot(p.s), must(p.x.Inverse()).Dot(must(p.s.Inverse()))
		equal(t, "‖R(Φ)‖", norm(r, algebra.From(must(f.Map.Phi(x, s)))), math.Sqrt(gap), 1e-10)
		equal(t, "‖R(I)‖", norm(r, algebra.Identity(n)), math.Sqrt(inverseGap), 1e-10)
		equal(t, "Size", p.Size(), math.Sqrt(gap), 1e-10)
		equal(t, "Π", p.Pi().Value, gap/float64(n)*math.Sqrt(inverseGap/gap), 1e-10)

		a, b := random.Symmetric(rng, n), random.Symmetric(rng, n)
		length := math.Hypot(norm(g, a), norm(must(cone.Inverse(g)), b))
		equal(t, "Radius", p.Radius(a.Sym(), b.Sym()), length/p.Size(), 1e-9)
		h := algebra.From(must(f.Map.PhiX(x, s)).Apply(a.Sym())).Plus(1, algebra.From(must(f.Map.PhiS(x, s)).Apply(b.Sym())))
		equal(t, "‖R(H)‖² − 2A•B", math.Pow(norm(r, h), 2)-2*a.Dot(b), length*length, 1e-9)
	})
}

// Every u bounds Θ‖R(Φ)‖ from above by uᵀXu/‖G⁻¹(uuᵀ)‖ and uᵀSu/‖G(uuᵀ)‖, and at
// order 2 a fine grid of u finds the least.
func TestTheta(t *testing.T) {
	eachMember(t, func(t *testing.T, _ theory.Framework, p member, rng *rand.Rand) {
		n, g := len(p.lambda), must(p.G())
		inverse, least := must(cone.Inverse(g)), math.Inf(1)
		for k := range 2000 {
			u := random.Normal(rng, n).Column(0)
			if n == 2 {
				u[0], u[1] = math.Sincos(float64(k) * math.Pi / 2000)
			}
			outer := algebra.Generate(n, func(i, j int) float64 { return u[i] * u[j] })
			least = min(least, outer.Dot(p.x)/norm(inverse, outer)/p.Size(), outer.Dot(p.s)/norm(g, outer)/p.Size())
		}
		lower, upper := p.Theta()
		atMost(t, "the lower bound", lower.Value, upper.Value)
		atMost(t, "the upper bound", upper.Value, min(least*(1+1e-4), math.Sqrt(float64(n))*lower.Value))
		if n <= 2 {
			equal(t, "the upper bound", upper.Value, least, 1e-4)
		}
	})
}

func TestCurvatureBeatsSampling(t *testing.T) {
	eachMember(t, func(t *testing.T, f theory.Framework, p member, rng *rand.Rand) {
		n := len(p.lambda)
		zero, second := mat.NewSymDense(n, nil), must(f.Map.PhiSecond(p.x.Sym(), p.s.Sym()))
		found, sampled := must(p.Curvature(zero, zero)).Value, 0.0
		for range 300 {
			a, b := random.Normal(rng, n).SymPart(1).Sym(), random.Normal(rng, n).SymPart(1).Sym()
			sampled = max(sampled, algebra.From(second(a, b)).Norm()/math.Pow(p.Radius(a, b)*p.Size(), 2))
		}
		atMost(t, "the best sample", sampled, found)
		if n == 1 {
			equal(t, "the curvature of xs", found, 1, 1e-6)
		}
	})
}

// At X = S the G of the AHO map is I, and ‖AB + BA‖ ≤ ‖A‖² + ‖B‖² is attained.
func TestCurvatureOfAHO(t *testing.T) {
	for _, n := range []int{3, 6} { // with the table, and without
		v := random.Definite(rand.New(rand.NewPCG(1, 2)), n, 5).Sym()
		omega := must(must(theory.At(centralmap.AHO(), v, v)).Omega(0.01))
		atMost(t, "Ω", omega.Value, 1)
		equal(t, "Ω", omega.Value, 1, 0.01)
	}
}

// Every bound of section 4, with the least γ whose neighbourhood holds the pair.
func TestBoundsOfSection4(t *testing.T) {
	eachMember(t, func(t *testing.T, f theory.Framework, p member, _ *rand.Rand) {
		spectrum, mu := algebra.Diagonal(p.lambda).Eigenvalues(), p.Mu()
		n, gamma := float64(len(spectrum)), max(0.01, 1-spectrum[0]/mu)
		proven, ok := f.Proven(len(spectrum), gamma)
		if !ok {
			t.Fatal("no proven bounds")
		}
		_, theta := p.Theta()
		atMost(t, "Π", p.Pi().Value, proven.Pi.Value)
		atMost(t, "θ*", proven.Theta.Value, theta.Value)
		if n <= 3 {
			atMost(t, "Ω", must(p.Omega(proven.Radius)).Value*p.Size()*p.Size()/mu, proven.Omega.Value)
		}
		r := must(p.R())
		square, inverse := math.Pow(cone.Norm(r), 2), math.Pow(cone.Norm(must(cone.Inverse(r))), 2)
		switch f.Map {
		case centralmap.Sqrt(), centralmap.Chol(): // Lemmas 4.15 and 4.26
			atMost(t, "‖R²‖", square, math.Sqrt2/((1-gamma)*mu))
			atMost(t, "‖R⁻²‖", inverse, math.Sqrt2*n*mu)
		case centralmap.V2(): // Lemma 4.38
			atMost(t, "‖R²‖", square, 4/spectrum[0])
			atMost(t, "‖R⁻²‖", inverse, 4*spectrum[len(spectrum)-1])
		}
	})
}

func TestRemainderCompletesTaylorsFormula(t *testing.T) {
	eachMember(t, func(t *testing.T, f theory.Framework, p member, rng *rand.Rand) {
		const alpha = 0.9
		n, x, s := len(p.lambda), p.x.Sym(), p.s.Sym()
		a, b := must(p.x.Cholesky()).Congruence(random.Symmetric(rng, n)), must(p.s.Cholesky()).Congruence(random.Symmetric(rng, n))
		sum := algebra.From(must(f.Map.Phi(x, s))).
			Plus(alpha, algebra.From(must(f.Map.PhiX(x, s)).Apply(a.Sym()))).
			Plus(alpha, algebra.From(must(f.Map.PhiS(x, s)).Apply(b.Sym()))).
			Plus(alpha*alpha, algebra.From(must(theory.Remainder(f.Map, x, s, a.Sym(), b.Sym(), alpha))))
		end := algebra.From(must(f.Map.Phi(p.x.Plus(alpha, a).Sym(), p.s.Plus(alpha, b).Sym())))
		atMost(t, "the error", sum.Minus(end).Norm(), 1e-11*end.Norm())
	})
}

// For Φ = V at X = S = diag(v), μ is the mean of v, and Φₓ and Φₛ halve a diagonal.
func TestAnotherPhi(t *testing.T) {
	v := mat.NewDiagDense(2, []float64{1, 7})
	l := must(theory.At(formula.MustParse("V"), v, v))
	equal(t, "μ", l.Mu(), 4, 1e-14)
	equal(t, "‖R(Φ)‖", l.Size(), 2*math.Sqrt(50), 1e-14)
	equal(t, "Π", l.Pi().Value, 0.8, 1e-14)
}

func TestLocalErrors(t *testing.T) {
	x, s := mat.NewSymDense(2, []float64{2, 1, 1, 2}), mat.NewDiagDense(2, []float64{1, 3})
	if _, err := theory.At(centralmap.AHO(), x, s); !errors.Is(err, theory.ErrOutside) {
		t.Errorf("a pair that does not commute: error %v", err)
	}
	large := algebra.Identity(100).Sym()
	large.SetSym(0, 1, 0.5) // not diagonal, so its tables take gigabytes
	_, tooLarge := theory.At(centralmap.AHO(), large, large)
	_, indefinite := theory.At(centralmap.AHO(), x, mat.NewDiagDense(2, []float64{1, -1}))
	_, tooWide := must(theory.At(centralmap.AHO(), s, s)).Omega(1)
	_, tooFar := theory.Remainder(centralmap.AHO(), x, s, x, s, -1)
	for i, err := range []error{tooLarge, indefinite, tooWide, tooFar} {
		if err == nil {
			t.Errorf("case %d: no error", i)
		}
	}
}

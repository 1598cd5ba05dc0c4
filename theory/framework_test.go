package theory_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// basicMap and basicSet hide the optional methods.
type (
	basicMap struct{ centralmap.CentralMap }
	basicSet struct{ scaling.ScalingSet }
)

func interior(rng *rand.Rand, c cone.Cone) *cone.Element {
	e := c.Zero()
	for k, b := range c {
		e.SetBlock(k, random.Definite(rng, b.Order, 10).Sym())
	}
	return e
}

var mixed = cone.Cone{{Order: 4}, {Kind: cone.Nonnegative, Order: 3}, {Order: 1}, {Order: 2}}

func TestSpectrumIsAFunctionOfThatOfXS(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, s := interior(rng, mixed), interior(rng, mixed)
	var products []float64
	for k := range mixed {
		var xs mat.Dense
		var eig mat.Eigen
		xs.Mul(x.Block(k), s.Block(k))
		eig.Factorize(&xs, mat.EigenNone)
		for _, lambda := range eig.Values(nil) {
			products = append(products, real(lambda))
		}
	}
	slices.Sort(products)
	for _, c := range []struct {
		m     centralmap.CentralMap
		power float64
	}{{nil, 1}, {centralmap.Chol(), 1}, {basicMap{centralmap.V2()}, 1}, {formula.MustParse("V"), 0.5}, {basicMap{formula.MustParse("sqrt(X)*S*X*S*sqrt(X)")}, 2}} {
		for _, set := range []scaling.ScalingSet{nil, scaling.NT(), scaling.DualHKM(), basicSet{scaling.HKM()}} {
			f, mu := theory.Framework{Map: c.m, Scaling: set}, 0.0
			for i, got := range must(f.Spectrum(x, s)) {
				equal(t, "an eigenvalue", got, math.Pow(products[i], c.power), 1e-12)
				mu += got / float64(len(products))
			}
			equal(t, "μ", must(f.Mu(x, s)), mu, 1e-14)
			equal(t, "d₋∞", must(f.Distance(x, s)), mu-math.Pow(products[0], c.power), 1e-12)
		}
	}

	// Without a scaling the AHO map looks less central, and has the same μ.
	unscaled := theory.Framework{Scaling: scaling.Identity()}
	equal(t, "μ", must(unscaled.Mu(x, s)), x.Dot(s)/float64(len(products)), 1e-14)
	atMost(t, "d₋∞", must(theory.Framework{}.Distance(x, s)), must(unscaled.Distance(x, s)))
}

func TestSpectrumErrors(t *testing.T) {
	for k := range mixed {
		for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
			s := mixed.Identity()
			s.Set(k, 0, 0, bad)
			if _, err := (theory.Framework{}).Spectrum(mixed.Identity(), s); err == nil {
				t.Errorf("%g in block %d: no error", bad, k)
			}
		}
	}
	if _, err := (theory.Framework{}).Mu(mixed.Identity(), mixed[:2].Identity()); err == nil || !strings.Contains(err.Error(), "one cone") {
		t.Errorf("two cones: error %v", err)
	}
}

func TestNeighborhoods(t *testing.T) {
	spectrum := []float64{1, 2, 2, 3} // μ = 2
	for n, want := range map[theory.Neighborhood]float64{
		theory.Wide{Gamma: 0.75}:                  0.25,
		theory.Wide{Gamma: 0.25}:                  -0.25,
		theory.TwoSided{Gamma: 0.75, Upper: 2}:    0.25,
		theory.TwoSided{Gamma: 0.75, Upper: 0.25}: -0.25,
		theory.Narrow{Gamma: 0.9}:                 0.9 - math.Sqrt(0.5),
		theory.Narrow{Gamma: 0.5}:                 0.5 - math.Sqrt(0.5),
	} {
		equal(t, "the margin", n.Margin(spectrum), want, 1e-15)
		if n.Contains(spectrum) != (want >= 0) || n.Contains(nil) || n.Contains([]float64{-1, -1}) || n.Contains([]float64{1, math.NaN()}) {
			t.Errorf("%+v: Contains is wrong", n)
		}
	}
}

// With γ = σ = 1/2, Π = 2 and θ = 1/4: q = 1, and γσq/((1+γ)(1+σΠ)²) = 1/24.
func TestStepAndRate(t *testing.T) {
	upper := func(v float64) theory.Estimate { return theory.Estimate{Value: v, Bound: theory.Upper} }
	c := theory.Constants{Gamma: 0.5, Pi: upper(2), Omega: upper(20), Radius: 0.25}
	equal(t, "ᾱ", c.Step(0.5).Value, 1.0/240, 1e-15)
	equal(t, "η", c.Rate(0.5).Value, 1.0/960, 1e-15)
	equal(t, "the iterations", c.Iterations(0.5, 2).Value, 2661, 0)
	equal(t, "ᾱ with q = 1/6", c.Step(0.9).Value, 2*0.45/6/(1.5*2.8*2.8*20), 1e-14)
	if c.Step(0.5).Bound != theory.Lower || c.Rate(0.5).Bound != theory.Lower || c.Iterations(0.5, 2).Bound != theory.Upper || !math.IsNaN(c.Step(1).Value) {
		t.Error("proven constants must give a guaranteed step and rate")
	}
	c.Pi.Bound, c.Omega = theory.Exact, theory.Estimate{Value: 1, Bound: theory.Lower}
	equal(t, "ᾱ limited by θ", c.Step(0.5).Value, 1.0/16, 1e-15)
	equal(t, "η limited by θ", c.Rate(0.5).Value, 1.0/768, 1e-15)
	if c.Step(0.5).Bound != theory.Upper || c.Rate(0.5).Bound != theory.Approximate {
		t.Error("constants from a search must guarantee nothing")
	}
}

func TestNothingIsProvenOffThePapersSets(t *testing.T) {
	for _, f := range []theory.Framework{
		{Map: centralmap.AHO(), Scaling: scaling.Commuting()},
		{Map: centralmap.Chol(), Scaling: scaling.NT()},
		{Map: centralmap.Sqrt(), Scaling: scaling.Lower()},
		{Map: centralmap.V2(), Scaling: scaling.Identity()},
		{Map: formula.MustParse("V")},
	} {
		if _, ok := f.Proven(3, 0.5); ok {
			t.Errorf("%v has proven bounds", f)
		}
	}
}

func BenchmarkSpectrum(b *testing.B) {
	c := append(slices.Repeat(cone.Cone{{Order: 3}}, 500), cone.Block{Kind: cone.Nonnegative, Order: 2000})
	x := interior(rand.New(rand.NewPCG(1, 2)), c[:500])
	e := c.Identity()
	for k := range 500 {
		e.SetBlock(k, x.Block(k))
	}
	b.ReportAllocs()
	for b.Loop() {
		must(theory.Framework{}.Spectrum(e, e))
	}
}

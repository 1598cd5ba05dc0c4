package centralmap_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

var maps = []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want mat.Matrix, tol float64) {
	t.Helper()
	var d mat.Dense
	d.Sub(got, want)
	if e := mat.Norm(&d, 2) / mat.Norm(want, 2); !(e <= tol) {
		t.Errorf("%s: relative error %.2g, want at most %.2g", what, e, tol)
	}
}

func eachMap(t *testing.T, test func(t *testing.T, m centralmap.CentralMap, rng *rand.Rand)) {
	t.Helper()
	for _, m := range maps {
		t.Run(fmt.Sprint(m), func(t *testing.T) { test(t, m, rand.New(rand.NewPCG(1, 2))) })
	}
}

func power(a mat.Matrix, p float64) *mat.SymDense {
	var out mat.SymDense
	if err := out.PowPSD(algebra.From(a).SymPart(1).Sym(), p); err != nil {
		panic(err)
	}
	return &out
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func TestPhiIsThePrintedFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 6; n++ {
		x, s := random.Definite(rng, n, 30).Sym(), random.Definite(rng, n, 30).Sym()
		var aho mat.Dense
		aho.Add(product(x, s), product(s, x))
		aho.Scale(0.5, &aho)
		sqrt := product(power(x, 0.5), s, power(x, 0.5))
		var factor mat.Cholesky
		factor.Factorize(x)
		w := product(power(x, -0.5), power(sqrt, 0.5), power(x, -0.5))
		for k, want := range []mat.Matrix{&aho, sqrt, product(factor.RawU(), s, factor.RawU().T()), product(power(w, 0.5), x, s, power(w, -0.5))} {
			near(t, fmt.Sprint(maps[k]), must(maps[k].Phi(x, s)), want, 1e-12)
		}
	}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	eachMap(t, func(t *testing.T, m centralmap.CentralMap, rng *rand.Rand) {
		for n := 1; n <= 6; n++ {
			full := func() algebra.Matrix { return random.Definite(rng, n, 10) }
			diagonal := func() algebra.Matrix { return algebra.Diagonal(random.Spread(rng, n, 10)) }
			for _, pair := range [][2]algebra.Matrix{
				{full(), full()}, {diagonal(), diagonal()}, {diagonal(), full()}, {full(), diagonal()},
				{algebra.Identity(n), algebra.Identity(n)},
			} {
				x, s := pair[0].Symmetric(), pair[1].Symmetric()
				a, b := random.Symmetric(rng, n), random.Symmetric(rng, n)
				const h = 1e-3
				stencil := func(ta, tb float64, weights ...float64) *mat.SymDense {
					sum := algebra.Identity(n).Scale(0)
					for k, w := range weights {
						step := float64(k-2) * h
						sum = sum.Plus(w/12/h, algebra.From(must(m.Phi(pair[0].Plus(step*ta, a).Sym(), pair[1].Plus(step*tb, b).Sym()))))
					}
					return sum.Sym()
				}
				near(t, "Φₓ", must(m.PhiX(x, s)).Apply(a.Sym()), stencil(1, 0, 1, -8, 0, 8, -1), 1e-9)
				near(t, "Φₛ", must(m.PhiS(x, s)).Apply(b.Sym()), stencil(0, 1, 1, -8, 0, 8, -1), 1e-9)
				near(t, "Φ''", must(m.PhiSecond(x, s))(a.Sym(), b.Sym()), stencil(1, 1, -1/h, 16/h, -30/h, 16/h, -1/h), 1e-6)
			}
		}
	})
}

func TestAdjointsAndInversesAreInClosedForm(t *testing.T) {
	eachMap(t, func(t *testing.T, m centralmap.CentralMap, rng *rand.Rand) {
		for _, n := range []int{1, 2, 5, 70} { // beyond order 64, the defaults would be slow and inexact
			x, s := random.Definite(rng, n, 100).Sym(), random.Definite(rng, n, 100).Sym() // Φₓ has condition up to 1e4
			a, b := random.Symmetric(rng, n), random.Symmetric(rng, n)
			for _, op := range []cone.Operator{must(m.PhiX(x, s)), must(m.PhiS(x, s))} {
				inverse := must(cone.Inverse(op))
				near(t, "inverse", inverse.Apply(op.Apply(a.Sym())), a.Sym(), 1e-10)
				for _, op := range []cone.Operator{op, inverse} {
					image := algebra.From(op.Apply(a.Sym()))
					if got, want := a.Dot(algebra.From(cone.Adjoint(op).Apply(b.Sym()))), image.Dot(b); math.Abs(got-want) > 1e-11*image.Norm() {
						t.Errorf("order %d: A•op*(B) = %g, but op(A)•B = %g", n, got, want)
					}
				}
			}
		}
	})
}

// Near the optimum, each weight of Φₓ⁻¹Φₛ must be right to its own last digits.
func TestWeightsAtIllConditionedDiagonalPairs(t *testing.T) {
	x, s := []float64{1e8, 3, 2e-8, 1e-8}, []float64{2e-8, 0.1, 7e7, 1e8}
	v := func(i int) float64 { return math.Sqrt(x[i] * s[i]) }
	r := func(i int) float64 { return math.Pow(s[i]/x[i], 0.25) }
	u := func(i int) float64 { return math.Sqrt(x[i]) }
	for k, weight := range []func(i, j int) float64{
		func(i, j int) float64 { return (x[i] + x[j]) / (s[i] + s[j]) },
		func(i, j int) float64 { return u(i) * u(j) * (u(i) + u(j)) / (s[i]*u(i) + s[j]*u(j)) },
		func(i, j int) float64 { return x[j] / s[i] },
		func(i, j int) float64 {
			return (r(i)*v(j) + r(j)*v(i)) / ((r(i)*v(i) + r(j)*v(j)) * r(i) * r(i) * r(j) * r(j))
		},
	} {
		m, dx, ds := maps[k], mat.NewDiagDense(4, x), mat.NewDiagDense(4, s)
		ones := algebra.Generate(4, func(int, int) float64 { return 1 }).Sym()
		got := cone.Compose(must(cone.Inverse(must(m.PhiX(dx, ds)))), must(m.PhiS(dx, ds))).Apply(ones)
		for i := range x {
			for j := range i + 1 {
				if want := weight(i, j); math.Abs(got.At(i, j)/want-1) > 1e-14 {
					t.Errorf("%v: K(%d,%d) = %g, want %g", m, i, j, got.At(i, j), want)
				}
			}
		}
	}
}

// The trace of Φ is X•S for all four maps, so that of Φ″ is 2A•B.
func TestSecondDerivativeAtIllConditionedDiagonalPairs(t *testing.T) {
	eachMap(t, func(t *testing.T, m centralmap.CentralMap, rng *rand.Rand) {
		x := random.Spread(rng, 6, 1e16)
		root, s := algebra.Map(x, math.Sqrt), algebra.Map(x, func(v float64) float64 { return (1 + rng.Float64()) / v })
		a, b := root.Congruence(random.Symmetric(rng, 6)), root.InverseLower().Congruence(random.Symmetric(rng, 6))
		second := must(m.PhiSecond(mat.NewDiagDense(6, x), s.Symmetric()))(a.Sym(), b.Sym())
		if got, want := second.Trace(), 2*a.Dot(b); math.Abs(got-want) > 1e-13 {
			t.Errorf("trace %.17g, want %.17g", got, want)
		}
	})
}

func TestBadArgumentsAreErrors(t *testing.T) {
	good := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	eachMap(t, func(t *testing.T, m centralmap.CentralMap, _ *rand.Rand) {
		for _, bad := range []struct {
			matrix mat.Symmetric
			want   string
		}{
			{mat.NewSymDense(2, []float64{1, 2, 2, 1}), "not positive definite"},
			{mat.NewDiagDense(2, []float64{1, 0}), "not positive definite"},
			{mat.NewSymDense(2, []float64{1, math.NaN(), 0, 1}), "NaN"},
			{mat.NewDiagDense(2, []float64{1, math.Inf(1)}), "infinite"},
			{mat.NewDiagDense(3, []float64{1, 1, 1}), "order 3"},
			{&mat.SymDense{}, "order 0"},
			{nil, "nil"},
		} {
			_, err0 := m.Phi(bad.matrix, good)
			_, err1 := m.PhiX(good, bad.matrix)
			_, err2 := m.PhiS(bad.matrix, good)
			_, err3 := m.PhiSecond(good, bad.matrix)
			for _, err := range []error{err0, err1, err2, err3} {
				if err == nil || !strings.Contains(err.Error(), bad.want) {
					t.Errorf("error %v, want one with %q", err, bad.want)
				}
			}
		}
	})
}

// uncomparable would panic as an operand of == beside a value of its own type.
type uncomparable struct {
	centralmap.CentralMap
	_ []int
}

func TestDefaultScaling(t *testing.T) {
	want := []scaling.ScalingSet{scaling.HKM(), scaling.Commuting(), scaling.Lower(), scaling.Commuting(), scaling.Commuting()}
	for k, m := range append(maps[:4:4], uncomparable{CentralMap: centralmap.AHO()}) {
		if got := centralmap.DefaultScaling(m); got != want[k] {
			t.Errorf("%v: got %v, want %v", m, got, want[k])
		}
	}
}

func BenchmarkDiagonalPair(b *testing.B) {
	const n = 1000
	rng := rand.New(rand.NewPCG(1, 2))
	x, a := mat.NewDiagDense(n, random.Spread(rng, n, 100)), random.Symmetric(rng, n).Sym()
	for _, m := range maps {
		b.Run(fmt.Sprint(m, "/PhiX"), func(b *testing.B) {
			for b.Loop() {
				must(m.PhiX(x, x)).Apply(a)
			}
		})
		b.Run(fmt.Sprint(m, "/PhiSecond"), func(b *testing.B) {
			for b.Loop() {
				must(m.PhiSecond(x, x))(a, a)
			}
		})
	}
}

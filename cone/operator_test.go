package cone_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
)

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

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

// opaque hides the optional methods of op.
func opaque(op cone.Operator) cone.Operator { return cone.Func(op.Order(), op.Apply) }

func TestSvecIsAnIsometry(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 6; n++ {
		a, b := random.Symmetric(rng, n).Sym(), random.Symmetric(rng, n).Sym()
		if got, want := floats.Dot(cone.Svec(a), cone.Svec(b)), mat.Trace(product(a, b)); math.Abs(got-want) > 1e-15 {
			t.Errorf("order %d: the dot product is %g, and A•B is %g", n, got, want)
		}
		near(t, "Smat(Svec(A))", cone.Smat(cone.Svec(a)), a, 1e-15)
	}
}

func TestOperatorsAreTheirFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const n = 4
	a, k := random.Symmetric(rng, n).Sym(), random.Symmetric(rng, n).Sym()
	for _, p := range []mat.Matrix{random.Normal(rng, n).Dense(), mat.NewDiagDense(n, random.Spread(rng, n, 10))} {
		var lyapunov, weighted, sum mat.Dense
		lyapunov.Add(product(p, a), product(a, p.T()))
		lyapunov.Scale(0.5, &lyapunov)
		weighted.MulElem(k, a)
		sum.Scale(-3, &weighted)
		sum.Add(&sum, &lyapunov)
		near(t, "Identity", cone.Identity(n).Apply(a), a, 0)
		near(t, "Congruence", cone.Congruence(p).Apply(a), product(p, a, p.T()), 1e-15)
		near(t, "Lyapunov", cone.Lyapunov(p).Apply(a), &lyapunov, 1e-15)
		near(t, "Entrywise", cone.Entrywise(k).Apply(a), &weighted, 0)
		near(t, "Sum", cone.Sum(cone.Scale(-3, cone.Entrywise(k)), cone.Lyapunov(p)).Apply(a), &sum, 1e-15)
		near(t, "Compose", cone.Compose(cone.Congruence(k), cone.Congruence(p), cone.Entrywise(k)).Apply(a), product(k, p, &weighted, p.T(), k), 1e-14)
	}
}

// Closed forms and defaults alike agree with gonum on the operator's matrix.
func TestCalculus(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 5} {
		u := random.Definite(rng, n, 10)
		p := random.Orthogonal(rng, n).Mul(u).Dense()
		weights := algebra.Generate(n, func(i, j int) float64 { return float64(1 + i + j) }).Sym()
		for name, c := range map[string]struct {
			op       cone.Operator
			definite bool
		}{
			"identity":             {cone.Identity(n), true},
			"entrywise":            {cone.Entrywise(weights), true},
			"congruence":           {cone.Congruence(p), n == 1},
			"symmetric congruence": {cone.Congruence(u.Sym()), true},
			"lyapunov":             {cone.Lyapunov(u.Sym()), true},
			"skewed lyapunov":      {cone.Lyapunov(u.Mul(random.Definite(rng, n, 10)).Dense()), n == 1},
			"negative":             {cone.Scale(-2, cone.Lyapunov(u.Sym())), false},
			"sum":                  {cone.Sum(cone.Lyapunov(u.Sym()), cone.Entrywise(weights)), true},
			"composition":          {cone.Compose(cone.Congruence(p), cone.Entrywise(weights), cone.Congruence(p.T())), true},
		} {
			m := cone.Matrix(c.op)
			var inverse mat.Dense
			var svd mat.SVD
			if inverse.Inverse(m) != nil || !svd.Factorize(m, mat.SVDNone) {
				t.Fatal(name, "is singular")
			}
			for _, op := range []cone.Operator{c.op, opaque(c.op)} {
				near(t, name+": adjoint", cone.Matrix(cone.Adjoint(op)), m.T(), 1e-14)
				near(t, name+": inverse", cone.Matrix(must(cone.Inverse(op))), &inverse, 1e-12)
				if got, want := cone.Norm(op), svd.Values(nil)[0]; math.Abs(got/want-1) > 1e-13 {
					t.Errorf("%s: norm %g, want %g", name, got, want)
				}
				root, err := cone.Sqrt(op)
				if (err == nil) != c.definite {
					t.Errorf("%s of order %d: Sqrt gives the error %v", name, n, err)
				} else if err == nil {
					r := cone.Matrix(root)
					near(t, name+": square root", product(r, r.T()), m, 1e-13)
					near(t, name+": symmetric root", r, r.T(), 1e-13)
				}
			}
		}
	}
}

func TestLargeOperatorsNeedNoMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const n = 65
	u, a := random.Definite(rng, n, 20), random.Symmetric(rng, n).Sym()
	op := cone.Lyapunov(u.Mul(random.Definite(rng, n, 2)).Dense())
	near(t, "GMRES", must(cone.Inverse(op)).Apply(op.Apply(a)), a, 1e-11)
	near(t, "adjoint", cone.Adjoint(opaque(op)).Apply(a), cone.Adjoint(op).Apply(a), 1e-13)
	if got, want := cone.Norm(cone.Lyapunov(u.Sym())), math.Sqrt(20); math.Abs(got/want-1) > 1e-8 {
		t.Errorf("norm %g, want %g", got, want)
	}

	diagonal := opaque(cone.Lyapunov(mat.NewDiagDense(n, random.Spread(rng, n, 1e16))))
	root := must(cone.Sqrt(diagonal))
	near(t, "entrywise", must(cone.Inverse(diagonal)).Apply(root.Apply(root.Apply(a))), a, 1e-15)
	if _, err := cone.Sqrt(opaque(op)); err == nil {
		t.Error("the square root of a large general operator: no error")
	}
}

func TestSingularOperatorsAreErrors(t *testing.T) {
	for _, n := range []int{2, 65} {
		rankOne := algebra.Generate(n, func(int, int) float64 { return 1 }).Sym()
		for name, op := range map[string]cone.Operator{
			"zero":       cone.Scale(0, cone.Identity(n)),
			"congruence": cone.Congruence(rankOne),
			"NaN":        cone.Scale(math.NaN(), cone.Lyapunov(rankOne)),
		} {
			for _, op := range []cone.Operator{op, opaque(op)} {
				if _, err := cone.Inverse(op); err == nil {
					t.Errorf("%s of order %d: no error", name, n)
				}
			}
		}
	}
}

func TestOperatorsCopyTheirMatrices(t *testing.T) {
	u := mat.NewSymDense(2, []float64{2, 1, 1, 3})
	a := mat.NewSymDense(2, []float64{1, 2, 2, 5})
	ops := []cone.Operator{cone.Congruence(u), cone.Lyapunov(u), cone.Entrywise(u)}
	want := cone.Sum(ops...).Apply(a)
	u.Zero()
	near(t, "after the change", cone.Sum(ops...).Apply(a), want, 0)
}

func TestElement(t *testing.T) {
	c := cone.Cone{{Kind: cone.PSD, Order: 2}, {Kind: cone.Nonnegative, Order: 3}}
	e := c.Identity()
	e.Set(0, 0, 1, 2)
	e.SetBlock(1, mat.NewDiagDense(3, []float64{1, 2, 3}))
	before := e.Clone()
	e.AddScaled(2, c.Identity())
	e.Scale(0.5)
	near(t, "PSD block", e.Block(0), mat.NewDense(2, 2, []float64{1.5, 1, 1, 1.5}), 0)
	near(t, "nonnegative block", e.Block(1), mat.NewDiagDense(3, []float64{1.5, 2, 2.5}), 0)
	if c.Order() != 5 || before.Dot(before) != 24 || math.Abs(before.Norm()-math.Sqrt(24)) > 1e-15 || before.At(0, 1, 0) != 2 || before.At(1, 0, 2) != 0 {
		t.Errorf("order %d, E•E = %g, ‖E‖ = %g", c.Order(), before.Dot(before), before.Norm())
	}
}

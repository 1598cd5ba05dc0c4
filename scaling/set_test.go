package scaling_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

var sets = []scaling.ScalingSet{
	scaling.Commuting(), scaling.Conditioned(10), scaling.Lower(), scaling.NT(), scaling.HKM(), scaling.DualHKM(), scaling.Identity(),
}

func near(t *testing.T, set scaling.ScalingSet, what string, got, want mat.Matrix, tol float64) {
	t.Helper()
	if e := algebra.From(got).Minus(algebra.From(want)).Norm() / mat.Norm(want, 2); !(e <= tol) {
		t.Errorf("%v: %s: relative error %.2g", set, what, e)
	}
}

func TestChooseScalesIntoTheSet(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, set := range sets {
		for _, n := range []int{1, 2, 3, 7, 70} {
			x, s := random.Definite(rng, n, 1e3).Sym(), random.Definite(rng, n, 1e3).Sym()
			tr, err := set.Choose(x, s)
			if err != nil {
				t.Fatal(err)
			}
			var unit, primal, dual mat.Dense
			unit.Mul(tr.P, tr.Inverse)
			primal.Product(tr.P, x, tr.P.T())
			dual.Product(tr.Inverse.T(), s, tr.Inverse)
			near(t, set, "PP⁻¹", &unit, algebra.Identity(n).Dense(), 1e-12)
			near(t, set, "X", tr.X, &primal, 1e-10)
			near(t, set, "S", tr.S, &dual, 1e-10)
			near(t, set, "Primal", tr.Primal(x), &primal, 1e-12)
			near(t, set, "Dual", tr.Dual(s), &dual, 1e-12)
			if !set.Contains(tr.X, tr.S, 1e-14) || !set.Contains(tr.Primal(x), tr.Dual(s), 1e-9) {
				t.Errorf("%v: the scaled pair of order %d is not in the set", set, n)
			}
			if d, ok := algebra.From(tr.X).Mul(algebra.From(tr.S)).Diagonal(); set != scaling.Identity() &&
				(!ok || !slices.IsSortedFunc(d, func(a, b float64) int { return int(math.Copysign(1, b-a)) })) {
				t.Errorf("%v: the scaled XS is not diagonal with its largest entry first: %v", set, d)
			}
		}
	}
}

// The small eigenvalues of XS survive where LₓᵀSLₓ alone would lose them.
func TestChooseFarFromThePath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	v := []float64{1e3, 1, 1e-3}
	x := random.Orthogonal(rng, 3).Congruence(algebra.Diagonal(v)).Sym()
	tr, err := scaling.NT().Choose(x, x)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range v {
		if got := tr.X.At(i, i); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("v[%d] = %.17g, want %g", i, got, want)
		}
	}
}

func TestChooseFactoredIgnoresUpperTriangles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, s := random.Definite(rng, 5, 10).Sym(), random.Definite(rng, 5, 10).Sym()
	pair, _ := algebra.NewPair(nil, x, s)
	lx, ls := pair.Lx.Copy(), pair.Ls.Copy()
	for i := range 5 {
		for j := i + 1; j < 5; j++ {
			lx.Set(i, j, math.NaN())
			ls.Set(i, j, math.NaN())
		}
	}
	for _, set := range sets[:len(sets)-1] {
		want, _ := set.Choose(x, s)
		got, err := set.(interface {
			ChooseFactored(e *dense.Engine, lx, ls dense.Matrix) (scaling.Transform, error)
		}).ChooseFactored(new(dense.Engine), lx, ls)
		if err != nil {
			t.Fatal(err)
		}
		near(t, set, "P", got.P, want.P, 0)
	}
}

func TestContains(t *testing.T) {
	sym := func(a, b, c float64) mat.Symmetric { return mat.NewSymDense(2, []float64{a, b, b, c}) }
	unit, full := sym(1, 0, 1), sym(2, 1, 3)
	for _, c := range []struct {
		x, s mat.Symmetric
		want string // a digit for each of the sets
	}{
		{unit, unit, "1111111"},
		{full, unit, "1100101"},
		{unit, full, "1100011"},
		{full, full, "1101001"},
		{sym(2, 0, 1), sym(1, 0, 4), "1110001"}, // cond(X⁻¹S) = 8
		{sym(3, 0, 1), sym(1, 0, 4), "1010001"}, // and 12
		{sym(1, 1, 2), sym(3, -1, 1), "0010001"},
		{sym(1, 0, 2), full, "0000001"},
		{sym(1e8, 1, 1), sym(1e-8, 0, 1), "0000001"},
		{sym(1, 2, 1), sym(1, 2, 1), "0000000"},
	} {
		for k, set := range sets {
			if got := set.Contains(c.x, c.s, 1e-10); got != (c.want[k] == '1') {
				t.Errorf("%v.Contains(%v, %v) = %t", set, mat.Formatted(c.x, mat.FormatMATLAB()), mat.Formatted(c.s, mat.FormatMATLAB()), got)
			}
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	good := mat.NewDiagDense(2, []float64{1, 2})
	expect := func(_ scaling.Transform, err error) func(string) {
		return func(want string) {
			t.Helper()
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v, want one with %q", err, want)
			}
		}
	}
	for _, set := range sets {
		expect(set.Choose(good, mat.NewSymDense(2, []float64{1, 2, 2, 1})))("S is not positive definite")
		expect(set.Choose(mat.NewDiagDense(2, []float64{1, math.NaN()}), good))("X has a NaN")
		expect(set.Choose(good, mat.NewSymDense(3, nil)))("order 3")
	}
	expect(scaling.Conditioned(0.5).Choose(good, good))("at least 1")
	expect(scaling.Conditioned(math.NaN()).Choose(good, good))("at least 1")
	expect(scaling.NewTransform(mat.NewDense(2, 3, nil)))("square")
	expect(scaling.NewTransform(mat.NewDense(2, 2, []float64{1, 2, 2, 4})))("singular")
	expect(scaling.NewTransform(mat.NewDense(1, 1, []float64{math.NaN()})))("NaN")
}

func BenchmarkChoose(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func() mat.Symmetric { return random.Symmetric(rng, 1000).Plus(0.1, algebra.Identity(1000)).Sym() }
	x, s := draw(), draw()
	for b.Loop() {
		if _, err := scaling.NT().Choose(x, s); err != nil {
			b.Fatal(err)
		}
	}
}

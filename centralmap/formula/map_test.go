package formula_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
)

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(3, 5)) }

func randomSymmetric(random *rand.Rand, n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			a.SetSym(i, j, random.NormFloat64())
		}
	}
	return a
}

func randomRotation(random *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(randomSymmetric(random, n))
	qr.QTo(&q)
	return &q
}

// rotated returns Q diag(d) Qᵀ.
func rotated(q *mat.Dense, d ...float64) *mat.SymDense {
	var a mat.Dense
	a.Product(q, diagonal(d...), q.T())
	return mat.NewSymDense(len(d), a.RawMatrix().Data)
}

func diagonal(d ...float64) *mat.DiagDense { return mat.NewDiagDense(len(d), d) }

type pair struct {
	name string
	x, s mat.Symmetric
}

// pairs returns well-conditioned pairs with every kind of structure.
func pairs(random *rand.Rand) []pair {
	q, r := randomRotation(random, 4), randomRotation(random, 4)
	all := []pair{
		{"order 1", diagonal(1.7), diagonal(0.6)},
		{"generic", rotated(q, 0.5, 0.9, 1.4, 2), rotated(r, 0.6, 1, 1.2, 1.9)},
		{"commuting", rotated(q, 0.5, 0.9, 1.4, 2), rotated(q, 1.2, 1, 0.6, 1.9)},
		{"central", rotated(q, 0.5, 0.8, 1.6, 2), rotated(q, 2, 1.25, 0.625, 0.5)},
		{"diagonal", diagonal(0.5, 0.9, 1.4, 2), diagonal(1.2, 1, 0.6, 1.9)},
		{"half diagonal", diagonal(0.5, 0.9, 1.4, 2), rotated(r, 0.6, 1, 1.2, 1.9)},
		{"multiples of I", diagonal(2, 2, 2, 2), diagonal(0.7, 0.7, 0.7, 0.7)},
	}
	for _, gap := range []float64{0, 1e-15, 1e-11, 1e-7, 1e-5, 1.2e-4, 2.5e-4, 1e-3} {
		x, s := []float64{1, 1 + gap, 1 + 2.1*gap, 1.8}, []float64{0.7, 0.7 + gap, 1.3, 0.7}
		all = append(all,
			pair{fmt.Sprint("diagonal with gap ", gap), diagonal(x...), diagonal(s...)},
			pair{fmt.Sprint("full with gap ", gap), rotated(q, x...), rotated(r, s...)})
	}
	return all
}

// taylor returns Φ, Φₓ(A), Φₛ(B) and the second derivative along (A,B).
func taylor(t testing.TB, m centralmap.CentralMap, x, s, a, b mat.Symmetric) [4]*mat.SymDense {
	t.Helper()
	phi, err := m.Phi(x, s)
	phiX, errX := m.PhiX(x, s)
	phiS, errS := m.PhiS(x, s)
	second, errSecond := m.PhiSecond(x, s)
	if err != nil || errX != nil || errS != nil || errSecond != nil {
		t.Fatalf("%v: %v, %v, %v, %v", m, err, errX, errS, errSecond)
	}
	return [4]*mat.SymDense{phi, phiX.Apply(a), phiS.Apply(b), second(a, b)}
}

var parts = [4]string{"Phi", "PhiX", "PhiS", "PhiSecond"}

// distance returns ‖got − want‖/(1 + ‖want‖).
func distance(got, want mat.Matrix) float64 {
	var d mat.Dense
	d.Sub(got, want)
	return mat.Norm(&d, 2) / (1 + mat.Norm(want, 2))
}

// agree holds one map to another at every pair.
func agree(t *testing.T, got, want centralmap.CentralMap, tolerance float64) {
	t.Helper()
	random := newRandom()
	worst := 0.0
	for _, p := range pairs(random) {
		n := p.x.SymmetricDim()
		a, b := randomSymmetric(random, n), randomSymmetric(random, n)
		g, w := taylor(t, got, p.x, p.s, a, b), taylor(t, want, p.x, p.s, a, b)
		for k, part := range parts {
			d := distance(g[k], w[k])
			if worst = max(worst, d); !(d <= tolerance) {
				t.Errorf("%s of %v and of %v differ by %.1e at the pair %q", part, got, want, d, p.name)
			}
		}
	}
	t.Logf("%v against %v: %.1e", got, want, worst)
}

// Each side takes other rules of differentiation, so these identities hold the
// rules to one another far more tightly than finite differences could.
func TestIdentities(t *testing.T) {
	for _, identity := range []string{
		"log(exp(X)) = X",
		"exp(log(S) - X/2) = pow(exp(3*log(S) - 1.5*X), 1/3)",
		"pow(X, 0.3)*pow(X, 0.7) = X",
		"pow(S, -0.1) = exp(-0.1*log(S))",
		"pow(pow(X, 4.1), 1/4.1) = X",
		"pow(X, 1.5) = pow(X, 1.2)*pow(X, 0.3)",
		"pow(S, -0.75)*pow(S, 7) = exp(6.25*log(S))",
		"pow(X, 0)*S = S",
		"chol(X)*t(chol(X)) = X",
		"t(inv(chol(X)))*inv(chol(X)) = inv(X)",
		"inv(X - 3*I) = -inv(3 - X)",
		"W*X*W = S",
		"W = inv(sqrt(X))*sqrt(sqrt(X)*S*sqrt(X))*inv(sqrt(X))",
		"V = inv(sqrt(W))*S*inv(sqrt(W))",
		"sqrt(S*X)*inv(X) = W",
		"inv(sqrt(X))*log(X*S)*sqrt(X) = log(sqrt(X)*S*sqrt(X))",
		"exp(-X*S)*X = sqrt(X)*exp(-sqrt(X)*S*sqrt(X))*sqrt(X)",
		"pow(X*S, 0.3)*X = sqrt(X)*pow(sqrt(X)*S*sqrt(X), 0.3)*sqrt(X)",
		"pow(X*S, 2)*X*inv(S*X) = X*S*X",
		"sqrt(chol(X))*sqrt(chol(X))*t(chol(X)) = X",
		"trace(log(X*S)) = trace(log(X) + log(S))",
		"exp(log(trace(X*S)))*X/trace(S*X) = X",
		"pow(trace(X), 0.3)*sqrt(trace(X))*chol(trace(S*S)) = pow(trace(X)*I, 0.8)*sqrt(trace(S*S))",
	} {
		left, right, _ := strings.Cut(identity, "=")
		agree(t, formula.MustParse(left), formula.MustParse(right), 1e-10)
	}
}

var samples = []string{
	"X", "3", "sym(X*S)", "X*S + S*X", "sqrt(S)*X*sqrt(S)", "t(chol(X))*S*chol(X)", "W", "V*V",
	"sqrt(X)*S*X*S*sqrt(X)", "inv(X + S)", "sym(inv(X*S))", "log(X)*exp(-S)*log(X)", "pow(X + S, 0.37)",
	"sym(sqrt(X*S))", "sym(log(X*S + chol(S)))", "sym(pow(X*S, -0.4) + exp(S*X/4))", "sym(chol(V))",
	"sym(X*S)*trace(I)/trace(X*S) + log(trace(S))",
}

func along(x mat.Symmetric, h float64, a mat.Symmetric) *mat.SymDense {
	var y mat.SymDense
	y.ScaleSym(h, a)
	y.AddSym(&y, x)
	return &y
}

func TestFiniteDifferences(t *testing.T) {
	const h = 2e-3
	stencils := [4][5]float64{ // of fourth order
		1: {1 / h, -8 / h, 0, 8 / h, -1 / h},
		2: {1 / h, -8 / h, 0, 8 / h, -1 / h},
		3: {-1 / h / h, 16 / h / h, -30 / h / h, 16 / h / h, -1 / h / h},
	}
	moves := [4][2]float64{1: {1, 0}, 2: {0, 1}, 3: {1, 1}}
	random := newRandom()
	for _, text := range samples {
		m := formula.MustParse(text)
		for _, p := range pairs(random)[:9] {
			n := p.x.SymmetricDim()
			a, b := randomSymmetric(random, n), randomSymmetric(random, n)
			got := taylor(t, m, p.x, p.s, a, b)
			for k := 1; k < len(parts); k++ {
				want := mat.NewSymDense(n, nil)
				for i, weight := range stencils[k] {
					step := h * float64(i-2)
					phi, err := m.Phi(along(p.x, step*moves[k][0], a), along(p.s, step*moves[k][1], b))
					if err != nil {
						t.Fatal(err)
					}
					want = along(want, weight/12, phi)
				}
				if d := distance(got[k], want); !(d <= 1e-6) {
					t.Errorf("%s of %s is %.1e from finite differences at the pair %q", parts[k], text, d, p.name)
				}
			}
		}
	}
}

func TestPhiScalar(t *testing.T) {
	x, s := diagonal(0.5, 3), diagonal(1.3, 0.2)
	for _, text := range samples {
		m, ok := formula.MustParse(text).(centralmap.Separable)
		if ok == strings.Contains(text, "trace") {
			t.Errorf("%s: separable is %t", text, ok)
		}
		if !ok {
			continue
		}
		got := diagonal(m.PhiScalar(0.5, 1.3), m.PhiScalar(3, 0.2))
		if want, err := m.Phi(x, s); err != nil || !(distance(got, want) <= 1e-14) {
			t.Errorf("%s: PhiScalar gives %v, and Phi %v, %v", text, got, want, err)
		}
	}
}

func TestAdjoints(t *testing.T) {
	random := newRandom()
	for _, text := range samples {
		m := formula.MustParse(text)
		for _, p := range pairs(random)[:9] {
			for k, partial := range []func(x, s mat.Symmetric) (cone.Operator, error){m.PhiX, m.PhiS} {
				op, err := partial(p.x, p.s)
				if err != nil {
					t.Fatal(err)
				}
				adjoint := cone.Adjoint(op)
				d := max(distance(cone.Matrix(adjoint), cone.Matrix(op).T()), distance(cone.Matrix(cone.Adjoint(adjoint)), cone.Matrix(op)))
				if !(d <= 1e-13) {
					t.Errorf("the adjoint of %s of %s is off by %.1e at the pair %q", parts[k+1], text, d, p.name)
				}
			}
		}
	}
}

// The exponential of a block bidiagonal matrix with X on the diagonal and A above
// it has the Taylor coefficients of t ↦ exp(X + tA) in its first block row.
func TestExpAgainstGonum(t *testing.T) {
	const n = 30
	random := newRandom()
	spectrum := make([]float64, n)
	for i := range spectrum {
		spectrum[i] = float64(i%3) + math.Pow(10, -float64(i)/3)
	}
	x, a := rotated(randomRotation(random, n), spectrum...), randomSymmetric(random, n)
	big := mat.NewDense(3*n, 3*n, nil)
	block := func(i, j int) *mat.Dense { return big.Slice(i*n, i*n+n, j*n, j*n+n).(*mat.Dense) }
	for i := range 3 {
		block(i, i).Copy(x)
		if i > 0 {
			block(i-1, i).Copy(a)
		}
	}
	big.Exp(mat.DenseCopyOf(big))
	second := block(0, 2)
	second.Scale(2, second)
	got := taylor(t, formula.MustParse("exp(X)"), x, x, a, a)
	for j, k := range []int{0, 1, 3} {
		if d := distance(got[k], block(0, j)); !(d <= 1e-11) {
			t.Errorf("%s is off by %.1e", parts[k], d)
		}
	}
}

// At a graded pair each entry must be right on its own scale, not merely small
// beside the largest.
func TestGradedDiagonalPair(t *testing.T) {
	random := newRandom()
	d := []float64{1e-8, 2e-8, 1e-3, 1, 1e8}
	x, unit := diagonal(d...), randomSymmetric(random, len(d))
	a := mat.NewSymDense(len(d), nil)
	for i := range d {
		for j := range i + 1 {
			a.SetSym(i, j, unit.At(i, j)*min(d[i], d[j]))
		}
	}
	got := taylor(t, formula.MustParse("pow(X, 1.3)*pow(X, 0.7)"), x, x, a, a)
	want := taylor(t, formula.MustParse("X*X"), x, x, a, a)
	for k, part := range parts {
		for i := range d {
			for j := range i + 1 {
				if diff := math.Abs(got[k].At(i, j)-want[k].At(i, j)) / (d[i] * d[j]); !(diff <= 1e-10) {
					t.Errorf("entry (%d,%d) of %s is off by %.1e on its scale", i, j, part, diff)
				}
			}
		}
	}
}

func TestSoundFormulasSurviveIllConditioning(t *testing.T) {
	random := newRandom()
	x, s := []float64{1e-7, 1e-3, 1, 1e7}, []float64{2e7, 1e3, 0.5, 1e-7}
	q, r := randomRotation(random, 4), randomRotation(random, 4)
	a := randomSymmetric(random, 4)
	for _, text := range []string{"sqrt(W)*X*S*inv(sqrt(W))", "V", "sqrt(X)*S*X*S*sqrt(X)", "t(chol(X))*S*chol(X)", "X*S + S*X"} {
		for _, p := range []pair{{"commuting", rotated(q, x...), rotated(q, s...)}, {"generic", rotated(q, x...), rotated(r, s...)}} {
			for k, v := range taylor(t, formula.MustParse(text), p.x, p.s, a, a) {
				if norm := mat.Norm(v, 2); math.IsNaN(norm) || math.IsInf(norm, 0) {
					t.Errorf("%s of %s has norm %g at the %s pair", parts[k], text, norm, p.name)
				}
			}
		}
	}
}

func TestErrorsAtAPair(t *testing.T) {
	random := newRandom()
	x, s := rotated(randomRotation(random, 3), 1, 2, 3), rotated(randomRotation(random, 3), 1, 2, 4)
	d, far := diagonal(1, 2, 3), rotated(randomRotation(random, 3), 100, 200, 300)
	for _, c := range []struct {
		text string
		x, s mat.Symmetric
		want string
	}{
		{"X*S", x, s, "X*S is not symmetric"},
		{"X*S", d, d, "sym(X*S)"},
		{"sym(X*S) + 1e-14*X*S", x, s, "not symmetric"},
		{"sym(X*S) + (trace(I) - 3)*X*S", x, s, "not symmetric"},
		{"chol(X)", x, s, "not symmetric"},
		{"log(X - 50)*S", far, s, "not symmetric"},
		{"sym(chol(X*S))", x, s, "chol(X*S): the argument is not symmetric"},
		{"S + log(X - 2.5)", x, s, "log(X - 2.5): the argument has an eigenvalue that is zero or negative"},
		{"sqrt(-X)", d, d, "sqrt(-X): the argument has an eigenvalue"},
		{"sym(sqrt(X*S - 5))", x, s, "has an eigenvalue"},
		{"sym(pow(X*S - 5, 0.1))", x, s, "has an eigenvalue"},
		{"sym(chol(-X))", x, s, "not positive definite"},
		{"W", x, diagonal(1, 0, 1), "W: the argument is not positive definite"},
		{"inv(X - 2)", d, d, "singular"},
		{"X/trace(X - S)", d, d, "singular"},
		{"exp(1000*X)", x, s, "overflows"},
		{"sym(exp(1e30*X*S))", x, s, "too large"},
		{"X", x, diagonal(1), "X has order 3 and S has order 1"},
		{"X", d, diagonal(1, math.NaN(), 1), "not finite"},
	} {
		m := formula.MustParse(c.text)
		_, err := m.Phi(c.x, c.s)
		_, errX := m.PhiX(c.x, c.s)
		_, errS := m.PhiS(c.x, c.s)
		_, errSecond := m.PhiSecond(c.x, c.s)
		for k, err := range []error{err, errX, errS, errSecond} {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s of %s: got error %v, want %q", parts[k], c.text, err, c.want)
			}
		}
	}
}

func TestSymmetricFormulaDefinedOnlyFarAway(t *testing.T) {
	random := newRandom()
	q := randomRotation(random, 2)
	got, err := formula.MustParse("sqrt(X - 50)*sqrt(X - 50)*X").Phi(rotated(q, 60, 70), diagonal(1, 1))
	if err != nil || distance(got, rotated(q, 600, 1400)) > 1e-13 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSquareRootOnTheBoundary(t *testing.T) {
	m, x, s := formula.MustParse("sqrt(X)*S*sqrt(X)"), diagonal(4, 0), diagonal(0, 3)
	if phi, err := m.Phi(x, s); err != nil || mat.Norm(phi, 2) != 0 {
		t.Errorf("Φ at a complementary pair is %v, %v", phi, err)
	}
	if _, err := m.PhiX(x, s); err == nil || !strings.Contains(err.Error(), "sqrt(X): the argument is singular") {
		t.Errorf("PhiX: got error %v", err)
	}
}

func TestMapNeitherChangesNorKeepsItsArguments(t *testing.T) {
	random := newRandom()
	m := formula.MustParse("V*log(X + S)*V + X")
	for _, p := range pairs(random)[1:5] {
		x, a := along(p.x, 0, p.x), randomSymmetric(random, 4)
		before := slices.Concat(x.RawSymmetric().Data, a.RawSymmetric().Data)
		want := taylor(t, m, x, p.s, a, a)
		phiX, _ := m.PhiX(x, p.s)
		second, _ := m.PhiSecond(x, p.s)
		if !slices.Equal(before, slices.Concat(x.RawSymmetric().Data, a.RawSymmetric().Data)) {
			t.Errorf("an argument changed at the pair %q", p.name)
		}
		x.Zero()
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if !mat.Equal(phiX.Apply(a), want[1]) || !mat.Equal(second(a, a), want[3]) {
					t.Errorf("concurrent calls differ at the pair %q", p.name)
				}
			})
		}
		group.Wait()
	}
}

func TestNew(t *testing.T) {
	m := formula.New(func(x, s formula.Expr) formula.Expr {
		mean := x.Mul(s).Trace().Div(formula.I().Trace())
		return formula.V(x, s).Pow(2).Sub(mean.Add(formula.Number(-1))).Scale(3)
	})
	const want = "3*(pow(V, 2) - (trace(X*S)/trace(I) + -1))"
	if got := fmt.Sprint(m); got != want {
		t.Errorf("the map prints as %s, want %s", got, want)
	}
	agree(t, m, formula.MustParse(want), 0)
	agree(t, formula.New(func(x, s formula.Expr) formula.Expr { return formula.W(s, x) }), formula.MustParse("inv(W)"), 1e-12)
}

func TestNewSharesParts(t *testing.T) {
	m := formula.New(func(x, _ formula.Expr) formula.Expr {
		for range 200 { // a tree of 2²⁰⁰ leaves
			x = x.Add(x).Scale(0.5)
		}
		return x
	})
	if phi, err := m.Phi(diagonal(3), diagonal(1)); err != nil || phi.At(0, 0) != 3 {
		t.Errorf("got %v, %v", phi, err)
	}
}

func TestNewDefersMistakes(t *testing.T) {
	for want, phi := range map[string]func(x, s formula.Expr) formula.Expr{
		"cannot divide by the matrix S": func(x, s formula.Expr) formula.Expr { return x.Div(s).Sym() },
		"used before it is set":         func(x, _ formula.Expr) formula.Expr { return x.Add(formula.Expr{}) },
		"the exponent NaN":              func(x, _ formula.Expr) formula.Expr { return x.Pow(math.NaN()) },
	} {
		if _, err := formula.New(phi).Phi(diagonal(1), diagonal(1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

// BenchmarkIteration makes the calls of one iteration of the solver.
func BenchmarkIteration(b *testing.B) {
	random := newRandom()
	for _, n := range []int{1, 500} {
		d := make([]float64, n)
		for i := range d {
			d[i] = 0.3 + random.ExpFloat64()
		}
		x, a := diagonal(d...), randomSymmetric(random, n)
		for _, text := range []string{"sym(X*S)", "sqrt(S)*X*sqrt(S)", "t(chol(X))*S*chol(X)", "V*V", "pow(V, 1.3)"} {
			m := formula.MustParse(text)
			b.Run(fmt.Sprintf("%s/n=%d", text, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					taylor(b, m, x, x, a, a)
				}
			})
		}
	}
}

package model_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

// The jobs of this file are everyday ones. Each model, from New to the objective, takes at most 8 lines.

// everyWay solves m in both forms, with every kind of block and with the basic ones.
func everyWay(t *testing.T, m *model.Model, check func(t *testing.T, solution *model.Solution)) {
	t.Helper()
	for _, m.Form = range []model.Form{model.Primal, model.Dual} {
		t.Run(string(m.Form)+"/cones", func(t *testing.T) { check(t, solveModel(t, m)) })
		t.Run(string(m.Form)+"/basic", func(t *testing.T) { check(t, solve(t, m, model.Optimal)) })
	}
	m.Form = ""
}

func solveModel(t testing.TB, m *model.Model) *model.Solution {
	t.Helper()
	solution, err := conepath.SolveModel(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func nearTo(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 2e-6*(1+math.Abs(want))) {
		t.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

// nearArgmin allows for a smooth minimum, whose place has half the digits of its value.
func nearArgmin(t *testing.T, what string, got, want mat.Matrix) {
	t.Helper()
	if !mat.EqualApprox(got, want, 1e-3) {
		t.Errorf("%s is\n%v\nwant\n%v", what, mat.Formatted(got), mat.Formatted(want))
	}
}

func leastSquares(a, b mat.Matrix) (*model.Model, model.Expr) {
	_, n := a.Dims()
	m := model.New()
	x := m.Vector(n, model.Free)
	m.Minimize(model.Norm(model.Const(a).Mul(x).Sub(model.Const(b))))
	return m, x
}

func TestLeastSquares(t *testing.T) {
	for _, rows := range []int{30, 1300} {
		random := newRandom(6)
		a, b := randomDense(random, rows, 5), randomDense(random, rows, 1)
		var want mat.Dense
		if err := want.Solve(a, b); err != nil {
			t.Fatal(err)
		}
		residual := mat.Norm(combination(1, product(a, &want), -1, b), 2)
		m, x := leastSquares(a, b)
		everyWay(t, m, func(t *testing.T, solution *model.Solution) {
			nearArgmin(t, "x", solution.Value(x), &want)
			nearTo(t, "the residual", solution.Objective, residual)
		})

		// Columns that depend on the others reach no further, and an idle one is no harm.
		var wide mat.Dense
		wide.Augment(product(a, randomDense(random, 5, 8)), mat.NewDense(rows, 1, nil))
		m, _ = leastSquares(&wide, b)
		nearTo(t, "the residual of dependent columns", solveModel(t, m).Objective, residual)
	}
}

// With only a budget, the best weights are Σ⁻¹(μ − ν1)/2γ, for the ν that makes their sum 1.
func TestMarkowitz(t *testing.T) {
	const n, gamma = 12, 0.7
	random := newRandom(7)
	mu, sigma := randomDense(random, n, 1), randomDefinite(random, n)

	m := model.New()
	w := m.Vector(n, model.Free)
	m.Equal("budget", w.Sum(), model.Number(1))
	m.Maximize(model.Const(mu).Dot(w).Sub(model.QuadForm(w, model.Const(sigma)).Scale(gamma)))

	var u, v mat.Dense
	ones := combination(0, mu, 0, mu)
	ones.Apply(func(int, int, float64) float64 { return 1 }, ones)
	if u.Solve(sigma, mu) != nil || v.Solve(sigma, ones) != nil {
		t.Fatal("Σ is singular")
	}
	nu := (mat.Sum(&u) - 2*gamma) / mat.Sum(&v)
	want := combination(1/(2*gamma), &u, -nu/(2*gamma), &v)
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearArgmin(t, "w", solution.Value(w), want)
		nearTo(t, "the utility", solution.Objective, dot(mu, want)-gamma*dot(want, product(sigma, want)))
	})
}

func nearestCorrelation(g mat.Matrix) (*model.Model, model.Expr) {
	n, _ := g.Dims()
	m := model.New()
	x := m.Symmetric(n, model.PSD)
	m.Equal("unit diagonal", x.Diagonal(), model.Number(1))
	m.Minimize(model.Norm(x.Sub(model.Const(g))))
	return m, x
}

// randomCorrelation returns a symmetric matrix with a unit diagonal, and other entries uniform in (−1, 1).
func randomCorrelation(n int) *mat.SymDense {
	random, g := newRandom(8), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			g.SetSym(i, j, 2*random.Float64()-1)
		}
		g.SetSym(i, i, 1)
	}
	return g
}

// The answer is that of Higham's alternating projections, with gonum's eigenvalues.
func TestNearestCorrelation(t *testing.T) {
	const n = 6
	g := randomCorrelation(n)
	want, correction := mat.DenseCopyOf(g), mat.NewDense(n, n, nil)
	for range 200 {
		r := combination(1, want, -1, correction)
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, r.RawMatrix().Data), true)
		values := eigen.Values(nil)
		for i, v := range values {
			values[i] = max(v, 0)
		}
		want = product(eigen.RawQ(), mat.NewDiagDense(n, values), eigen.RawQ().T())
		correction = combination(1, want, -1, r)
		for i := range n {
			want.Set(i, i, 1)
		}
	}
	m, x := nearestCorrelation(g)
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearArgmin(t, "X", solution.Value(x), want)
		nearTo(t, "the distance", solution.Objective, mat.Norm(combination(1, want, -1, g), 2))
	})
}

// The least ellipsoid around the image Tv + c of a cube's corners is the image of their sphere.
func TestSmallestEllipsoid(t *testing.T) {
	const n = 3
	random := newRandom(9)
	shape, centre := randomDefinite(random, n), randomDense(random, n, 1)
	points := [][]float64{centre.RawMatrix().Data}
	for k := range 1 << n {
		corner := mat.NewDense(n, 1, []float64{float64(k&1*2 - 1), float64(k&2 - 1), float64(k&4/2 - 1)})
		points = append(points, combination(1, product(shape, corner), 1, centre).RawMatrix().Data)
	}

	m := model.New()
	a, b := m.Symmetric(n, model.Free), m.Vector(n, model.Free)
	for _, p := range points {
		m.LessEq("inside", model.Norm(a.Mul(model.Column(p...)).Add(b)), model.Number(1))
	}
	m.Maximize(model.DetRoot(a))

	var want mat.Dense
	if err := want.Inverse(combination(math.Sqrt(n), shape, 0, shape)); err != nil {
		t.Fatal(err)
	}
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearArgmin(t, "A", solution.Value(a), &want)
		nearArgmin(t, "b", solution.Value(b.Scale(-1)), product(&want, centre))
		nearTo(t, "the root of det A", solution.Objective, math.Cbrt(mat.Det(&want)))
	})
}

// A matrix of rank one, with entries of like size, is the least in nuclear norm that has most of them.
func TestMatrixCompletion(t *testing.T) {
	truth := product(mat.NewDense(5, 1, []float64{1, -1.2, 0.9, 1.1, -1}), mat.NewDense(1, 6, []float64{1, 0.8, -1, 1.3, 1, -0.9}))
	seen := func(i, j int) bool { return i != j }

	m := model.New()
	x := m.Matrix(5, 6, model.Free)
	m.Equal("seen", x.Select(seen), model.Const(truth).Select(seen))
	m.Minimize(model.NuclearNorm(x))

	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		near(t, "X", solution.Value(x), truth)
		nearTo(t, "the norm", solution.Objective, mat.Norm(truth, 2))
	})
}

// Two oscillators 1/(s² + 2ζs + 1) side by side peak at 1/(2ζ√(1 − ζ²)) for the smaller ζ.
func TestHInfinityNorm(t *testing.T) {
	const zeta = 0.1
	a := model.Rows([][]float64{{0, 1, 0, 0}, {-1, -2 * zeta, 0, 0}, {0, 0, 0, 1}, {0, 0, -1, -1}})
	b, c := model.Kron(model.Identity(2), model.Column(0, 1)), model.Kron(model.Identity(2), model.Column(1, 0).T())

	m := model.New()
	p, gamma := m.Symmetric(4, model.PSD), m.Scalar(model.Free)
	m.Preceq("bounded real", model.Block([][]model.Expr{
		{a.T().Mul(p).Add(p.Mul(a)), p.Mul(b), c.T()},
		{b.T().Mul(p), gamma.Scale(-1), {}},
		{c, {}, gamma.Scale(-1)},
	}), model.Number(0))
	m.Minimize(gamma)

	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearTo(t, "γ", solution.Objective, 1/(2*zeta*math.Sqrt(1-zeta*zeta)))
	})
}

// qubit returns the state with the Bloch vector (x, y, z).
func qubit(x, y, z float64) model.Expr {
	return model.ComplexConst(mat.NewCDense(2, 2, []complex128{complex(1+z, 0), complex(x, -y), complex(x, y), complex(1-z, 0)})).Scale(0.5)
}

// Two equally likely qubits are told apart with the probability ½ + ¼‖r − s‖, by the
// projection along the difference of their Bloch vectors.
func TestHelstromBound(t *testing.T) {
	rho, sigma := qubit(0.3, 0.5, 0.4), qubit(0.1, -0.1, 0.1)

	m := model.New()
	e := m.Hermitian(2, model.PSD)
	m.Preceq("a measurement", e, model.Number(1))
	m.Maximize(rho.Dot(e).Add(sigma.Dot(model.Identity(2).Sub(e))).Scale(0.5))

	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearTo(t, "the probability", solution.Objective, 0.5+0.7/4)
		if got := solution.ComplexValue(e).At(1, 0); cmplx.Abs(got-(1+3i)/7) > 1e-4 {
			t.Errorf("E₁₀ is %v", got)
		}
	})
}

// For qubits, the square of the fidelity is tr ρσ + 2√(det ρ det σ).
func TestFidelity(t *testing.T) {
	rho, sigma := qubit(0.3, 0.5, 0.4), qubit(0.1, -0.6, 0.2)

	m := model.New()
	x := model.Complex(m.Matrix(2, 2, model.Free), m.Matrix(2, 2, model.Free))
	m.Succeq("coupling", model.Block([][]model.Expr{{rho, x}, {x.H(), sigma}}), model.Number(0))
	m.Maximize(x.Trace().Real())

	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearTo(t, "the fidelity", solution.Objective, math.Sqrt((1+0.03-0.3+0.08)/2+math.Sqrt((1-0.5)*(1-0.41))/2))
	})
}

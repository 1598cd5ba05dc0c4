package model_test

import (
	"bytes"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
	"github.com/conepath/conepath/sdp/sdpa"
)

func solve(t testing.TB, m *model.Model, want model.Status) *model.Solution {
	t.Helper()
	solution, err := model.Solve(t.Context(), m, conepath.Solve, conepath.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if solution.Status != want || (solution.Err() == nil) != (want == model.Optimal) {
		t.Fatalf("the status is %s (%s), want %s", solution.Status, solution.Result.Message, want)
	}
	return solution
}

func compile(t testing.TB, m *model.Model) *model.Compiled {
	t.Helper()
	compiled, err := m.Compile()
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

// inBothForms runs test on a new model of each form.
func inBothForms(t *testing.T, test func(t *testing.T, m *model.Model)) {
	for _, form := range []model.Form{model.Primal, model.Dual} {
		t.Run(string(form), func(t *testing.T) { test(t, &model.Model{Form: form}) })
	}
}

func near(t *testing.T, what string, got, want mat.Matrix) {
	t.Helper()
	if !mat.EqualApprox(got, want, 1e-5) {
		t.Errorf("%s is\n%v\nwant\n%v", what, mat.Formatted(got), mat.Formatted(want))
	}
}

func eigenvalues(a *mat.Dense) []float64 {
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(a.RawMatrix().Rows, a.RawMatrix().Data), false)
	return eigen.Values(nil)
}

// A strictly feasible model with every kind of variable and constraint. Gonum
// confirms from the original data that the values and the duals are feasible and
// have no gap, which proves both optimal.
func TestOptimalityConditions(t *testing.T) {
	for seed := range uint64(8) {
		inBothForms(t, func(t *testing.T, m *model.Model) {
			random := newRandom(seed)
			a, b, c := randomDense(random, 2, 3), randomDense(random, 2, 4), randomDense(random, 3, 3)
			g, cost, costP := randomDense(random, 2, 4), randomDense(random, 4, 1), randomDefinite(random, 3)
			one := model.Number(1)

			x, u, p, s := m.Vector(4, model.Free), m.Vector(3, model.Nonnegative), m.Symmetric(3, model.PSD), m.Scalar(model.Free)
			rhs := product(a, mat.NewVecDense(3, []float64{2, 2, 2})) // met by x = 0, u = 1, P = I
			equal := m.Equal("mix", model.Const(a).Mul(u.Add(p.Diagonal())).Add(model.Const(b).Mul(x)), model.Const(rhs))
			less := m.LessEq("cut", model.Const(g).Mul(x), one)
			box := m.GreaterEq("box", x, model.Number(-2))
			lid := m.LessEq("lid", x.Sum(), one)
			lmi := m.Preceq("lmi", model.Const(c).Mul(p).Sym().Add(model.Diag(u)), s)
			objective := model.Const(cost).Dot(x).Add(u.Sum()).Add(model.Const(costP).Dot(p)).Add(s).Add(model.Number(5))
			sense := 1.0
			if m.Minimize(objective); seed%2 == 1 {
				sense = -1
				m.Maximize(objective.Scale(-1))
			}
			solution := solve(t, m, model.Optimal)

			xv, uv, pv, sv := solution.Value(x), solution.Value(u), solution.Value(p), solution.Float(s)
			y := combination(sense, solution.Dual(equal), 0, rhs)
			w, z, l, k := solution.Dual(less), solution.Dual(box), solution.Dual(lid).At(0, 0), solution.Dual(lmi)
			diagonal := func(a *mat.Dense) mat.Matrix {
				return mat.NewVecDense(3, []float64{a.At(0, 0), a.At(1, 1), a.At(2, 2)})
			}
			diag := func(v *mat.Dense) mat.Matrix { return mat.NewDiagDense(3, v.RawMatrix().Data) }
			sym := func(a *mat.Dense) *mat.Dense { return combination(0.5, a, 0.5, a.T()) }

			near(t, "the equality", combination(1, product(a, combination(1, uv, 1, diagonal(pv))), 1, product(b, xv)), rhs)
			gradient := combination(1, combination(1, cost, -1, product(b.T(), y)), 1, combination(1, product(g.T(), w), -1, z))
			near(t, "the gradient in x", gradient, mat.NewVecDense(4, []float64{-l, -l, -l, -l}))
			near(t, "the gradient in s", number(k.Trace()), number(1))
			for what, margin := range map[string]float64{
				"cut": 1 - mat.Max(product(g, xv)), "box": mat.Min(xv) + 2, "lid": 1 - mat.Sum(xv),
				"u": mat.Min(uv), "P": eigenvalues(pv)[0],
				"lmi":               sv - eigenvalues(combination(1, sym(product(c, pv)), 1, diag(uv)))[2],
				"a multiplier":      min(mat.Min(w), mat.Min(z), l, eigenvalues(k)[0]),
				"the gradient in u": 1 + mat.Min(combination(1, diagonal(k), -1, product(a.T(), y))),
				"the gradient in P": eigenvalues(combination(1, combination(1, costP, 1, sym(product(c.T(), k))), -1, diag(product(a.T(), y))))[0],
			} {
				if !(margin >= -1e-5) {
					t.Errorf("%s is outside its cone by %g", what, -margin)
				}
			}
			primal := dot(cost, xv) + mat.Sum(uv) + dot(costP, pv) + sv + 5
			near(t, "the dual objective", number(5+dot(y, rhs)-mat.Sum(w)-2*mat.Sum(z)-l), number(primal))
			near(t, "Objective", number(sense*solution.Objective), number(primal))
			near(t, "Bound", number(sense*solution.Bound), number(primal))
		})
	}
}

func TestNorms(t *testing.T) {
	random := newRandom(2)
	a, b := randomDense(random, 6, 3), randomDense(random, 6, 1)
	var svd mat.SVD
	svd.Factorize(a, mat.SVDThin)
	var best mat.Dense
	svd.SolveTo(&best, b, 3)
	inBothForms(t, func(t *testing.T, m *model.Model) {
		x, bounds := m.Vector(3, model.Free), m.Vector(3, model.Free)
		fit := m.NormAtMost("residual", model.Const(a).Mul(x).Sub(model.Const(b)), bounds.At(0, 0))
		m.NormAtMost("spectral", model.Const(a), bounds.At(1, 0))
		m.NormAtMost("Frobenius", model.Const(a).Vec(), bounds.At(2, 0))
		m.Minimize(bounds.Sum().Scale(2))
		solution := solve(t, m, model.Optimal)
		residual := mat.Norm(combination(1, product(a, &best), -1, b), 2)
		near(t, "the norms", solution.Value(bounds), mat.NewVecDense(3, []float64{residual, svd.Values(nil)[0], mat.Norm(a, 2)}))
		near(t, "the multiplier", solution.Dual(fit), number(2))
	})
}

// The dual of min tr P subject to AᵀP + PA = −Q solves AY + YAᵀ = I.
func TestSymmetricEquality(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		av := mat.NewDense(2, 2, []float64{0, 1, -2, -3})
		a, p := model.Const(av), m.Symmetric(2, model.PSD)
		equation := m.Equal("Lyapunov", a.T().Mul(p).Add(p.Mul(a)), model.Identity(2).Scale(-1))
		m.Minimize(p.Trace())
		solution := solve(t, m, model.Optimal)
		near(t, "P", solution.Value(p), mat.NewDense(2, 2, []float64{1.25, 0.25, 0.25, 0.25}))
		ay := product(av, solution.Dual(equation))
		near(t, "AY + YAᵀ", combination(1, ay, 1, ay.T()), mat.NewDiagDense(2, []float64{1, 1}))
	})
}

func TestRedundantAndIdleParts(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		random := newRandom(3)
		rankTwo := product(randomDense(random, 6, 2), randomDense(random, 2, 2))
		x, y := m.Vector(2, model.Nonnegative), m.Vector(2, model.Free)
		idle, spare := m.Vector(3, model.Free), m.Scalar(model.Nonnegative)
		m.Symmetric(2, model.PSD)
		m.Equal("x = y, six times", model.Const(rankTwo).Mul(x.Sub(y)), model.Expr{})
		m.Equal("only a sum of the idle", idle.Sum(), y.Sum())
		m.GreaterEq("trivial", x.Sub(x), model.Expr{})
		m.GreaterEq("floor", y, model.Number(1))
		m.Minimize(x.Sum())
		solution := solve(t, m, model.Optimal)
		near(t, "x", solution.Value(x), mat.NewVecDense(2, []float64{1, 1}))
		near(t, "the idle", solution.Value(idle.Sum().Add(spare)), number(2))
	})
}

func TestEmptyModel(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		m.Maximize(model.Number(4))
		near(t, "the objective", number(solve(t, m, model.Optimal).Objective), number(4))
	})
}

func TestInfeasible(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		p := m.Symmetric(2, model.Free)
		floor, trace := m.Succeq("floor", p, model.Number(1)), m.Equal("trace", p.Trace(), model.Number(1))
		m.Minimize(p.At(0, 1))
		solution := solve(t, m, model.Infeasible)
		y := solution.Dual(trace).At(0, 0) // W•(P − I) + y(tr P − 1) must be a negative constant
		near(t, "the certificate", solution.Dual(floor), mat.NewDiagDense(2, []float64{-y, -y}))
		if !(y < 0) || !math.IsInf(solution.Objective, 1) || !math.IsNaN(solution.Float(p.Trace())) {
			t.Errorf("y = %g, objective %g, trace %g", y, solution.Objective, solution.Float(p.Trace()))
		}
	})
	inBothForms(t, func(t *testing.T, m *model.Model) {
		x := m.Vector(2, model.Free)
		m.Equal("one", x.Sum(), model.Number(1))
		m.Equal("two", x.Sum(), model.Number(2))
		solve(t, m, model.Infeasible)
	})
}

func TestUnbounded(t *testing.T) {
	for _, d := range []model.Domain{model.Free, model.Nonnegative} {
		inBothForms(t, func(t *testing.T, m *model.Model) {
			x, y := m.Scalar(d), m.Scalar(model.Free)
			tie := m.Equal("tie", y, x.Scale(2).Add(model.Number(7)))
			m.Maximize(y)
			solution := solve(t, m, model.Unbounded)
			near(t, "the ray", solution.Value(y), solution.Value(x.Scale(2)))
			if !(solution.Float(y) > 0) || !math.IsInf(solution.Objective, 1) || !math.IsNaN(solution.Dual(tie).At(0, 0)) {
				t.Errorf("y = %g, objective %g", solution.Float(y), solution.Objective)
			}
		})
	}
}

func TestSolutionWithoutAPoint(t *testing.T) {
	m := model.New()
	x := m.Scalar(model.Nonnegative)
	solution, err := compile(t, m).Solution(sdp.Result{Status: sdp.TimeLimit})
	if err != nil || solution.Status != model.TimeLimit || solution.Err() == nil || !math.IsNaN(solution.Float(x)) {
		t.Errorf("got %+v, %v", solution, err)
	}
}

// maxCut models the max-cut relaxation of a graph with the given Laplacian.
func maxCut(laplacian mat.Matrix) *model.Model {
	n, _ := laplacian.Dims()
	m := model.New()
	x := m.Symmetric(n, model.PSD)
	m.Equal("unit diagonal", x.Diagonal(), model.Number(1))
	m.Maximize(model.Const(laplacian).Mul(x).Trace().Scale(0.25))
	return m
}

// randomLaplacian returns that of a multigraph with 3n edges, and its upper nonzeros.
func randomLaplacian(n int) (laplacian *mat.SymDense, nonzeros int) {
	random := newRandom(4)
	laplacian = mat.NewSymDense(n, nil)
	add := func(i, j int, v float64) {
		if laplacian.At(i, j) == 0 {
			nonzeros++
		}
		laplacian.SetSym(i, j, laplacian.At(i, j)+v)
	}
	for range 3 * n {
		i := random.IntN(n)
		j := (i + 1 + random.IntN(n-1)) % n
		add(i, i, 1)
		add(j, j, 1)
		add(i, j, -1)
	}
	return laplacian, nonzeros
}

func countNonzeros(p *sdp.Problem) int {
	count := len(p.C)
	for _, a := range p.A {
		count += len(a)
	}
	return count
}

func TestFormIsTheSmallerAndSparse(t *testing.T) {
	const n = 40
	laplacian, edges := randomLaplacian(n)
	l := model.Const(laplacian)

	lmi := model.New()
	y := lmi.Vector(n, model.Free)
	lmi.Succeq("dominates", model.Diag(y), l)
	lmi.Minimize(y.Sum())

	free := model.New() // max-cut again, with the cone as a constraint
	x := free.Symmetric(n, model.Free)
	free.Succeq("cone", x, model.Expr{})
	free.Equal("unit diagonal", x.Diagonal(), model.Number(1))
	free.Maximize(l.Dot(x))

	for m, form := range map[*model.Model]model.Form{maxCut(laplacian): model.Primal, lmi: model.Dual, free: model.Primal} {
		c := compile(t, m)
		if p := c.Problem; c.Form != form || len(p.A) != n || p.Cone.Order() != n || countNonzeros(p) != n+edges {
			t.Errorf("got the %s form with %d constraints and %d nonzeros on %v; want %s, %d and %d",
				c.Form, len(p.A), countNonzeros(p), p.Cone, form, n, n+edges)
		}
	}
}

// Substituting the mean for y would copy a dense matrix into n others.
func TestDenseEqualityIsKept(t *testing.T) {
	const n, order = 400, 30
	m := &model.Model{Form: model.Dual}
	x, y := m.Vector(n, model.Nonnegative), m.Scalar(model.Free)
	m.Equal("mean", x.Sum().Scale(1.0/n), y)
	m.Succeq("dense", y.Mul(model.Const(randomDefinite(newRandom(5), order))), model.Const(randomDefinite(newRandom(5), order)))
	m.Minimize(y.Add(x.At(0, 0)))
	if count := countNonzeros(compile(t, m).Problem); count > 3*(n+1)+order*(order+1) {
		t.Errorf("the problem has %d nonzeros", count)
	}
	near(t, "the objective", number(solve(t, m, model.Optimal).Objective), number(1))
}

// steer models min Σ|xₖ| over n steps of xₖ₊₁ = 1.5xₖ + uₖ from x₀ = 1, with |uₖ| ≤ 1.
// The best is to go to 0.5 and then to 0.
func steer(m *model.Model, n int) *model.Model {
	x, total := model.Number(1), model.Expr{}
	for range n {
		u, next, size := m.Scalar(model.Free), m.Scalar(model.Free), m.Scalar(model.Free)
		m.Equal("dynamics", next, x.Scale(1.5).Add(u))
		m.LessEq("input", model.Block([][]model.Expr{{u, u.Scale(-1)}}), model.Number(1))
		m.LessEq("size", model.Block([][]model.Expr{{next, next.Scale(-1)}}), size)
		x, total = next, total.Add(size)
	}
	m.Minimize(total)
	return m
}

// Eliminating every state would give coefficients of 1.5ⁿ, and n² of them.
func TestUnstableChain(t *testing.T) {
	const n = 120
	inBothForms(t, func(t *testing.T, m *model.Model) {
		near(t, "the objective", number(solve(t, steer(m, n), model.Optimal).Objective), number(0.5))
	})
	if count := countNonzeros(compile(t, steer(model.New(), n)).Problem); count > 20*n {
		t.Errorf("the problem has %d nonzeros", count)
	}
}

func TestThroughAFileAndAMethod(t *testing.T) {
	laplacian, _ := randomLaplacian(10)
	m := maxCut(laplacian)
	want, err := model.Solve(t.Context(), m, longstep.Mehrotra{}.Run, sdp.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	compiled := compile(t, m)
	var file bytes.Buffer
	if err := sdpa.Write(&file, compiled.Problem); err != nil {
		t.Fatal(err)
	}
	result := solveFile(t, file.Bytes())
	got, err := compiled.Solution(result)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the objective", number(got.Objective), number(want.Objective))
	if _, err := compile(t, model.New()).Solution(result); err == nil {
		t.Error("the result of another problem was accepted")
	}
}

func solveFile(t testing.TB, file []byte) sdp.Result {
	t.Helper()
	p, err := sdpa.Read(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	result, err := conepath.Solve(t.Context(), p, conepath.Options{})
	if err != nil || result.Status != sdp.Optimal {
		t.Fatal(result.Status, err)
	}
	return result
}

// BenchmarkMaxCut solves one problem on 500 nodes in turn through a model, from
// a dense Laplacian to a Solution, and from the bytes of its file.
func BenchmarkMaxCut(b *testing.B) {
	laplacian, _ := randomLaplacian(500)
	var file bytes.Buffer
	if err := sdpa.Write(&file, compile(b, maxCut(laplacian)).Problem); err != nil {
		b.Fatal(err)
	}
	var modelled, filed float64
	for b.Loop() {
		start := b.Elapsed()
		solve(b, maxCut(laplacian), model.Optimal)
		middle := b.Elapsed()
		solveFile(b, file.Bytes())
		modelled += (middle - start).Seconds()
		filed += (b.Elapsed() - middle).Seconds()
	}
	b.ReportMetric(modelled/filed, "model/file")
}

// BenchmarkBuild shows that the time for each variable does not grow with their
// number, in a model that is written entry by entry.
func BenchmarkBuild(b *testing.B) {
	for _, n := range []int{1e3, 1e4, 1e5} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				m := model.New()
				x, y := m.Vector(n, model.Nonnegative), m.Vector(n, model.Free)
				var total model.Expr
				for i := range n {
					m.Equal("link", y.At(i, 0), x.At(i, 0).Add(x.At((i+1)%n, 0)))
					total = total.Add(y.At(i, 0))
				}
				m.Minimize(total)
				compile(b, m)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/variable")
		})
	}
}

package model_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp/model"
)

// Each function is taken at a variable that is held to a matrix whose spectrum is known: as an
// objective, which tests its cone, and as a value.
func TestFunctionsAgainstClosedForms(t *testing.T) {
	vector, wide := model.Column(3, -4, 12), model.Rows([][]float64{{2, 2, 1}, {-4, 2, 4}}) // orthogonal rows
	indefinite, definite := model.Rows([][]float64{{1, 2}, {2, -2}}), model.Rows([][]float64{{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}})
	phase := model.Complex(model.Number(0.6), model.Number(0.8))
	hermitian := qubit(2, 3, 6).Scale(2) // 1 ± 7
	form := func(p model.Expr) func(model.Expr) model.Expr {
		return func(x model.Expr) model.Expr { return model.QuadForm(x, p) }
	}
	const convex, concave = 1, -1
	for name, test := range map[string]struct {
		f         func(model.Expr) model.Expr
		at        model.Expr
		curvature int
		want      float64
	}{
		"Norm":                 {model.Norm, vector, convex, 13},
		"Frobenius":            {model.Norm, indefinite, convex, math.Sqrt(13)},
		"Hermitian Frobenius":  {model.Norm, hermitian, convex, 10},
		"Norm1":                {model.Norm1, wide, convex, 15},
		"complex Norm1":        {model.Norm1, vector.Mul(phase), convex, 19},
		"NormInf":              {model.NormInf, vector.Scale(-1), convex, 12},
		"complex NormInf":      {model.NormInf, vector.Mul(phase), convex, 12},
		"Abs":                  {func(x model.Expr) model.Expr { return model.Column(1, 2, 0).Dot(model.Abs(x)) }, vector, convex, 11},
		"SumSquares":           {model.SumSquares, wide.Mul(phase), convex, 45},
		"Max":                  {func(x model.Expr) model.Expr { return model.Max(x, model.Number(0), x.Scale(-0.5)).Sum() }, vector, convex, 17},
		"Min":                  {func(x model.Expr) model.Expr { return model.Min(x, model.Column(1, 1, 20)).Sum() }, vector, concave, 9},
		"MaxEntry":             {model.MaxEntry, wide, convex, 4},
		"MinEntry":             {model.MinEntry, vector, concave, -4},
		"SpectralNorm":         {model.SpectralNorm, wide, convex, 6},
		"complex SpectralNorm": {model.SpectralNorm, wide.Mul(phase), convex, 6},
		"NuclearNorm":          {model.NuclearNorm, wide, convex, 9},
		"complex NuclearNorm":  {model.NuclearNorm, wide.Mul(phase), convex, 9},
		"trace norm":           {model.NuclearNorm, indefinite, convex, 5},
		"Hermitian trace norm": {model.NuclearNorm, hermitian, convex, 14},
		"MaxEigenvalue":        {model.MaxEigenvalue, indefinite, convex, 2},
		"MinEigenvalue":        {model.MinEigenvalue, hermitian, concave, -6},
		"DetRoot":              {model.DetRoot, definite, concave, math.Cbrt(4)},
		"Hermitian DetRoot":    {model.DetRoot, qubit(0.2, 0.4, 0.4), concave, 0.4},
		"DetRoot of a number":  {model.DetRoot, model.Number(3), concave, 3},
		"geometric mean":       {func(x model.Expr) model.Expr { return model.DetRoot(model.Diag(x)) }, model.Column(1, 2, 4, 8, 0.5), concave, 2},
		"QuadForm":             {form(definite), vector, convex, 458},
		"negative QuadForm":    {form(definite.Scale(-1)), vector, concave, -458},
		"singular QuadForm":    {form(model.Ones(3, 3)), vector, convex, 121},
		"diagonal QuadForm":    {form(model.Diag(model.Column(2, 1, 0))), vector, convex, 34},
		"Hermitian QuadForm":   {form(qubit(0, 0.5, 0)), model.Complex(model.Column(1, 0), model.Column(0, 1)), convex, 1.5},
		"nested": {func(x model.Expr) model.Expr {
			return model.Max(model.Norm(model.Max(x, model.Expr{})), model.MinEntry(x).Scale(-1), model.SumSquares(model.Abs(x).Add(model.Ones(3, 1))).Scale(0.1))
		}, vector, convex, 21},
	} {
		t.Run(name, func(t *testing.T) {
			m := model.New()
			// One variable moves the argument, so that it keeps its structure and is no constant.
			s := m.Scalar(model.Free)
			m.LessEq("near 1", model.Abs(s.Sub(model.Number(1))), model.Number(0.5))
			m.Equal("at 1", s, model.Number(1))
			f := test.f(s.Mul(test.at))
			if test.curvature == convex {
				m.Minimize(f)
			} else {
				m.Maximize(f)
			}
			everyWay(t, m, func(t *testing.T, solution *model.Solution) {
				nearTo(t, "the objective", solution.Objective, test.want)
				nearTo(t, "the value", solution.Float(f), test.want)
				nearTo(t, "the value at a constant", solution.Float(test.f(test.at)), test.want)
			})
		})
	}
}

func TestUsesThatAreNotConvex(t *testing.T) {
	one := model.Number(1)
	for want, build := range map[string]func(m *model.Model, x model.Expr){
		"the objective: not convex: Norm is convex, so it may only be minimised or bounded above, and here it is maximised": func(m *model.Model, x model.Expr) {
			m.Minimize(x.Sum().Sub(model.Norm(x)))
		},
		"DetRoot is concave, so it may only be maximised or bounded below, and here it is minimised": func(m *model.Model, x model.Expr) {
			m.Minimize(model.DetRoot(model.Diag(x)))
		},
		`"c": not convex: Abs is convex, so it may only be minimised or bounded above, and here it is bounded below`: func(m *model.Model, x model.Expr) {
			m.LessEq("c", model.Column(1, -1).Dot(model.Abs(x)), one)
		},
		"here it is bounded above":  func(m *model.Model, x model.Expr) { m.GreaterEq("c", one, model.Min(x, one)) },
		"here it is bounded below":  func(m *model.Model, x model.Expr) { m.NormAtMost("c", x, model.Norm1(x)) },
		"here it is in an equality": func(m *model.Model, x model.Expr) { m.Equal("c", model.SumSquares(x), one) },
		"off the diagonal of an LMI": func(m *model.Model, x model.Expr) {
			m.Preceq("c", model.Norm(x).Mul(model.Ones(2, 2)), one)
		},
		"inside Max with the wrong sign": func(m *model.Model, x model.Expr) { m.Minimize(model.Max(one, model.MinEntry(x))) },
		"inside Abs, in an entry that may be positive or negative": func(m *model.Model, x model.Expr) {
			m.Minimize(model.Abs(model.Norm(x).Sub(one)))
		},
		"inside SumSquares, in an entry that may be": func(m *model.Model, x model.Expr) { m.Minimize(model.SumSquares(model.MaxEntry(x))) },
		"inside NuclearNorm, whose argument must be affine": func(m *model.Model, x model.Expr) {
			m.Minimize(model.NuclearNorm(model.Abs(x)))
		},
		"multiplied by a parameter that is not declared Nonnegative": func(m *model.Model, x model.Expr) {
			m.Minimize(m.Parameter(one, model.Free).Mul(model.Norm(x)))
		},
		"has eigenvalues of both signs, from -1 to 3": func(m *model.Model, x model.Expr) {
			m.Minimize(model.QuadForm(x, model.Rows([][]float64{{1, 2}, {2, 1}})))
		},
		"has eigenvalues of both signs, from -2 to 1": func(m *model.Model, x model.Expr) {
			m.Minimize(model.QuadForm(x, model.Diag(model.Column(1, -2))))
		},
		"the matrix of QuadForm must be constant": func(m *model.Model, x model.Expr) { m.Minimize(model.QuadForm(x, model.Diag(x))) },
		"QuadForm takes a column":                 func(m *model.Model, x model.Expr) { m.Minimize(model.QuadForm(x, model.Identity(3))) },
		"MaxEigenvalue: the matrix is 2×1":        func(m *model.Model, x model.Expr) { m.Minimize(model.MaxEigenvalue(x)) },
		"Max cannot compare matrices":             func(m *model.Model, x model.Expr) { m.Minimize(model.Max(x, x.T())) },
		"DetRoot of a constant is -Inf":           func(m *model.Model, _ model.Expr) { m.Minimize(model.DetRoot(one.Scale(-1))) },
		"is not affine":                           func(m *model.Model, x model.Expr) { m.Minimize(model.Norm(x).Mul(model.Norm(x))) },
		"complex numbers have no order":           func(m *model.Model, x model.Expr) { m.LessEq("c", model.Complex(x, x), one) },
		"the objective: it is complex":            func(m *model.Model, x model.Expr) { m.Minimize(model.Complex(x, x).Sum()) },
		"is not Hermitian":                        func(m *model.Model, x model.Expr) { m.Succeq("c", model.Diag(model.Complex(x, x)), one) },
		"a Hermitian variable is Free or PSD":     func(m *model.Model, _ model.Expr) { m.Hermitian(2, model.Nonnegative) },
	} {
		m := model.New()
		build(m, m.Vector(2, model.Free))
		if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func TestLongNormIsShortArrowsOrOneCone(t *testing.T) {
	const n = 150
	m := model.New()
	x := m.Vector(n, model.Free)
	ball := m.NormAtMost("ball", x, model.Number(2))
	m.Maximize(x.Sum())
	for _, b := range compile(t, m).Problem.Cone {
		if b.Kind != cone.PSD || b.Order > 10 {
			t.Errorf("Compile gave the block %v", b)
		}
	}
	if c, err := m.CompileCones(); err != nil || len(c.Problem.Cone) != 1 || c.Problem.Cone[0].Kind != cone.SecondOrder {
		t.Errorf("CompileCones gave %v, %v", c.Problem.Cone, err)
	}
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearTo(t, "the sum", solution.Objective, 2*math.Sqrt(n))
		near(t, "the multiplier", solution.Dual(ball), number(math.Sqrt(n)))
	})
}

func TestFunctionsAndInfiniteBoundsInConstraints(t *testing.T) {
	inf := math.Inf(1)
	m := model.New()
	x, limits := m.Vector(3, model.Free), model.Column(1, inf, inf)
	upper := m.LessEq("upper", x, limits)
	m.GreaterEq("lower", x.T(), limits.Scale(-1).T())
	m.LessEq("one of them", x.At(1, 0), limits.At(1, 0))
	m.NormAtMost("no bound", x, model.Number(inf))
	m.GreaterEq("none either", x, model.Number(-inf))
	m.Succeq("on the diagonal", model.Diag(model.Min(x, model.Number(5))), model.Number(-9))
	budget := m.LessEq("budget", model.Norm1(x), model.Number(4))
	m.Maximize(model.Column(3, -2, 1).Dot(x))
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		near(t, "x", solution.Value(x), mat.NewVecDense(3, []float64{1, -3, 0}))
		near(t, "the price of the budget", solution.Dual(budget), number(2))
		near(t, "the prices of the bounds", solution.Dual(upper), mat.NewVecDense(3, []float64{1, 0, 0}))
	})
	for _, build := range []func(m *model.Model, x model.Expr){
		func(m *model.Model, x model.Expr) { m.GreaterEq("", x, limits) },
		func(m *model.Model, x model.Expr) { m.Equal("", x, limits) },
		func(m *model.Model, x model.Expr) { m.LessEq("", x, limits.Scale(0)) },
		func(m *model.Model, x model.Expr) { m.LessEq("", x, x.Add(limits)) },
		func(m *model.Model, _ model.Expr) { m.LessEq("", limits, limits) },
	} {
		m := model.New()
		build(m, m.Vector(3, model.Free))
		if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), "of a constant is +Inf") {
			t.Errorf("got error %v", err)
		}
	}
}

// Counts alone favour the dual form, but its elimination of the states would fill the data in.
func TestChainOfStatesStaysSparse(t *testing.T) {
	const steps, n = 150, 6
	random, m := newRandom(14), model.New()
	x, u := m.Matrix(n, steps+1, model.Free), m.Matrix(2, steps, model.Free)
	a, b := model.Const(randomDense(random, n, n)).Scale(0.35), model.Const(randomDense(random, n, 2))
	m.Equal("dynamics", x.Slice(0, n, 1, steps+1), a.Mul(x.Slice(0, n, 0, steps)).Add(b.Mul(u)))
	m.LessEq("input", model.Abs(u), model.Number(1))
	m.Minimize(model.SumSquares(x).Add(model.SumSquares(u)))
	if c, err := m.CompileCones(); err != nil || countNonzeros(c.Problem) > 2*steps*n*(n+3) {
		t.Errorf("the %s form has %d nonzeros: %v", c.Form, countNonzeros(c.Problem), err)
	}
}

// A sum of squares in the billions needs no more digits.
func TestLargeSumOfSquares(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		x := m.Scalar(model.Free)
		m.Minimize(model.SumSquares(model.Column(1e5, 3e5).Sub(x.Mul(model.Ones(2, 1)))))
		solution, err := conepath.Options{Precision: 16, MaxIterations: 12}.SolveModel(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		nearTo(t, "the sum", solution.Objective, 2e10)
	})
}
